// Some column pieces, with their anchors dealt out to the bits of vectors.
#pragma once

#include <array>
#include <cstring>

#include "anchors/anchors.h"

namespace anchors {

constexpr int MAX_DEPTH = 32;
// The bits of a number of windows that hold one anchor.
constexpr int COUNT_BITS = 4;

// Anchors with one symbol. Each lane holds up to `depth` of them, all from one piece.
// The other fields are where the group's parts start, counted in vectors or in lanes.
struct Group {
    int symbol, depth;
    // [offset - 1][symbol, or `codes` for none][depth]: that symbol follows at that offset.
    size_t follows;
    // [depth][offset - 1]: a window that holds the anchor ends at that offset.
    size_t ends;
    // [the row's `farthest`][depth][bit]: the Gray code of the offsets beyond either's windows.
    size_t beyond;
    // Its `anchors`, by depth and lane, and its `columns`, by lane.
    size_t anchors, columns;
};

class Panel {
   public:
    Anchors all;
    std::vector<Group> groups;
    std::vector<Anchor> anchors;
    std::vector<uint32_t> columns;

    // Loops look at `offsets` symbols after an anchor, which is at least `window` - 1.
    Panel(int codes, int window, int offsets, int lanes)
        : codes(codes), window(window), offsets(offsets), lanes(lanes), words(lanes / 64) {}

    void load(const int32_t* symbols, const Pieces& pieces) {
        width = pieces.count;
        all.load(symbols, codes, window, pieces);
        groups.clear(), anchors.clear(), columns.clear();
        vectors = 0;
        for (int symbol = 0; symbol < codes; ++symbol) deal(symbol);
        lines.assign(vectors * words / 8 + 1, Line{});
        for (const Group& group : groups) fill(group);
        sum_by_symbol();
    }

    const void* vector(size_t number) const {
        return reinterpret_cast<const uint64_t*>(lines.data()) + number * words;
    }

    // For each column, its anchors with this symbol times their windows that end before `offset`.
    const uint32_t* ending_before(int symbol, int offset) const {
        return &endings[(symbol * (window + 1) + offset) * width];
    }
    // For each column, the sum of `beyond` over its anchors with this symbol.
    const uint32_t* beyond_sums(int symbol, int farthest) const {
        return &beyonds[(symbol * window + farthest) * width];
    }

   private:
    struct alignas(64) Line {
        uint64_t words[8];
    };
    // A group costs as much as this many anchors in each lane, with the shallow ones that it
    // leaves.
    static constexpr double DRAIN_DEPTH = 10;

    const int codes, window, offsets, lanes, words;
    size_t width = 0, vectors = 0;
    std::vector<Line> lines;
    std::vector<uint32_t> endings, beyonds;

    // Greedily, the depth at which a group holds the most anchors for its cost.
    int best_depth(const std::vector<uint32_t>& left, const std::vector<uint32_t>& order) const {
        int best = 1;
        double best_yield = 0;
        for (int depth = 1; depth <= std::min<int>(MAX_DEPTH, left[order[0]]); ++depth) {
            std::array<int, MAX_DEPTH + 1> shares{};
            for (size_t i = 0; i < std::min<size_t>(order.size(), lanes); ++i) {
                shares[depth] += left[order[i]] / depth;
                ++shares[left[order[i]] % depth];
            }
            int held = 0;
            for (int size = depth, free = lanes; size > 0 && free > 0; free -= shares[size--])
                held += size * std::min(free, shares[size]);
            if (const double yield = held / (depth + DRAIN_DEPTH); yield > best_yield)
                best = depth, best_yield = yield;
        }
        return best;
    }

