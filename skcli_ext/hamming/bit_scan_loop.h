// Kuksa's Algorithm 1 with one column piece in each bit of a vector.
//
// Included once a width, in a namespace that defines Bits, meet() and SKCLI_SCAN_TARGET.
//
// Along a diagonal the number of matches slides: add the pair of symbols that enters the window,
// subtract the pair that leaves. Those numbers are kept bit-sliced, plane p holding bit p of all
// lanes, and start from an offset that sets the top plane at `rare` matches.

#include "hamming/bit_tally.h"

// A vector type loses its alignment as a template argument; a struct keeps it.
struct alignas(sizeof(Bits)) Mask {
    Bits bits;
};

class Scanner {
   public:
    explicit Scanner(const ScanJob& job)
        : job(job),
          lowest(std::max(job.least, 1)),
          rare(job.rare),
          tallies(job.window + 1 - lowest),
          counts((job.window + 1) * LANES) {}

    SKCLI_SCAN_TARGET void run() {
        for (int64_t first = 0; first < job.columns.count; first += LANES) {
            const int used = std::min<int64_t>(LANES, job.columns.count - first);
            load_columns(first, used);
            const int64_t* records = job.columns.records + first;
            const bool skip_own = job.symmetric && !job.one_record &&
                                  std::count(records, records + used, records[0]) == used;
            for (int64_t row = 0; row < (job.symmetric ? first + used : job.rows.count); ++row) {
                if (skip_own && job.rows.records[row] == records[0]) continue;
                load_row(row);
                rare == lowest ? walk_with_planes<false>() : walk_with_planes<true>();
                drain_tallies();
                rare = crowded() ? job.window + 1 : job.rare;
                add_entries(row, first, used, {job.weights, job.out});
                for (const WeightedSums& other : job.others) add_entries(row, first, used, other);
                std::fill(counts.begin() + lowest * LANES, counts.end(), 0);
            }
        }
    }

   private:
    static constexpr int MAX_PLANES = 8;

    const ScanJob& job;
    // Pairs without a match are not counted: they are what the others leave.
    const int lowest;
    int rare;

    // The columns are read in a circle of `period` symbols, so every diagonal is as long as the
    // row. matches[symbol * stride + j] has the lanes with that symbol at j, for two turns.
    int period = 0, stride = 0;
    std::vector<Mask> matches;
    // The lanes in which a window starts at j.
    std::vector<Mask> starts;

    int row_windows = 0;
    // For each symbol of the row, its mask on the first diagonal.
    const Mask* row_masks[MAX_PIECE_WINDOWS + MAX_WINDOW];

    // Recent steps, whose top plane is replaced by the lanes that hold a window and are not rare.
    // The spare column keeps the planes out of each other's cache sets.
    Mask batch[MAX_PLANES][BATCH + 2];
    std::vector<Tally> tallies;
    // counts[c * LANES + lane]: the pairs of windows with c matches.
    std::vector<int32_t> counts;

    SKCLI_SCAN_TARGET void load_columns(int64_t first, int used) {
        period = job.columns.windows[first] + job.window - 1;
        stride = 2 * period | 2;  // An odd number of cache lines spreads the symbols over the sets.
        matches.assign(size_t(job.codes) * stride, Mask{});
        starts.assign(period + MAX_PIECE_WINDOWS, Mask{});
        for (int lane = 0; lane < used; ++lane) {
            const int32_t* symbols = job.symbols + job.columns.starts[first + lane];
            const int windows = job.columns.windows[first + lane];
            const uint64_t bit = uint64_t(1) << lane % 64;
            for (int j = 0; j < windows + job.window - 1; ++j) {
                Mask* mask = &matches[size_t(symbols[j]) * stride + j];
                mask[0].bits[lane / 64] |= bit;
                mask[period].bits[lane / 64] |= bit;
            }
            for (int j = 0; j < windows; ++j) starts[j].bits[lane / 64] |= bit;
        }
        for (size_t j = period; j < starts.size(); ++j) starts[j] = starts[j - period];
    }

