// From the windows of records to the cells of a table, and back.
//
// A window's cell is its symbols read as a number. A window with an unknown symbol has none.
#pragma once

#include <cstdint>

#include "weight_tables/records.h"

namespace weight_tables {

// Windows are taken this many at a time: first all their cells are requested, then they are used.
constexpr int BATCH = 256;

// Some windows of one record: their places, their cells, and their reverse complements' cells.
struct Batch {
    int size;
    int32_t places[BATCH];
    uint32_t cells[BATCH], mirrored[BATCH];
};

template <bool Dna, class Request, class Use>
inline void walk(const int32_t* text, int64_t length, int window, uint32_t radix, Request request,
                 Use use) {
    uint32_t top = 1, cell = 0, mirrored = 0;
    for (int position = 1; position < window; ++position) top *= radix;
    const uint32_t mask = 4 * top - 1;
    Batch batch;
    int size = 0;
    int64_t first = 0;
    for (int64_t end = 0; end < length; ++end) {
        const int32_t symbol = text[end];
        if (symbol < 0) {
            first = end + 1, cell = 0;
            continue;
        }
        if constexpr (Dna) {
            cell = (4 * cell + symbol) & mask;
            mirrored = mirrored / 4 + (3 - symbol) * top;
        } else {
            cell = cell * radix + symbol;
        }
        const int64_t place = end - window + 1;
        if (place < first) continue;
        request(cell, mirrored);
        batch.places[size] = place, batch.cells[size] = cell, batch.mirrored[size] = mirrored;
        if constexpr (!Dna) cell -= text[place] * top;
        if (++size == BATCH) batch.size = size, use(batch), size = 0;
    }
    batch.size = size, use(batch);
}

template <class Request, class Use>
inline void for_windows(const Records& records, int64_t record, uint32_t radix, Request request,
                        Use use) {
    const int32_t* text = records.text(record);
    if (radix == 4) return walk<true>(text, records.length(record), records.window, 4, request, use);
    walk<false>(text, records.length(record), records.window, radix, request, use);
}

// Adds each record's coefficient, times a window's weight, to that window's cell.
inline void deposit(const Records& records, const double* coefficients, uint32_t radix,
                    bool both_strands, double* table) {
    for (int64_t record = 0; record < records.count; ++record) {
        const double coefficient = coefficients[record];
        const int64_t windows = records.windows(record);
        if (coefficient == 0) continue;
        const auto request = [=](uint32_t cell, uint32_t mirrored) {
            __builtin_prefetch(table + cell);
            if (both_strands) __builtin_prefetch(table + mirrored);
        };
        for_windows(records, record, radix, request, [&](const Batch& batch) {
            for (int i = 0; i < batch.size; ++i) {
                const double value = coefficient * records.weight(batch.places[i], windows);
                table[batch.cells[i]] += value;
                if (both_strands) table[batch.mirrored[i]] += value;
            }
        });
    }
}

// The weighted sum of one record's cells.
inline double total(const Records& records, int64_t record, uint32_t radix, const double* table) {
    const int64_t windows = records.windows(record);
    double sum = 0;
    const auto request = [=](uint32_t cell, uint32_t) { __builtin_prefetch(table + cell); };
    for_windows(records, record, radix, request, [&](const Batch& batch) {
        double part = 0;
        if (records.center_size == 1)
            for (int i = 0; i < batch.size; ++i) part += table[batch.cells[i]];
        else
            for (int i = 0; i < batch.size; ++i)
                part += table[batch.cells[i]] * records.weight(batch.places[i], windows);
        sum += records.center_size == 1 ? part * records.center[0] : part;
    });
    return sum;
}

// Writes each window's cell, unweighted, at the place of its first symbol.
inline void look_up(const Records& records, uint32_t radix, const double* table, double* values) {
    const auto request = [=](uint32_t cell, uint32_t) { __builtin_prefetch(table + cell); };
    for (int64_t record = 0; record < records.count; ++record) {
        double* own = values + records.offsets[record];
        for_windows(records, record, radix, request, [&](const Batch& batch) {
            for (int i = 0; i < batch.size; ++i) own[batch.places[i]] = table[batch.cells[i]];
        });
    }
}

// For DNA. `table` has a row for the letters at all offsets but one, and in it two numbers for each
// letter there: what it is credited with if it is the window's own, and if it is not. With
// `mirror`, the same table serves the opposite offset through the other strand.
inline void add_credits(const Records& records, const double* table, int offset, bool mirror,
                        double* credits) {
    const int opposite = records.window - 1 - offset, shift = 2 * opposite;
    const uint32_t low = (uint32_t(1) << shift) - 1;
    const auto row_of = [=](uint32_t cell) {
        return table + 8 * int64_t((cell >> 2 & ~low) | (cell & low));
    };
    const auto request = [=](uint32_t cell, uint32_t mirrored) {
        __builtin_prefetch(row_of(cell));
        if (mirror) __builtin_prefetch(row_of(mirrored));
    };
    for (int64_t record = 0; record < records.count; ++record) {
        const int64_t windows = records.windows(record);
        double* own = credits + 4 * records.offsets[record];
        const auto add = [&](uint32_t cell, int64_t position, double weight, int complement) {
            const double* row = row_of(cell);
            const int letter = cell >> shift & 3;
            for (int other = 0; other < 4; ++other)
                own[4 * position + (other ^ complement)] += weight * row[other + 4 * (other != letter)];
        };
        for_windows(records, record, 4, request, [&](const Batch& batch) {
            for (int i = 0; i < batch.size; ++i) {
                const double weight = records.weight(batch.places[i], windows);
                add(batch.cells[i], batch.places[i] + offset, weight, 0);
                if (mirror) add(batch.mirrored[i], batch.places[i] + opposite, weight, 3);
            }
        });
    }
}

}  // namespace weight_tables
