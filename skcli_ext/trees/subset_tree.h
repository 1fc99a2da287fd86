// The kernel of Collins and Duffy (2001), for one tree against many at a time.
//
// C(n, m) is zero unless nodes n and m have the same production, and is then λ times the product of
// 1 + C over their children. The columns' subtrees are listed by production, so that a row's node
// gets its C against a whole list in one pass, and no other pair is ever looked at.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "structures/wide.h"

// Each tree's distinct subtrees. Those of tree t are `bounds[t + 1]` up to `bounds[t]`, root last.
struct Subtrees {
    const int32_t* productions;  // negative for a leaf
    const int32_t *sizes, *counts, *children;
    const int64_t *child_offsets, *bounds;
    int32_t production_count;
    double decay;

    int64_t arity(int32_t subtree) const {
        return child_offsets[subtree + 1] - child_offsets[subtree];
    }
    int32_t child(int32_t subtree, int64_t which) const {
        return children[child_offsets[subtree] + which];
    }
};

template <class Number>
class SubsetTrees {
    // One production's subtrees are the entries from `first` to `stop`, in the order of their
    // trees. Their children's entries are a table, with a row for each position.
    struct List {
        int32_t production, arity, first, live, stop;
        int64_t table;
    };
    // A node on the path from the root. Its largest child goes first, and a node holds values only
    // once a child is done, so at most log2(nodes) nodes hold values at a time.
    struct Frame {
        int32_t subtree, largest, done;
        bool holds_values;
    };

    static constexpr int LONG_RUN = 16;

    const Subtrees& all;
    const Number decay = as_number<Number>(all.decay), one = as_number<Number>(1);
    // List 0 is empty, and stands for the productions that no column has.
    std::vector<int32_t> list_of = std::vector<int32_t>(all.production_count);
    std::vector<List> lists;
    std::vector<int32_t> columns, entry_of, child_entries;
    std::vector<Number> counts;
    std::vector<Frame> path;
    std::vector<std::vector<Number>> held;

    // Without the entries of the columns before `column`, which must never fall between calls.
    const List& list(int32_t subtree, int64_t column) {
        List& found = lists[all.productions[subtree] < 0 ? 0 : list_of[all.productions[subtree]]];
        while (found.live < found.stop && columns[found.live] < column) ++found.live;
        return found;
    }

    void enter(int32_t subtree) {
        int32_t largest = 0;
        for (int32_t which = 1; which < all.arity(subtree); ++which)
            if (all.sizes[all.child(subtree, which)] > all.sizes[all.child(subtree, largest)])
                largest = which;
        path.push_back({subtree, largest, 0, false});
    }

    static int32_t position(const Frame& frame, int32_t turn) {
        return turn == 0 ? frame.largest : turn - (turn <= frame.largest);
    }

    Number* hold(size_t level, const List& own) {
        if (held.size() <= level) held.resize(level + 1);
        // The spare value lets a child that does not match be looked up like any other.
        held[level].assign(own.stop - own.live + 1, decay);
        held[level].back() = Number();
        return held[level].data();
    }

    void add_values(const List& own, const Number* values, Number* sums) const {
        const int32_t size = own.stop - own.live, *column = &columns[own.live];
        const Number* count = &counts[own.live];
        if (size < LONG_RUN * int64_t(column[size - 1] - column[0] + 1)) {
            for (int32_t k = 0; k < size; ++k) sums[column[k]] = sums[column[k]] + values[k] * count[k];
            return;
        }
        // Large trees have long runs of one column. Partial sums are quicker, and round less.
        for (int32_t k = 0; k < size;) {
            const int32_t run = column[k];
            const int32_t stop = int32_t(std::upper_bound(column + k, column + size, run) - column);
            Number parts[4] = {};
            for (; k + 4 <= stop; k += 4)
                for (int part = 0; part < 4; ++part)
                    parts[part] = parts[part] + values[k + part] * count[k + part];
            for (; k < stop; ++k) parts[0] = parts[0] + values[k] * count[k];
            sums[run] = sums[run] + ((parts[0] + parts[1]) + (parts[2] + parts[3]));
        }
    }

public:
    explicit SubsetTrees(const Subtrees& all) : all(all) {}