    void load_row(int64_t row) {
        const int32_t* symbols = job.symbols + job.rows.starts[row];
        row_windows = job.rows.windows[row];
        for (int i = 0, j = 0; i < row_windows + job.window - 1; ++i) {
            // Slot 0 is for the symbol before the first, which never leaves a window.
            row_masks[i + 1] = &matches[size_t(symbols[i]) * stride + j];
            if (++j == period) j = 0;
        }
        row_masks[0] = row_masks[job.window];
    }

    template <bool Tallied>
    SKCLI_SCAN_TARGET void walk_with_planes() {
        // The planes below the top one must hold the numbers on either side of `rare`.
        const int numbers = std::max(rare, job.window + 1 - rare);
        if (numbers <= 8) return walk<4, Tallied>();
        if (numbers <= 16) return walk<5, Tallied>();
        if (numbers <= 32) return walk<6, Tallied>();
        walk<MAX_PLANES, Tallied>();
    }

    template <int Planes, bool Tallied>
    SKCLI_SCAN_TARGET __attribute__((noinline)) void walk() {
        const int window = job.window, offset = (1 << (Planes - 1)) - rare;
        const Mask* const* leaving = row_masks;
        const Mask* const* entering = row_masks + window;
        int batched = 0;
        for (int64_t diagonal = 0; diagonal < period; ++diagonal) {
            const Mask* live = &starts[diagonal];
            Bits planes[Planes];
            for (int p = 0; p < Planes; ++p) planes[p] = Bits{} - uint64_t(offset >> p & 1);
            // The first window whole. Its step then adds and subtracts the same mask.
            for (int i = 1; i <= window; ++i) {
                Bits carry = row_masks[i][diagonal].bits;
                for (int p = 0; p < Planes; ++p) {
                    const Bits before = planes[p];
                    planes[p] = before ^ carry;
                    carry &= before;
                }
            }
            for (int64_t i = 0; i < row_windows;) {
                const int64_t shift = batched - i;
                const int64_t stop =
                    Tallied ? std::min<int64_t>(row_windows, BATCH - shift) : row_windows;
#pragma GCC unroll 2
                for (; i < stop; ++i) {
                    const Bits down = leaving[i][diagonal].bits;
                    Bits carry = entering[i][diagonal].bits ^ down;
                    for (int p = 0; p < Planes; ++p) {
                        const Bits passes = planes[p] ^ down;
                        planes[p] ^= carry;
                        carry &= passes;
                    }
                    const Bits top = planes[Planes - 1], whole = live[i].bits;
                    if constexpr (Tallied) {
                        for (int p = 0; p < Planes - 1; ++p) batch[p][i + shift].bits = planes[p];
                        batch[Planes - 1][i + shift].bits = whole & ~top;
                    }
                    if (__builtin_expect(meet(top, whole), 0)) count_rare<Planes>(planes, whole);
                }
                if constexpr (Tallied) {
                    batched = i + shift;
                    if (batched == BATCH) tally_batch<Planes>(), batched = 0;
                }
            }
        }
        if (batched) {
            for (; batched < BATCH; ++batched) batch[Planes - 1][batched] = Mask{};
            tally_batch<Planes>();
        }
    }

    template <int Planes>
    SKCLI_SCAN_TARGET SKCLI_INLINE void count_rare(const Bits* planes, const Bits& whole) {
        uint64_t words[Planes][WORDS];
        for (int p = 0; p < Planes; ++p) {
            const Bits plane = p == Planes - 1 ? planes[p] & whole : planes[p];
            std::memcpy(words[p], &plane, sizeof plane);
        }
        const uint64_t* hits = words[Planes - 1];
        unsigned occupied = 0;
        for (int word = 0; word < WORDS; ++word) occupied |= unsigned(hits[word] != 0) << word;
        for (; occupied; occupied &= occupied - 1) {
            const int word = __builtin_ctz(occupied);
            for (uint64_t left = hits[word]; left; left &= left - 1) {
                const int bit = __builtin_ctzll(left);
                int found = rare;
                for (int p = 0; p < Planes - 1; ++p) found += (words[p][word] >> bit & 1) << p;
                ++counts[found * LANES + 64 * word + bit];
            }
        }
    }

