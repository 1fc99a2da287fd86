// Gives each window the sum of all windows' values, weighted by their Hamming distance from it.
//
// At one position, such a weighting scales the sum over the symbols by one factor, and the
// differences between symbols by another. So once every position is in that basis, the weighting
// is diagonal, and a cell's eigenvalue depends only on how many of its digits are differences.
// This is the Walsh-Hadamard method, for an alphabet of any size.
#pragma once

#include <cstdint>
#include <vector>

#include "simd/levels.h"

namespace weight_tables {

class Transform {
   public:
    // A table has `width` columns. `eigenvalues` has a row for 0 to `window` differences.
    Transform(int radix, int window, int width, const double* eigenvalues, int level)
        : radix(radix), window(window), width(width), level(level), eigenvalues(eigenvalues) {
        orders.assign(1, 0);
        for (leaf = 1; leaf < window && orders.size() * radix * radix * width <= LEAF_SIZE; ++leaf) {
            std::vector<uint8_t> longer;
            for (int digit = 0; digit < radix; ++digit)
                for (const uint8_t order : orders) longer.push_back(order + (digit > 0));
            orders.swap(longer);
        }
        // The last position is done in place: x becomes own × x + shared × (the sum over symbols).
        for (int at = 0; at < window * width; ++at)
            shared.push_back((eigenvalues[at] - eigenvalues[at + width]) / radix);
    }

    void apply(double* table) const {
        int64_t size = width;
        for (int position = 0; position < window; ++position) size *= radix;
        descend(table, size, window, 0);
    }

   private:
    // The numbers that are finished together, in the first-level cache.
    static constexpr size_t LEAF_SIZE = 1024;
    typedef double Four __attribute__((vector_size(32), aligned(8), may_alias));

    const int radix, window, width, level;
    const double* eigenvalues;
    int leaf;
    std::vector<uint8_t> orders;
    std::vector<double> shared;

    // Depth first, so that each part is finished while it is in a cache.
    void descend(double* cells, int64_t size, int positions, int order) const {
        if (positions == leaf)
            return simd::at_level<32>(level, SKCLI_FOR_LEVEL(Level) { finish(cells, size, order); });
        const int64_t part = size / radix;
        simd::at_level<32>(level, SKCLI_FOR_LEVEL(Level) { forward(cells, part); });
        for (int digit = 0; digit < radix; ++digit)
            descend(cells + digit * part, part, positions - 1, order + (digit > 0));
        simd::at_level<32>(level, SKCLI_FOR_LEVEL(Level) { backward(cells, part); });
    }

    SKCLI_INLINE void finish(double* cells, int64_t size, int order) const {
        int64_t part = size / radix;
        for (; part > width; part /= radix)
            for (int64_t at = 0; at < size; at += radix * part) forward(cells + at, part);
        scale(cells, order);
        for (part *= radix; part < size; part *= radix)
            for (int64_t at = 0; at < size; at += radix * part) backward(cells + at, part);
    }

    SKCLI_INLINE void scale(double* cells, int order) const {
        const double *own = eigenvalues + (order + 1) * width, *all = &shared[order * width];
        if (radix == 4 && width == 1) {
            for (const uint8_t more : orders) {
                const double sum = (cells[0] + cells[2]) + (cells[1] + cells[3]);
                *(Four*)cells = *(Four*)cells * own[more] + sum * all[more];
                cells += 4;
            }
        } else if (width % 4 == 0) {
            scale_columns<Four>(cells, own, all);
        } else {
            scale_columns<double>(cells, own, all);
        }
    }

    template <class Kind>
    SKCLI_INLINE void scale_columns(double* cells, const double* own, const double* all) const {
        constexpr int LANES = sizeof(Kind) / 8;
        for (const uint8_t more : orders) {
            for (int column = 0; column < width; column += LANES) {
                Kind sum{}, value, factor;
                for (int digit = 0; digit < radix; ++digit) {
                    __builtin_memcpy(&value, cells + digit * width + column, sizeof value);
                    sum += value;
                }
                __builtin_memcpy(&factor, all + more * width + column, sizeof factor);
                sum *= factor;
                __builtin_memcpy(&factor, own + more * width + column, sizeof factor);
                for (int digit = 0; digit < radix; ++digit) {
                    __builtin_memcpy(&value, cells + digit * width + column, sizeof value);
                    value = value * factor + sum;
                    __builtin_memcpy(cells + digit * width + column, &value, sizeof value);
                }
            }
            cells += radix * width;
        }
    }

    // The first part becomes the sum of all, and each other its difference from the first.
    SKCLI_INLINE void forward(double* cells, int64_t part) const {
        if (radix == 4) {
            Four *a = (Four*)cells, *b = a + part / 4, *c = b + part / 4, *d = c + part / 4;
            for (int64_t i = 0; i < part / 4; ++i) {
                const Four w = a[i], x = b[i], y = c[i], z = d[i];
                a[i] = (w + x) + (y + z), b[i] = x - w, c[i] = y - w, d[i] = z - w;
            }
            return;
        }
        for (int64_t start = 0; start < part; start += STRIP) {
            const int64_t count = part - start < STRIP ? part - start : STRIP;
            double first[STRIP], *__restrict sums = cells + start;
            for (int64_t i = 0; i < count; ++i) first[i] = sums[i];
            for (int digit = 1; digit < radix; ++digit) {
                double* __restrict other = cells + digit * part + start;
                for (int64_t i = 0; i < count; ++i) sums[i] += other[i], other[i] -= first[i];
            }
        }
    }

    SKCLI_INLINE void backward(double* cells, int64_t part) const {
        if (radix == 4) {
            Four *a = (Four*)cells, *b = a + part / 4, *c = b + part / 4, *d = c + part / 4;
            for (int64_t i = 0; i < part / 4; ++i) {
                const Four x = b[i], y = c[i], z = d[i], w = ((a[i] - x) - (y + z)) * 0.25;
                a[i] = w, b[i] = x + w, c[i] = y + w, d[i] = z + w;
            }
            return;
        }
        for (int64_t start = 0; start < part; start += STRIP) {
            const int64_t count = part - start < STRIP ? part - start : STRIP;
            double first[STRIP], *sums = cells + start;
            for (int64_t i = 0; i < count; ++i) first[i] = sums[i];
            for (int digit = 1; digit < radix; ++digit)
                for (int64_t i = 0; i < count; ++i) first[i] -= sums[digit * part + i];
            for (int64_t i = 0; i < count; ++i) sums[i] = first[i] /= radix;
            for (int digit = 1; digit < radix; ++digit)
                for (int64_t i = 0; i < count; ++i) sums[digit * part + i] += first[i];
        }
    }

    static constexpr int64_t STRIP = 256;
};

}  // namespace weight_tables