    void set_columns(int64_t first, int64_t stop) {
        for (size_t old = 1; old < lists.size(); ++old) list_of[lists[old].production] = 0;
        lists.assign(1, List());
        const int64_t lowest = all.bounds[stop], highest = all.bounds[first];
        for (int64_t subtree = lowest; subtree < highest; ++subtree) {
            const int32_t production = all.productions[subtree];
            if (production < 0) continue;
            if (!list_of[production]) {
                list_of[production] = int32_t(lists.size());
                lists.push_back({production, int32_t(all.arity(subtree)), 0, 0, 0, 0});
            }
            ++lists[list_of[production]].stop;
        }
        int32_t entries = 0;
        int64_t cells = 0;
        for (List& each : lists) {
            const int32_t size = each.stop;
            each.first = each.live = each.stop = entries, each.table = cells;
            entries += size, cells += int64_t(size) * each.arity;
        }
        columns.resize(entries), counts.resize(entries), child_entries.resize(cells);
        entry_of.assign(highest - lowest, -1);
        for (int64_t tree = first; tree < stop; ++tree)
            for (int64_t subtree = all.bounds[tree + 1]; subtree < all.bounds[tree]; ++subtree) {
                if (all.productions[subtree] < 0) continue;
                const int32_t entry = lists[list_of[all.productions[subtree]]].stop++;
                entry_of[subtree - lowest] = entry, columns[entry] = int32_t(tree - first);
                counts[entry] = as_number<Number>(all.counts[subtree]);
            }
        for (int64_t subtree = lowest; subtree < highest; ++subtree) {
            if (all.productions[subtree] < 0) continue;
            const List& own = lists[list_of[all.productions[subtree]]];
            int64_t cell = own.table + entry_of[subtree - lowest] - own.first;
            for (int32_t which = 0; which < own.arity; ++which, cell += own.stop - own.first)
                child_entries[cell] = entry_of[all.child(subtree, which) - lowest];
        }
    }

    // Adds K(tree, column) to `sums[column]`, for the columns from `from` on.
    void add_row(int64_t tree, int64_t from, Number* sums) {
        if (all.bounds[tree] == all.bounds[tree + 1]) return;
        size_t levels = 0;
        for (enter(int32_t(all.bounds[tree] - 1)); !path.empty();) {
            Frame& frame = path.back();
            if (frame.done < all.arity(frame.subtree)) {
                const int32_t child = all.child(frame.subtree, position(frame, frame.done++));
                if (all.productions[child] >= 0) enter(child);
                continue;
            }
            const List& own = list(frame.subtree, from);
            const uint32_t size = own.stop - own.live;
            const bool held_already = frame.holds_values;
            path.pop_back();
            if (size == 0) continue;
            const Number* values = held_already ? held[--levels].data() : hold(levels, own);
            add_values(own, values, sums);
            if (path.empty()) break;

            Frame& parent = path.back();
            const List& above = list(parent.subtree, from);
            if (above.live == above.stop) continue;
            if (!parent.holds_values) {
                hold(levels + 1, above);
                held[levels].swap(held[levels + 1]);
                parent.holds_values = true, ++levels;
            }
            Number* products = held[levels - 1].data();
            const int64_t row = int64_t(position(parent, parent.done - 1)) * (above.stop - above.first);
            const int32_t* matched = &child_entries[above.table + row + above.live - above.first];
            const uint32_t base = own.live;
            for (int32_t k = 0, stop = above.stop - above.live; k < stop; ++k)
                products[k] = products[k] * (one + values[std::min(uint32_t(matched[k]) - base, size)]);
        }
    }
};

// Each K(x, x), split as by frexp. Doubles are tried first, because they are several times faster.
inline void subset_tree_selves(const Subtrees& all, int64_t first, int64_t stop, double* fractions,
                               int64_t* exponents) {
    SubsetTrees<double> plain(all);
    SubsetTrees<Wide> wide(all);
    for (int64_t tree = first; tree < stop; ++tree) {
        double quick = 0;
        plain.set_columns(tree, tree + 1);
        plain.add_row(tree, 0, &quick);
        Wide value;
        if (std::isnormal(quick)) {
            value = Wide::of(quick);
        } else {
            wide.set_columns(tree, tree + 1);
            wide.add_row(tree, 0, &value);
        }
        value.split(fractions[tree - first], exponents[tree - first]);
    }
}

// Fills a block of zeros; on the diagonal, only above it. Entry (i, j) is divided by
// 2^(exponents[i] + exponents[j]). With no exponents, every value must be in a double's range.
inline void subset_tree_block(const Subtrees& all, int64_t top, int64_t height, int64_t left,
                              int64_t width, const int64_t* exponents, double* block) {
    auto first_column = [&](int64_t row) { return top == left ? row + 1 : 0; };
    if (!exponents) {
        SubsetTrees<double> plain(all);
        plain.set_columns(left, left + width);
        for (int64_t row = 0; row < height; ++row)
            plain.add_row(top + row, first_column(row), block + row * width);
        return;
    }
    SubsetTrees<Wide> wide(all);
    wide.set_columns(left, left + width);
    std::vector<Wide> sums;
    for (int64_t row = 0; row < height; ++row, block += width) {
        sums.assign(width, Wide());
        wide.add_row(top + row, first_column(row), sums.data());
        for (int64_t column = 0; column < width; ++column)
            block[column] = sums[column].scaled(-exponents[top + row] - exponents[left + column]);
    }
}
