// Adds up the products of the counts at the trie's leaves.
//
// Done leaf by leaf, that would jump all over the block. So leaves are gathered into batches, and
// each batch is worked off row by row, with the row's sums in the fastest cache.
#pragma once

#include "proteins/profile_trie.h"

namespace profile {

// Lists of columns are worked off so many at a step. They end in spare columns, which each row of
// the sums has beyond its own.
constexpr int STEP = 4;

template <class Sum>
class Products {
    static constexpr int AHEAD = 12, FEW_REPEATS = 4;
    // A task is where a row's list of columns starts, above the number of its steps.
    static constexpr int STEP_BITS = 10, MOST_STEPS = (1 << STEP_BITS) - 1;

    const int rows, first_column, columns;
    const size_t batch;
    Sum* const sums;
    std::vector<Holder> lists, rest;
    std::vector<std::vector<uint32_t>> tasks;
    size_t pending = 0;

    Sum* row_sums(int64_t row) const { return sums + row * (columns + STEP); }

    // A repetitive record would be listed too often, so its products are added at once.
    void add_repetitive(const Holder* first, const Holder* end) {
        std::vector<std::pair<int, int64_t>> counts;
        whole_counts(first, end, [&](int record, int64_t n) { counts.emplace_back(record, n); });
        rest.clear();
        for (const auto& [record, count] : counts) {
            if (count <= FEW_REPEATS) {
                rest.insert(rest.end(), count, Holder(record));
                continue;
            }
            for (const auto& [other, other_count] : counts) {
                const int row = std::min(record, other), column = std::max(record, other);
                const bool done = other_count > FEW_REPEATS && other <= record;
                if (!done && row < rows && column >= first_column)
                    row_sums(row)[column - first_column] += Sum(count) * Sum(other_count);
            }
        }
    }

    void list(const Holder* first, const Holder* end) {
        const Holder* split = first_column ? std::lower_bound(first, end, rows) : first + 1;
        if (split == first || split == end) return;
        uint32_t start = uint32_t(lists.size());
        const uint32_t stop = start + uint32_t(end - split);
        lists.insert(lists.end(), split, end);
        for (int spare = 1; spare < STEP; spare++) lists.push_back(first_column + columns + spare);
        for (const Holder *row = first, *last = first_column ? split : end - 1; row < last; row++) {
            uint32_t at = start, steps = (stop - start + STEP - 1) / STEP;
            for (; steps > MOST_STEPS; steps -= MOST_STEPS, at += STEP * MOST_STEPS)
                tasks[*row].push_back(at << STEP_BITS | MOST_STEPS);
            tasks[*row].push_back(at << STEP_BITS | steps);
            start += !first_column;
        }
        if ((pending += end - first + STEP) >= batch) finish();
    }

public:
    // The records are the rows and then the columns; in a triangle, they are both. Tasks can tell
    // the places in a batch of 2²¹.
    Products(int rows, int columns, bool triangle, size_t batch, Sum* sums)
        : rows(rows), first_column(triangle ? 0 : rows), columns(columns),
          batch(std::min<size_t>(batch, 1 << 21)), sums(sums), tasks(rows) {}

    void operator()(const uint8_t*, const Holder* first, const Holder* end) {
        Holder repetitive = 0;
        for (int64_t at = FEW_REPEATS; at < end - first; at++)
            repetitive |= first[at] == first[at - FEW_REPEATS];
        if (!repetitive) return list(first, end);
        add_repetitive(first, end);
        if (!rest.empty()) list(rest.data(), rest.data() + rest.size());
    }

    void finish() {
        const Holder* const all = lists.data();
        for (int row = 0; row < rows; row++) {
            // Indexed by record, not by column.
            Sum* const totals = (Sum*)(uintptr_t(row_sums(row)) - first_column * sizeof(Sum));
            const uint32_t* const end = tasks[row].data() + tasks[row].size();
            // The next row is fetched meanwhile.
            uintptr_t next_row = uintptr_t(row_sums(row + 1) + (first_column ? 0 : row));
            const uintptr_t next_end = next_row + (columns - (first_column ? 0 : row)) * sizeof(Sum);
            for (const uint32_t* task = tasks[row].data(); task < end; task++) {
                const uint32_t later = task[std::min<int64_t>(AHEAD, end - task - 1)];
                const Holder* const coming = all + (later >> STEP_BITS);
                __builtin_prefetch(coming);
                __builtin_prefetch(coming + (later & MOST_STEPS) * STEP / 2);
                __builtin_prefetch(coming + (later & MOST_STEPS) * STEP - 1);
                __builtin_prefetch((const void*)(next_row = std::min(next_row + 64, next_end)));
                const Holder* column = all + (*task >> STEP_BITS);
                const Holder* const stop = column + (*task & MOST_STEPS) * STEP;
                do
                    for (int lane = 0; lane < STEP; lane++) totals[column[lane]]++;
                while ((column += STEP) < stop);
            }
            tasks[row].clear();
        }
        lists.clear(), pending = 0;
    }
};

template <class Sum>
void products(const Problem& problem, const int64_t* records, int rows, int columns,
              bool triangle, size_t batch, Sum* sums) {
    Products<Sum> leaf(rows, columns, triangle, batch, sums);
    Trie(problem, leaf).run(records, triangle ? rows : rows + columns);
    leaf.finish();
}

// The same from the kept leaves of all records, whose rows and columns are runs from `records`.
template <class Sum>
void kept_products(const std::vector<Leaves>& kept, const int64_t* records, int rows, int columns,
                   bool triangle, size_t batch, Sum* sums) {
    Products<Sum> leaf(rows, columns, triangle, batch, sums);
    std::vector<Holder> within;
    auto take = [&](const Holder* first, const Holder* end, int number, int count) {
        const int start = int(records[number]);
        if (*first < start) first = std::lower_bound(first, end, start);
        if (first < end && end[-1] >= start + count)
            end = std::lower_bound(first, end, start + count);
        const size_t before = within.size();
        within.insert(within.end(), first, end);
        if (number != start)
            for (size_t at = before; at < within.size(); at++) within[at] += Holder(number - start);
        return first < end;
    };
    for (const Leaves& leaves : kept)
        leaves.replay([&](const uint8_t*, const Holder* first, const Holder* end) {
            within.clear();
            if (take(first, end, 0, rows) && (triangle || take(first, end, rows, columns)))
                leaf(nullptr, within.data(), within.data() + within.size());
        });
    leaf.finish();
}

}  // namespace profile
