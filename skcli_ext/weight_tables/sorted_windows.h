// The windows of some records, grouped by the part of the table that holds their cells.
//
// Training visits the same cells at every step. In this order each part is in a cache meanwhile.
#pragma once

#include <vector>

#include "weight_tables/cells.h"

namespace weight_tables {

class SortedWindows {
   public:
    // A part has 2^bits cells. An entry holds a cell within it, and above that a record's number.
    SortedWindows(const Records& records, uint32_t radix, bool mirrored, int64_t cells, int bits)
        : bits(bits), starts((cells >> bits) + 2, 0) {
        const auto each = [&](auto use) {
            for (int64_t record = 0; record < records.count; ++record)
                for_windows(records, record, radix, [](uint32_t, uint32_t) {}, [&](const Batch& batch) {
                    for (int i = 0; i < batch.size; ++i)
                        use(record, batch.places[i], mirrored ? batch.mirrored[i] : batch.cells[i]);
                });
        };
        each([&](int64_t, int64_t, uint32_t cell) { ++starts[(cell >> bits) + 1]; });
        for (size_t part = 1; part < starts.size(); ++part) starts[part] += starts[part - 1];
        entries.resize(starts.back());
        if (records.center_size > 1) weights.resize(starts.back());
        std::vector<int64_t> next(starts);
        each([&](int64_t record, int64_t place, uint32_t cell) {
            const int64_t at = next[cell >> bits]++;
            entries[at] = uint32_t(record) << bits | (cell & low());
            if (!weights.empty()) weights[at] = records.weight(place, records.windows(record));
        });
    }

    // Sets the table to what `deposit` would add to it, with the other strand if there is one.
    void fill(const SortedWindows* other, const double* coefficients, int64_t cells,
              double* table) const {
        for (int64_t part = 0; part << bits < cells; ++part) {
            double* own = table + (part << bits);
            std::fill_n(own, std::min(cells - (part << bits), int64_t(1) << bits), 0.0);
            const auto add = [=](uint32_t record, uint32_t cell, double weight) {
                own[cell] += weight * coefficients[record];
            };
            visit(part, add);
            if (other) other->visit(part, add);
        }
    }

    // Adds each record's `total` to its sum.
    void add_totals(const double* table, int64_t cells, double* sums) const {
        for (int64_t part = 0; part << bits < cells; ++part) {
            const double* own = table + (part << bits);
            // In order, the part arrives sooner than cell by cell.
            if (starts[part + 1] - starts[part] > (int64_t(1) << bits) / 16)
                for (int64_t cell = 0; cell <= low() && (part << bits) + cell < cells; cell += 8)
                    __builtin_prefetch(own + cell);
            visit(part, [=](uint32_t record, uint32_t cell, double weight) {
                sums[record] += weight * own[cell];
            });
        }
    }

   private:
    const int bits;
    std::vector<int64_t> starts;
    std::vector<uint32_t> entries;
    std::vector<uint16_t> weights;

    uint32_t low() const { return (uint32_t(1) << bits) - 1; }

    template <class Use>
    void visit(int64_t part, Use use) const {
        const int shift = bits;
        const uint32_t mask = low(), *all = entries.data();
        const int64_t stop = starts[part + 1];
        if (weights.empty())
            for (int64_t at = starts[part]; at < stop; ++at) use(all[at] >> shift, all[at] & mask, 1.0);
        else
            for (int64_t at = starts[part]; at < stop; ++at)
                use(all[at] >> shift, all[at] & mask, weights[at]);
    }
};

}  // namespace weight_tables
