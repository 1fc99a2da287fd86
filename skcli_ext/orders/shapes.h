// The pairs of windows that agree on a shape, summed over all its places in the window.
//
// A position of a run serves every shift of the shape, unless it is near an end. So a table has,
// for each key and each number s, a line of some columns' counts under the first s shifts. A row's
// position adds the line of its last shift, and near an end subtracts the one before its first.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "simd/levels.h"

namespace orders {

// With no more windows in a piece, its counts under all shifts fit 16 bits.
constexpr int MAX_PIECE_WINDOWS = 1023, LANES = 64;

// Stretches of consecutive windows, in the order of their records.
struct Pieces {
    const int64_t* starts;
    const int64_t* windows;
    const int64_t* records;
    int64_t count;
};

struct Job {
    const int32_t* symbols;
    int codes, window;
    Pieces rows, columns;
    // Only what lies above the diagonal is wanted.
    bool symmetric;
    double* sums;
    int64_t row_stride;
};

class ShapeCounter {
   public:
    // The shape has a bit for each of its offsets, of which the first is 0.
    ShapeCounter(const Job& job, uint64_t shape)
        : job(job), shifts(job.window - 63 + __builtin_clzll(shape)) {
        for (; shape; shape &= shape - 1)
            offsets.push_back(__builtin_ctzll(shape)), keys *= job.codes;
        table.resize(size_t(keys) * shifts);
        list_rows();
    }

    void add(double weight, int level) {
        for (int64_t first = 0; first < job.columns.count; first += LANES) {
            const int used = std::min<int64_t>(LANES, job.columns.count - first);
            if (job.symmetric && job.columns.records[first + used - 1] <= job.rows.records[0])
                continue;
            simd::at_level<32>(
                level, SKCLI_FOR_LEVEL(Level) {
                    add_rows<Level>(first, used, fill_table(first, used), weight);
                });
        }
    }

   private:
    struct alignas(64) Line {
        uint16_t counts[LANES];
    };

    const Job& job;
    const int shifts;
    uint32_t keys = 1;
    std::vector<int> offsets;
    // [s][key]: the counts under shifts 0 to s.
    std::vector<Line> table;
    // Row r adds the lines from edges[2r] to edges[2r + 1], and subtracts those up to edges[2r +
    // 2].
    std::vector<uint32_t> lines, piece_keys;
    std::vector<size_t> edges{0};

    // Position i of a piece with n windows serves the shifts from i - n + 1 to i that there are.
    SKCLI_INLINE const uint32_t* keys_of(const Pieces& pieces, int64_t piece) {
        const size_t count = pieces.windows[piece] + shifts - 1;
        piece_keys.assign(count, 0);
        uint32_t* __restrict key = piece_keys.data();
        const uint32_t codes = job.codes;
        for (const int offset : offsets) {
            const int32_t* __restrict symbols = job.symbols + pieces.starts[piece] + offset;
            for (size_t i = 0; i < count; ++i) key[i] = key[i] * codes + symbols[i];
        }
        return key;
    }

    void list_rows() {
        for (int64_t row = 0; row < job.rows.count; ++row) {
            const uint32_t* key = keys_of(job.rows, row);
            const int windows = job.rows.windows[row], count = windows + shifts - 1;
            lines.resize(edges.back() + count + shifts - 1);
            uint32_t* line = &lines[edges.back()];
            for (int i = 0; i < count; ++i) line[i] = std::min(i, shifts - 1) * keys + key[i];
            for (int s = 0; s + 1 < shifts; ++s) line[count + s] = s * keys + key[windows + s];
            edges.push_back(edges.back() + count), edges.push_back(lines.size());
        }
    }

    // Gives the largest count.
    SKCLI_INLINE int fill_table(int64_t first, int used) {
        // First, how each shift's counts differ from those of the shift before.
        std::fill(table.begin(), table.end(), Line{});
        for (int lane = 0; lane < used; ++lane) {
            const uint32_t* key = keys_of(job.columns, first + lane);
            const int windows = job.columns.windows[first + lane];
            for (int i = 0; i < windows; ++i) ++table[key[i]].counts[lane];
            for (int s = 1; s < shifts; ++s) {
                --table[s * keys + key[s - 1]].counts[lane];
                ++table[s * keys + key[windows + s - 1]].counts[lane];
            }
        }
        Line largest{};
        for (uint32_t key = 0; key < keys; ++key) {
            Line under{}, total{};
            for (int s = 0; s < shifts; ++s) {
                Line& line = table[s * keys + key];
                for (int lane = 0; lane < LANES; ++lane)
                    line.counts[lane] = total.counts[lane] += under.counts[lane] +=
                        line.counts[lane];
            }
            for (int lane = 0; lane < LANES; ++lane)
                largest.counts[lane] = std::max(largest.counts[lane], total.counts[lane]);
        }
        return *std::max_element(largest.counts, largest.counts + LANES);
    }

    template <class Level>
    SKCLI_INLINE void add_rows(int64_t first, int used, int largest, double weight) {
        typedef uint16_t Counts __attribute__((vector_size(Level::BYTES), may_alias));
        constexpr int VECTORS = sizeof(Line) / Level::BYTES;
        // So many lines can be added up in 16 bits.
        const size_t most = UINT16_MAX / std::max(largest, 1);
        const int64_t* records = job.columns.records + first;
        bool consecutive = used == LANES;
        for (int lane = 1; lane < used; ++lane) consecutive &= records[lane] == records[0] + lane;
        const Line* const lookup = table.data();
        for (int64_t row = 0; row < job.rows.count; ++row) {
            if (job.symmetric && job.rows.records[row] >= records[used - 1]) return;
            double* entries = job.sums + job.rows.records[row] * job.row_stride;
            for (int lane = 0; lane < used; lane += 8)
                __builtin_prefetch(entries + records[lane], 1);
            int32_t totals[LANES] = {};
            for (int side = 0; side < 2; ++side)
                for (size_t at = edges[2 * row + side], end = edges[2 * row + side + 1];
                     at < end;) {
                    Counts sums[VECTORS] = {};
#pragma GCC unroll 2
                    for (const size_t stop = std::min(end, at + most); at < stop; ++at) {
                        const Counts* line = reinterpret_cast<const Counts*>(lookup + lines[at]);
#pragma GCC unroll 8
                        for (int v = 0; v < VECTORS; ++v) sums[v] += line[v];
                    }
                    Line added;
#pragma GCC unroll 8
                    for (int v = 0; v < VECTORS; ++v)
                        reinterpret_cast<Counts*>(&added)[v] = sums[v];
                    for (int lane = 0; lane < LANES; ++lane)
                        totals[lane] += side ? -added.counts[lane] : added.counts[lane];
                }
            if (consecutive) {
                entries += records[0];
                for (int lane = 0; lane < LANES; ++lane) entries[lane] += weight * totals[lane];
            } else {
                for (int lane = 0; lane < used; ++lane)
                    entries[records[lane]] += weight * totals[lane];
            }
        }
    }
};

inline void add_shape(const Job& job, uint64_t shape, double weight, int level) {
    ShapeCounter(job, shape).add(weight, level);
}

}  // namespace orders
