// Every pair of windows, counted by their matches, from the pairs of equal symbols alone.
//
// Let S_l be the sum of max(0, matches - l) over all pairs of windows. Its second differences are
// the numbers of pairs with each number of matches. And S_l counts each match once for every pair
// of windows in which at least l more matches follow it. So for two equal symbols, the anchors,
// only the offset of the l-th match after them matters: the windows that end there or later count.
//
// S_0 comes from sums by symbol. The next few levels are tallied for a vector of column anchors at
// once. The higher ones are rare, and are counted one pair of anchors at a time.
#pragma once

#include <memory>

#include "anchors/rare_pairs.h"
#include "anchors/tallies.h"

namespace anchors {

struct Job {
    const int32_t* symbols;
    int codes, window;
    // How many levels are tallied: 3 or 4.
    int levels;
    Pieces rows, columns;
    // The rows are the columns, and only what lies above the diagonal is wanted.
    bool symmetric;
    // For each block, the weights of 0 to `window` matches.
    std::vector<const double*> weights;
    std::vector<double*> blocks;
    int64_t row_stride;
};

// A panel's anchors stay in the last cache, and the sums of a strip of rows in the second.
constexpr int PANEL_PIECES = 1200, PANEL_SYMBOLS = 250'000, STRIP_PIECES = 32;
// A triangle of no more pieces is computed as a square.
constexpr int LEAST_TRIANGLE = 300;

inline int offsets_for(int window) { return window <= 10 ? 9 : window <= 12 ? 11 : 15; }

template <class Level, int Levels>
class Scanner {
    using Counter = Tallies<Level, Levels>;
    using Bits = typename Counter::Bits;
    static constexpr int WORDS = Counter::WORDS, LANES = 64 * WORDS, BATCH = Counter::BATCH;

   public:
    explicit Scanner(const Job& job)
        : job(job),
          offsets(offsets_for(job.window)),
          panel(job.codes, job.window, offsets, LANES) {}

    void run() {
        if (job.symmetric) return triangle(job.columns);
        rectangle(job.rows, job.columns);
    }

   private:
    // The row's anchor and the depth of the column anchors that a vector of `rare_lanes` is for.
    struct Step {
        Anchor row;
        uint32_t depth;
    };

    const Job& job;
    const int offsets;
    Panel panel;
    Anchors strip;
    // For each anchor of the strip and each offset, the line of a group's `follows` that it needs.
    std::vector<uint16_t> strip_lines;
    size_t width = 0;
    Counter tallies;
    RarePairs rare;
    Bits rare_lanes[BATCH + MAX_DEPTH], row_ends[MAX_DEPTH * (MAX_WINDOW - 1)];
    Step steps[BATCH + MAX_DEPTH];
    // [row][column], and [row][level][column] for the rare levels.
    std::vector<LevelSums> tallied;
    std::vector<uint32_t> level_sums, scratch;
    std::vector<double> pairs, values;

    void triangle(const Pieces& pieces) {
        if (pieces.count <= LEAST_TRIANGLE) return rectangle(pieces, pieces);
        const Pieces first = pieces.span(0, pieces.count / 2);
        const Pieces second = pieces.span(first.count, pieces.count);
        triangle(first), rectangle(first, second), triangle(second);
    }

    void rectangle(const Pieces& rows, const Pieces& columns) {
        int64_t symbols = 0;
        for (int64_t i = 0; i < columns.count; ++i) symbols += columns.windows[i] + job.window - 1;
        if (columns.count > PANEL_PIECES || symbols > PANEL_SYMBOLS) {
            rectangle(rows, columns.span(0, columns.count / 2));
            return rectangle(rows, columns.span(columns.count / 2, columns.count));
        }
        panel.load(job.symbols, columns);
        width = columns.count;
        tallied.assign(STRIP_PIECES * width, LevelSums{});
        level_sums.assign(STRIP_PIECES * (job.window + 2) * width, 0);
        scratch.resize(width), values.resize(width), pairs.resize((job.window + 1) * width);
        for (int64_t first = 0; first < rows.count; first += STRIP_PIECES) {
            const Pieces some = rows.span(first, std::min(rows.count, first + STRIP_PIECES));
            load_strip(some);
            for (const Group& group : panel.groups)
                for (int row = 0; row < some.count; ++row) scan(group, row);
            add_rare();
            for (int row = 0; row < some.count; ++row)
                Level::apart([&]() __attribute__((always_inline)) {
                    collect_levels(row);
                    add_entries(row, some.records[row], some.windows[row], columns);
                });
        }
    }

