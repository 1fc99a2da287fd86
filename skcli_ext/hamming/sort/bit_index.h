// Whole rows of the matrix of one mask, from tables of bits that hold all of its columns.
//
// With b and r as in bit_tables.h, an entry is c(row) · b(column) + c(row) · r(column). Under one
// mask the second product is so sparse that inverted lists serve.
#pragma once

#include "simd/panel_sums.h"
#include "hamming/sort/bit_tables.h"

namespace sorting {

class BitIndex {
  public:
    // Then a sum of bits fits two digits, and an entry 31 bits.
    static constexpr size_t MAX_WINDOWS = 46340;

    BitIndex(const Tile& columns, uint64_t mask, int level)
        : mask(mask), level(level), routines{level}, width(columns.records),
          panels((width + LANES - 1) / LANES) {
        const Projector projector = checked_projector(columns);
        const Projection listed = projector.project(mask);
        table_bytes = (projector.space + 1) * bit_rows::LINE;
        tables = memory.of<uint8_t>(panels * table_bytes);
        for (size_t first = 0; first < width; first += LANES)
            fill_bits(tables + first / LANES * table_bytes, projector, listed, first,
                      std::min(first + LANES, width));

        const Projection repeats = projector.count(projector.repeats(listed));
        starts.resize(projector.space + 2);
        for (const uint16_t key : repeats.keys) starts[key]++;
        std::partial_sum(starts.begin(), starts.end(), starts.begin());
        members.resize(repeats.keys.size());
        for (uint32_t column = 0; column < width; column++)
            for (size_t at = repeats.offsets[column]; at < repeats.offsets[column + 1]; at++)
                members[--starts[repeats.keys[at]]] = {column, repeats.counts[at]};
    }

    // Writes cosines if there are scales, which are the inverse norms. Threads may share the index.
    void fill(const Tile& rows, const double* row_scales, const double* column_scales,
              double* values) const {
        const Projection listed = checked_projector(rows).project(mask);
        Lines sliced_memory;
        uint8_t* sliced = sliced_memory.of<uint8_t>(panels * 2 * TOGETHER * DIGIT);
        std::vector<int32_t> totals(panels * LANES);
        for (size_t top = 0; top < rows.records; top += TOGETHER) {
            const size_t height = std::min<size_t>(TOGETHER, rows.records - top);
            for (size_t panel = 0; panel < panels; panel++)
                routines.add_lines(tables + panel * table_bytes, listed.lists(top, height),
                                   sliced + panel * 2 * height * DIGIT);
            for (size_t row = top; row < top + height; row++) {
                for (size_t panel = 0; panel < panels; panel++) {
                    uint8_t* low = sliced + (panel * 2 * height + row - top) * DIGIT;
                    routines.take_sums(low, low + height * DIGIT, &totals[panel * LANES]);
                }
                for (size_t at = listed.offsets[row]; at < listed.offsets[row + 1]; at++)
                    for (size_t i = starts[listed.keys[at]], stop = starts[listed.keys[at] + 1];
                         i < stop; i++)
                        totals[members[i].column] += members[i].count;
                panel_sums::widen(level, totals.data(), width, row_scales ? row_scales[row] : 0,
                                  column_scales, values + row * width);
            }
        }
    }

  private:
    static constexpr size_t LANES = bit_rows::LANES, DIGIT = bit_rows::DIGIT;
    // The rows that pass each table together, so that each can fetch the next one's lines.
    static constexpr size_t TOGETHER = 16;

    struct Member {
        uint32_t column, count;
    };

    Projector checked_projector(const Tile& tile) const {
        Projector projector(tile, count_bits(mask));
        for (const size_t windows : projector.windows)
            if (windows > MAX_WINDOWS) throw std::overflow_error("too many windows in a record");
        return projector;
    }

    const uint64_t mask;
    const int level;
    const bit_rows::Routines routines;
    const size_t width, panels;
    size_t table_bytes;
    Lines memory;
    uint8_t* tables;
    // The columns that repeat each key. The key of padding has none.
    std::vector<uint32_t> starts;
    std::vector<Member> members;
};

}  // namespace sorting
