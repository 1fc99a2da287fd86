// The records of one block of the matrix, as runs of known symbols laid end to end.
#pragma once

#include <algorithm>
#include <cstdint>
#include <stdexcept>
#include <vector>

namespace sorting {

constexpr int64_t MAX_RECORDS = 1 << 20, CACHED_SYMBOLS = 1 << 17;

struct Run {
    uint32_t start, length, record;
};

// Rows come first, then columns. In a square tile they are the same records.
struct Tile {
    std::vector<uint32_t> symbols;
    // The same again if they fit, for a tile whose symbols are too many for the caches.
    std::vector<uint8_t> bytes;
    std::vector<Run> runs;
    uint32_t window, radix, rows, records, first_column;

    Tile(const int32_t* source, const int64_t* starts, const int64_t* stops,
         const int64_t* run_offsets, int64_t records, int64_t rows, int window, int radix)
        : window(window), radix(radix), rows(rows), records(records),
          first_column(rows == records ? 0 : rows) {
        int64_t total = window;
        for (int64_t run = 0; run < run_offsets[records]; run++) {
            if (stops[run] - starts[run] < window) throw std::invalid_argument("a run has no window");
            total += stops[run] - starts[run];
        }
        if (total >= UINT32_MAX || records > MAX_RECORDS)
            throw std::overflow_error("too many symbols or records for one block");
        symbols.reserve(total);
        for (int64_t record = 0; record < records; record++)
            for (int64_t run = run_offsets[record]; run < run_offsets[record + 1]; run++) {
                runs.push_back({uint32_t(symbols.size()), uint32_t(stops[run] - starts[run]),
                                uint32_t(record)});
                symbols.insert(symbols.end(), source + starts[run], source + stops[run]);
            }
        // Loops may read a window's length past any position, and discard what they read later.
        symbols.resize(total, 0);
        if (radix <= 256 && total > CACHED_SYMBOLS) bytes.assign(symbols.begin(), symbols.end());
    }

    bool square() const { return rows == records; }
    uint32_t columns() const { return records - first_column; }
    uint32_t windows(const Run& run) const { return run.length - window + 1; }

    // Whether the block has an entry for these records, of which `first` is not the later one.
    bool has_entry(uint32_t first, uint32_t second) const {
        return first < second && first < rows && second >= first_column;
    }
};

}  // namespace sorting