    // Going down from `rare`, four numbers of matches share all but their two low bits. Their
    // tallies count the lanes with both of those bits, the upper, the lower, and all four numbers.
    template <int Planes>
    SKCLI_SCAN_TARGET __attribute__((noinline)) void tally_batch() {
        const int levels = rare - lowest;
        for (int level = 0; level < levels; level += 4) {
            Bits flips[Planes], four[BATCH], upper[BATCH], seen{};
            for (int p = 2; p < Planes - 1; ++p) flips[p] = Bits{} - uint64_t(level >> p & 1);
            for (int i = 0; i < BATCH; ++i) {
                Bits lanes = batch[Planes - 1][i].bits;
                for (int p = 2; p < Planes - 1; ++p) lanes &= batch[p][i].bits ^ flips[p];
                four[i] = lanes;
                upper[i] = lanes & batch[1][i].bits;
                seen |= lanes;
            }
            if (!meet(seen, seen)) continue;
            const Bits* lower = reinterpret_cast<const Bits*>(batch[0]);
            tallies[level].add(upper, lower);
            if (level + 1 < levels) tallies[level + 1].add(upper, upper);
            if (level + 2 < levels) tallies[level + 2].add(four, lower);
            if (level + 3 < levels) tallies[level + 3].add(four, four);
        }
    }

    SKCLI_SCAN_TARGET void drain_tallies() {
        for (int level = 0; level < rare - lowest; ++level) {
            int32_t* own = &counts[(rare - 1 - level) * LANES];
            tallies[level].drain(own);
            // Take out the higher numbers of matches that this tally also counted.
            static constexpr int ALSO_COUNTED[4] = {0b0, 0b10, 0b100, 0b1110};
            for (int above = 1; above < 4; ++above)
                if (ALSO_COUNTED[level % 4] >> above & 1)
                    for (int lane = 0; lane < LANES; ++lane) own[lane] -= own[above * LANES + lane];
        }
    }

    // In a repeat, close pairs are not rare at all, and the next row had better tally them too.
    SKCLI_SCAN_TARGET bool crowded() const {
        const int close = std::accumulate(counts.begin() + job.rare * LANES, counts.end(), 0);
        return close > period * row_windows * (job.window + 1 - job.rare) / 2;
    }

    SKCLI_SCAN_TARGET void add_entries(int64_t row, int64_t first, int used,
                                       const WeightedSums block) {
        double values[LANES] = {};
        int32_t matched[LANES] = {};
        for (int found = lowest; found <= job.window; ++found) {
            const int32_t* own = &counts[found * LANES];
            const double weight = block.weights[found];
            for (int lane = 0; lane < LANES; ++lane) {
                values[lane] += weight * own[lane];
                matched[lane] += own[lane];
            }
        }
        const int64_t record = job.rows.records[row];
        for (int lane = job.symmetric ? std::max<int64_t>(row - first, 0) : 0; lane < used;
             ++lane) {
            const int64_t column = first + lane, other = job.columns.records[column];
            const int64_t unmatched = row_windows * job.columns.windows[column] - matched[lane];
            const double value = values[lane] + block.weights[0] * unmatched;
            if (value == 0) continue;
            if (!job.symmetric)
                block.out.add(record, other, value);
            else  // Two pieces of one record stand for both their orders.
                block.out.add(std::min(record, other), std::max(record, other),
                              record == other && row != column ? 2 * value : value);
        }
    }
};

inline void scan(const ScanJob& job) { std::make_unique<Scanner>(job)->run(); }

#undef SKCLI_SCAN_TARGET