    void deal(int symbol) {
        std::vector<uint32_t> left(width), order(width);
        for (size_t column = 0; column < width; ++column) {
            left[column] = all.end(symbol, column) - all.begin(symbol, column);
            order[column] = column;
        }
        while (true) {
            std::erase_if(order, [&](uint32_t column) { return !left[column]; });
            if (order.empty()) return;
            const auto fullest = order.begin() + std::min<size_t>(order.size(), lanes);
            const auto fuller = [&](uint32_t a, uint32_t b) { return left[a] > left[b]; };
            std::nth_element(order.begin(), fullest - 1, order.end(), fuller);
            std::sort(order.begin(), fullest, fuller);
            const Group& group = add_group(symbol, best_depth(left, order));
            int lane = 0;
            for (uint32_t size = group.depth; size > 0 && lane < lanes; --size)
                for (auto column = order.begin(); column != fullest; ++column)
                    for (; left[*column] >= size && lane < lanes; ++lane) {
                        left[*column] -= size;
                        const Anchor* own = all.begin(symbol, *column) + left[*column];
                        for (uint32_t i = 0; i < size; ++i)
                            anchors[group.anchors + i * lanes + lane] = own[i];
                        columns[group.columns + lane] = *column;
                    }
        }
    }

    // No window holds this.
    static constexpr Anchor NONE{0, MAX_WINDOW - 1, 0};
    bool is_none(Anchor anchor) const { return anchor.nearest > anchor.farthest; }

    const Group& add_group(int symbol, int depth) {
        const size_t ends = vectors + offsets * (codes + 1) * depth,
                     beyond = ends + depth * offsets;
        groups.push_back({symbol, depth, vectors, ends, beyond, anchors.size(), columns.size()});
        vectors = beyond + window * depth * COUNT_BITS;
        anchors.resize(anchors.size() + depth * lanes, NONE);
        columns.resize(columns.size() + lanes, 0);
        return groups.back();
    }

    void fill(const Group& group) {
        for (int depth = 0; depth < group.depth; ++depth)
            for (int word = 0; word < words; ++word) {
                const auto at = [&](size_t number) -> uint64_t& {
                    return reinterpret_cast<uint64_t*>(lines.data())[number * words + word];
                };
                // The lanes by their nearest and their farthest.
                uint64_t nearest[MAX_WINDOW] = {}, farthest[MAX_WINDOW] = {};
                for (int bit = 0; bit < 64; ++bit) {
                    const Anchor anchor = anchors[group.anchors + depth * lanes + 64 * word + bit];
                    if (is_none(anchor)) continue;
                    const uint64_t lane = uint64_t(1) << bit;
                    nearest[anchor.nearest] |= lane, farthest[anchor.farthest] |= lane;
                    const uint8_t* next = &all.text[anchor.position + 1];
                    for (int i = 0; i < anchor.farthest; ++i)
                        at(group.follows + (i * (codes + 1) + next[i]) * group.depth + depth) |=
                            lane;
                }
                uint64_t open = nearest[0];
                for (int offset = 1; offset < window; ++offset) {
                    open = (open | nearest[offset]) & ~farthest[offset - 1];
                    at(group.ends + depth * offsets + offset - 1) = open;
                }
                for (int row = 0; row < window; ++row)
                    for (int own = 0; own < window; ++own) {
                        const int beyond = offsets - std::min(row, own),
                                  gray = beyond ^ beyond >> 1;
                        for (int bit = 0; bit < COUNT_BITS; ++bit)
                            if (gray >> bit & 1)
                                at(group.beyond + (row * group.depth + depth) * COUNT_BITS + bit) |=
                                    farthest[own];
                    }
            }
    }

    void sum_by_symbol() {
        endings.resize(codes * (window + 1) * width), beyonds.resize(codes * window * width);
        for (int symbol = 0; symbol < codes; ++symbol)
            for (size_t column = 0; column < width; ++column) {
                uint32_t nearest[MAX_WINDOW] = {}, farthest[MAX_WINDOW] = {}, count = 0;
                for (auto one = all.begin(symbol, column); one != all.end(symbol, column); ++one)
                    ++nearest[one->nearest], ++farthest[one->farthest], ++count;
                uint32_t open = 0, ended = 0, beyond = offsets * count;
                endings[symbol * (window + 1) * width + column] = 0;
                for (int offset = 0; offset < window; ++offset) {
                    open += nearest[offset];
                    endings[(symbol * (window + 1) + offset + 1) * width + column] = ended += open;
                    beyonds[(symbol * window + offset) * width + column] = beyond;
                    open -= farthest[offset];
                    beyond -= count -= farthest[offset];
                }
            }
    }
};

}  // namespace anchors