    void load_strip(const Pieces& rows) {
        strip.load(job.symbols, job.codes, job.window, rows);
        strip_lines.resize(strip.text.size() * MAX_WINDOW);
        for (auto one = strip.begin(0, 0); one != strip.begin(job.codes, 0); ++one)
            for (int i = 0; i < offsets; ++i)
                strip_lines[(one - strip.begin(0, 0)) * MAX_WINDOW + i] =
                    i * (job.codes + 1) +
                    (i < one->farthest ? strip.text[one->position + 1 + i] : job.codes);
    }

    void scan(const Group& group, int row) {
        const Anchor *anchor = strip.begin(group.symbol, row), *end = strip.end(group.symbol, row);
        while (anchor != end) {
            Level::apart([&]() __attribute__((always_inline)) {
                for (; anchor != end && tallies.waiting < BATCH; ++anchor)
                    offsets == 9    ? compare<9>(group, *anchor)
                    : offsets == 11 ? compare<11>(group, *anchor)
                                    : compare<15>(group, *anchor);
            });
            Level::apart([&]() __attribute__((always_inline)) {
                list_rare(group, row);
                tallies.add_carries();
                if (anchor == end || tallies.added > Counter::CAPACITY)
                    tallies.drain(&panel.columns[group.columns], &tallied[row * width]);
            });
        }
    }

    const Bits* vectors(size_t first) const {
        return static_cast<const Bits*>(panel.vector(first));
    }

    // For each level, how many windows end at or after its match, plus the offsets beyond them all.
    // With those, the offsets that count are the last few, so their number is a matter of parities.
    template <int Offsets>
    SKCLI_INLINE void compare(const Group& group, const Anchor& anchor) {
        const int depths = group.depth, farthest = anchor.farthest;
        // In bytes, where the lanes with each of the row's next symbols are.
        uint32_t places[MAX_WINDOW];
        const uint16_t* lines = &strip_lines[(&anchor - strip.begin(0, 0)) * MAX_WINDOW];
#pragma GCC unroll 1
        for (int i = 0; i < MAX_WINDOW; ++i) places[i] = lines[i] * uint32_t(depths * sizeof(Bits));
        const char* follows = reinterpret_cast<const char*>(vectors(group.follows));
        const Bits* ends = vectors(group.ends);
        if (anchor.nearest > 1 || farthest < job.window - 1) {
            const uint32_t open = ((2u << farthest) - (1u << anchor.nearest)) >> 1;
            Bits masks[Offsets];
            for (int i = 0; i < Offsets; ++i) masks[i] = Bits{} - uint64_t(open >> i & 1);
            for (int depth = 0; depth < depths; ++depth)
                for (int i = 0; i < Offsets; ++i)
                    row_ends[depth * Offsets + i] = ends[depth * Offsets + i] & masks[i];
            ends = row_ends;
        }
        const Bits* beyond = vectors(group.beyond) + farthest * depths * COUNT_BITS;
        const int size = tallies.waiting;
        const Anchor row = anchor;
        for (int depth = 0; depth < depths; ++depth) {
            // reached[l]: the lanes with more than l matches so far.
            Bits reached[Levels + 1] = {}, gray[Levels][COUNT_BITS];
#pragma GCC unroll 16
            for (int i = 0; i < Offsets; ++i) {
                Bits match = *reinterpret_cast<const Bits*>(follows + places[i]), end = ends[i];
                Counter::keep(match), Counter::keep(end);
#pragma GCC unroll 8
                for (int l = Levels; l >= 0; --l) {
                    if (l > i) continue;
                    reached[l] |= l ? reached[l - 1] & match : match;
                    Counter::keep(reached[l]);
                    if (l == Levels) continue;
                    const int bit = __builtin_ctz(Offsets - i);
                    Bits& parity = gray[l][bit];
                    const bool first = i - (2 << bit) < l;
                    parity = (first ? beyond[bit] : parity) ^ (reached[l] & end);
                    Counter::keep(parity);
                }
            }
            rare_lanes[size + depth] = reached[Levels];
            steps[size + depth] = {row, uint32_t(depth)};
#pragma GCC unroll 4
            for (int l = 0; l < Levels; ++l) {
#pragma GCC unroll 4
                for (int bit = 0; bit < COUNT_BITS; ++bit)
                    if (Offsets - l < 1 << bit) gray[l][bit] = beyond[bit];
                tallies.add(l, gray[l], size + depth);
            }
            follows += sizeof(Bits), ends += Offsets, beyond += COUNT_BITS;
        }
        tallies.waiting = size + depths;
    }

