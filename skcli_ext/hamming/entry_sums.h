// A block of the matrix to which a loop adds many terms.
#pragma once

#include <cstdint>

struct EntrySums {
    double* sums;
    // What rounding took from each sum, or null if the terms are whole numbers that cannot round.
    double* residuals;
    int64_t row_stride, column_stride;

    double* entry(int64_t row, int64_t column) const {
        return sums + row * row_stride + column * column_stride;
    }

    void add(int64_t row, int64_t column, double term) const {
        const int64_t at = entry(row, column) - sums;
        const double before = sums[at], after = before + term;
        sums[at] = after;
        if (residuals) {
            // Knuth's two-sum. Residual pages that stay zero are never touched.
            const double taken = after - before;
            const double lost = (before - (after - taken)) + (term - taken);
            if (lost != 0) residuals[at] += lost;
        }
    }
};
