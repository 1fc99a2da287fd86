// Records laid end to end, with their other strands, for other records to be compared with.
#pragma once

#include <optional>

#include "weight_tables/close_pairs.h"
#include "weight_tables/half_index.h"
#include "weight_tables/records.h"

namespace weight_tables {

class Columns {
   public:
    Columns(const Records& records, bool both_strands, bool indexed)
        : window(records.window), width(records.count) {
        const int strands = 1 + both_strands;
        text.resize(strands * (records.offsets[records.count] - records.offsets[0]));
        marks.resize(text.length);
        int64_t at = 0;
        for (int64_t record = 0; record < records.count; ++record) {
            const int64_t length = records.length(record), windows = records.windows(record);
            for (int strand = 0; strand < strands; ++strand, at += length) {
                text.put(at, records.text(record), length, window, strand);
                for (int64_t i = 0; i < windows; ++i)
                    marks[at + i] = {int32_t(record),
                                     float(records.weight(strand ? windows - 1 - i : i, windows))};
            }
        }
        if (indexed) index.emplace(text, window);
    }

    // Adds to a matrix of rows × columns.
    void add_block(const Records& rows, const double* weights, int reach, int level,
                   double* sums) const {
        search(rows, reach, level, [&](int64_t row, int64_t, int64_t j, int distance, double p) {
            sums[row * width + marks[j].record] += weights[distance] * (p * marks[j].weight);
        });
    }

    // Adds each window's similarity with the weighted columns at the place of its first symbol.
    void add_values(const Records& rows, const double* weights, int reach,
                    const double* coefficients, int level, double* values) const {
        search(rows, reach, level, [&](int64_t row, int64_t i, int64_t j, int distance, double) {
            const Mark mark = marks[j];
            values[rows.offsets[row] + i] += weights[distance] * mark.weight * coefficients[mark.record];
        });
    }

    // For DNA. Each pair credits the column window's letters: with `shares[distance][0]` where
    // the two windows agree, and with `shares[distance][1]` where they differ.
    void add_credits(const Records& rows, const double* shares, int reach,
                     const double* coefficients, int level, double* credits) const {
        const uint8_t* codes = text.codes();
        search(rows, reach, level, [&](int64_t row, int64_t i, int64_t j, int distance, double p) {
            const double factor = p * marks[j].weight * coefficients[marks[j].record];
            const double each[2] = {factor * shares[2 * distance], factor * shares[2 * distance + 1]};
            const int32_t* ours = rows.text(row) + i;
            double* own = credits + 4 * (rows.offsets[row] + i);
            for (int offset = 0; offset < window; ++offset)
                own[4 * offset + codes[j + offset]] += each[codes[j + offset] != ours[offset]];
        });
    }

   private:
    struct Mark {
        int32_t record;
        float weight;
    };

    const int window;
    const int64_t width;
    Text text;
    std::vector<Mark> marks;
    std::optional<HalfIndex> index;

    template <class Found>
    void search(const Records& rows, int reach, int level, Found found) const {
        simd::at_level<32>(level, SKCLI_FOR_LEVEL(Level) {
            ClosePairs<Level::BYTES> pairs(window, reach);
            Text ours;
            std::vector<double> profile;
            for (int64_t row = 0; row < rows.count; ++row) {
                ours.resize(rows.length(row));
                if (!ours.put(0, rows.text(row), ours.length, window, false)) continue;
                pairs.set_rows(ours);
                profile.resize(rows.windows(row));
                for (size_t i = 0; i < profile.size(); ++i) profile[i] = rows.weight(i, profile.size());
                const auto each = [&](int64_t i, int64_t j, int distance) __attribute__((always_inline)) {
                    found(row, i, j, distance, profile[i]);
                };
                if (index)
                    index->each<Level::BYTES>(ours, reach, each);
                else
                    pairs.each(text, {0, 0, text.length}, each);
            }
        });
    }
};

}  // namespace weight_tables