    // Without branches, which would be coin tosses: first the words with a lane, then the lanes.
    SKCLI_INLINE void list_rare(const Group& group, int row) {
        static_assert((BATCH + MAX_DEPTH) * WORDS <= RarePairs::BATCH);
        typedef uint64_t Word __attribute__((may_alias));
        Word* words = reinterpret_cast<Word*>(rare_lanes);
        uint16_t occupied[(BATCH + MAX_DEPTH) * WORDS + 1];
        size_t count = 0;
#pragma GCC unroll 4
        for (int word = 0, stop = tallies.waiting * WORDS; word < stop; ++word) {
            occupied[count] = word;
            count += words[word] != 0;
        }
        const uint32_t* columns = &panel.columns[group.columns];
        const uint32_t first_sum = (row * (job.window + 2) + Levels + 1) * width;
        const uint32_t first_place = group.anchors;
        const Anchor* theirs = panel.anchors.data();
        while (count) {
            RarePairs::Pair* pairs = rare.pairs + rare.size;
            size_t kept = 0;
            for (size_t i = 0; i < count; ++i) {
                const uint32_t word = occupied[i];
                const uint32_t lane = word % WORDS * 64 + __builtin_ctzll(words[word]);
                occupied[kept] = word;
                kept += (words[word] &= words[word] - 1) != 0;
                const Step step = steps[word / WORDS];
                const uint32_t place = first_place + step.depth * LANES + lane;
                __builtin_prefetch(theirs + place);
                pairs[i] = {step.row, {place}, first_sum + columns[lane]};
            }
            rare.size += count, count = kept;
            if (rare.full()) add_rare();
        }
    }

    void add_rare() {
        Level::apart([this]() __attribute__((always_inline)) {
            rare.add_to<Levels>(level_sums.data(), width, strip, panel);
        });
    }

    // Puts S_0 and the tallied levels beside the rare ones.
    SKCLI_INLINE void collect_levels(int row) {
        const size_t count = width;
        const int window = job.window;
        uint32_t* __restrict sums = &level_sums[row * (window + 2) * count];
        uint32_t* __restrict beyond = scratch.data();
        std::fill_n(beyond, count, 0);
        const auto add = [count](uint32_t* __restrict to, const uint32_t* __restrict from,
                                 uint32_t times) __attribute__((always_inline)) {
            if (times)
                for (size_t column = 0; column < count; ++column)
                    to[column] += times * from[column];
        };
        for (int symbol = 0; symbol < job.codes; ++symbol) {
            uint32_t nearest[MAX_WINDOW + 1] = {}, stops[MAX_WINDOW + 1] = {};
            for (auto one = strip.begin(symbol, row); one != strip.end(symbol, row); ++one)
                ++nearest[one->nearest], ++stops[one->farthest + 1];
            for (int offset = 1; offset <= window; ++offset) {
                add(sums, panel.ending_before(symbol, offset), stops[offset] - nearest[offset]);
                add(beyond, panel.beyond_sums(symbol, offset - 1), stops[offset]);
            }
        }
        LevelSums* own = &tallied[row * count];
        for (int l = 0; l < Levels && l < window; ++l)
            for (size_t column = 0; column < count; ++column)
                sums[(l + 1) * count + column] = own[column][l] - beyond[column];
        std::fill_n(own, count, LevelSums{});
    }

    SKCLI_INLINE void add_entries(int row, int64_t record, int64_t windows, const Pieces& columns) {
        const size_t count = width;
        const int window = job.window;
        uint32_t* __restrict sums = &level_sums[row * (window + 2) * count];
        // No term is negative, so whole numbers come out exact whenever their sum can.
        // pairs[t]: those with t matches.
        for (size_t column = 0; column < count; ++column)
            pairs[column] =
                int32_t(windows * columns.windows[column] - sums[column] + sums[count + column]);
        for (int t = 1; t <= window; ++t) {
            const uint32_t* around = sums + (t - 1) * count;
            double* __restrict own = &pairs[t * count];
            for (size_t column = 0; column < count; ++column)
                own[column] = int32_t(around[column] - 2 * around[count + column] +
                                      around[2 * count + column]);
        }
        size_t first = 0;
        while (job.symmetric && first < count && columns.records[first] <= record) ++first;
        for (size_t block = 0; block < job.blocks.size(); ++block) {
            const double* weights = job.weights[block];
            double* __restrict value = values.data();
            std::fill_n(value, count, 0.0);
            for (int t = 0; t <= window; ++t)
                if (const double weight = weights[t], *own = &pairs[t * count]; weight != 0)
                    for (size_t column = 0; column < count; ++column)
                        value[column] += weight * own[column];
            double* entries = job.blocks[block] + record * job.row_stride;
            for (size_t column = first; column < count; ++column)
                entries[columns.records[column]] += value[column];
        }
        std::fill_n(sums, (window + 1) * count, 0);
    }
};

template <class Level, int Levels>
void scan_with(const Job& job) {
    std::make_unique<Scanner<Level, Levels>>(job)->run();
}

inline void scan(const Job& job, int level) {
    simd::at_level<32>(
        level, SKCLI_FOR_LEVEL(Level) {
            job.levels == 3 ? scan_with<Level, 3>(job) : scan_with<Level, 4>(job);
        });
}

}  // namespace anchors
