// Sums of exp(β score) over the local alignments that are not empty (Saigo et al. 2004).
//
// With the opening weight o taken out of the gap states, a cell is:
//
//     M = w(x_i, y_j) T(i-1, j-1)      D = M + o X      T = 1 + D + o Y
//     X(i+1, j) = M + e X              Y(i, j+1) = D + e Y
//
// Most pairs fit doubles, with one column in each lane. The others take wide numbers, with a cell of
// an antidiagonal in each lane.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstring>
#include <vector>

#include "simd/doubles.h"
#include "simd/flush_to_zero.h"

namespace alignment {

// fraction × 2^exponent
struct Number {
    double fraction, exponent;
    double plain() const { return std::ldexp(fraction, int(exponent)); }
};

struct Problem {
    const uint8_t* letters;
    const int64_t* offsets;
    int alphabet;
    const Number* weights;
    Number open, extend;

    const uint8_t* record(int64_t index) const { return letters + offsets[index]; }
    int64_t length(int64_t index) const { return offsets[index + 1] - offsets[index]; }
};

// Doubles count in this unit, which nearly doubles their range. What underflows is then still
// negligible beside the 1 in each T.
constexpr int UNIT_EXPONENT = -900;
// Two independent vectors hide the latency of X.
constexpr int VECTORS = 2;

template <class Level>
struct Lanes {
    static constexpr int WIDTH = Level::BYTES / 8, COLUMNS = VECTORS * WIDTH;
    typedef Doubles<WIDTH> D;
    struct Cell {
        D t[VECTORS], y[VECTORS];
    };

    const Problem& problem;
    std::vector<double> plain;
    // Position of the columns × letter × vector. Past a column's end it is zero.
    std::vector<D> weights;
    std::vector<Cell> cells;
    int64_t longest = 0;
    int used = 0;

    SKCLI_INLINE explicit Lanes(const Problem& given) : problem(given) {
        for (int at = 0; at < problem.alphabet * problem.alphabet; at++)
            plain.push_back(problem.weights[at].plain());
    }

    SKCLI_INLINE void set_columns(const int64_t* columns, int count) {
        const int alphabet = problem.alphabet;
        used = count, longest = 0;
        for (int at = 0; at < count; at++) longest = std::max(longest, problem.length(columns[at]));
        weights.assign(longest * alphabet * VECTORS, D{});
        for (int at = 0; at < count; at++) {
            const uint8_t* y = problem.record(columns[at]);
            for (int64_t j = 0; j < problem.length(columns[at]); j++)
                for (int letter = 0; letter < alphabet; letter++)
                    weights[(j * alphabet + letter) * VECTORS + at / WIDTH].set(
                        at % WIDTH, plain[y[j] * alphabet + letter]);
        }
    }

    SKCLI_INLINE void row(int64_t record, double* sums) {
        const uint8_t* x = problem.record(record);
        const int64_t length = problem.length(record);
        const D unit{D{}.values + std::ldexp(1.0, UNIT_EXPONENT)};
        const D open{D{}.values + problem.open.plain()}, extend{D{}.values + problem.extend.plain()};
        Cell border;
        for (D& t : border.t) t = unit;
        cells.assign(length, border);
        Cell* const column = cells.data();
        D total[VECTORS];
        for (int64_t j = 0; j < longest; j++) {
            const D* const w = &weights[j * problem.alphabet * VECTORS];
            D diagonal[VECTORS], gap[VECTORS], sum[VECTORS];
            for (D& t : diagonal) t = unit;
            for (int64_t i = 0; i < length; i++) {
                const D* const pair = w + x[i] * VECTORS;
#pragma GCC unroll 2
                for (int v = 0; v < VECTORS; v++) {
                    const D match = pair[v] * diagonal[v], y = column[i].y[v];
                    D down, both;
                    Steps<Level>::multiply_add(down, open, gap[v], match);
                    Steps<Level>::multiply_add(gap[v], extend, gap[v], match);
                    Steps<Level>::multiply_add(both, open, y, down);
                    Steps<Level>::multiply_add(column[i].y[v], extend, y, down);
                    diagonal[v] = column[i].t[v];
                    column[i].t[v] = both + unit;
                    sum[v] = sum[v] + match;
                }
            }
            for (int v = 0; v < VECTORS; v++) total[v] = total[v] + sum[v];
            if (j % 256 == 255 && all_overflowed(total)) break;
        }
        for (int at = 0; at < used; at++) sums[at] = total[at / WIDTH].get(at % WIDTH);
    }

    SKCLI_INLINE bool all_overflowed(const D* total) const {
        for (int at = 0; at < used; at++)
            if (std::isfinite(total[at / WIDTH].get(at % WIDTH))) return false;
        return true;
    }
};

// Rows × columns, in the unit above; what overflows is not finite. In a triangle the rows are the
// columns, and only the entries above the diagonal are sure to be filled.
inline void in_lanes(const Problem& problem, const int64_t* rows, int64_t row_count,
                     const int64_t* columns, int64_t column_count, bool triangle, double* sums,
                     int level) {
    const FlushToZero flush;
    simd::at_level(level, SKCLI_FOR_LEVEL(Level) {
        Lanes<Level> lanes(problem);
        for (int64_t first = 0; first < column_count; first += lanes.COLUMNS) {
            const int count = int(std::min<int64_t>(lanes.COLUMNS, column_count - first));
            lanes.set_columns(columns + first, count);
            for (int64_t row = 0; row < (triangle ? first + count - 1 : row_count); row++)
                lanes.row(rows[row], sums + row * column_count + first);
        }
    });
}

// So small that it stands for zero, which then needs no case of its own.
constexpr Number NOTHING = {1, -1e300}, ONE = {1, 0};

// Numbers side by side, each with an exponent of its own. Scaling whole rows instead would lose an
// alignment that starts while another is far ahead.
template <int Width>
struct Wide {
    typedef typename DoubleVector<Width>::Values Values;
    typedef uint64_t Bits __attribute__((vector_size(8 * Width)));
    // Adding it to an exponent leaves the biased exponent in the lowest bits.
    static constexpr double BIAS = 0x1p52 + 1023;

    Doubles<Width> fraction, exponent;

    static SKCLI_INLINE Wide all(Number number) {
        return {{Values{} + number.fraction}, {Values{} + number.exponent}};
    }
    SKCLI_INLINE Wide operator*(const Wide& other) const {
        return {fraction * other.fraction, exponent + other.exponent};
    }
    SKCLI_INLINE Wide operator+(const Wide& other) const {
        const auto larger = exponent.values > other.exponent.values;
        const Values top = larger ? exponent.values : other.exponent.values;
        const Values drop = (larger ? other.exponent.values : exponent.values) - top;
        const Values least = Values{} - 1023;
        const Values scale = (Values)((Bits)((drop > least ? drop : least) + BIAS) << 52);
        const Values own = fraction.values, others = other.fraction.values;
        return {{(larger ? own : others) + (larger ? others : own) * scale}, {top}};
    }
    SKCLI_INLINE Wide normalized() const {
        const Bits bits = (Bits)fraction.values;
        const Values shift = (Values)(bits >> 52 | 0x4330000000000000) - BIAS;
        return {{(Values)((bits & 0x000FFFFFFFFFFFFF) | 0x3FF0000000000000)},
                {exponent.values + shift}};
    }
};

struct WideArray {
    std::vector<double> fractions, exponents;

    WideArray(int64_t size, Number each)
        : fractions(size, each.fraction), exponents(size, each.exponent) {}
    template <int Width>
    SKCLI_INLINE void load(int64_t at, Wide<Width>& into) const {
        std::memcpy(&into.fraction.values, &fractions[at], 8 * Width);
        std::memcpy(&into.exponent.values, &exponents[at], 8 * Width);
    }
    template <int Width>
    SKCLI_INLINE void store(int64_t at, const Wide<Width>& from) {
        std::memcpy(&fractions[at], &from.fraction.values, 8 * Width);
        std::memcpy(&exponents[at], &from.exponent.values, 8 * Width);
    }
};

// X is kept by column, Y by row and T by diagonal, so each is updated in place. Lanes beyond the
// table meet a letter that matches nothing.
template <int Width>
SKCLI_INLINE Number antidiagonals(const Problem& problem, int64_t first, int64_t second) {
    typedef Wide<Width> W;
    const int64_t n = problem.length(first), m = problem.length(second);
    const int none = problem.alphabet, side = none + 1;
    std::vector<Number> weights(side * side, NOTHING);
    for (int a = 0; a < none; a++)
        std::copy_n(problem.weights + a * none, none, &weights[a * side]);
    std::vector<int> x(n + Width, none * side), reversed(m + Width, none);
    for (int64_t i = 0; i < n; i++) x[i] = problem.record(first)[i] * side;
    for (int64_t j = 0; j < m; j++) reversed[m - 1 - j] = problem.record(second)[j];

    const int64_t diagonals = (n + m) / 2 + Width + 1;
    WideArray by_column(m + Width, NOTHING), by_row(n + Width, NOTHING);
    WideArray by_diagonal[2] = {{diagonals, ONE}, {diagonals, ONE}};
    const W one = W::all(ONE), open = W::all(problem.open), extend = W::all(problem.extend);
    W total = W::all(NOTHING);
    for (int64_t step = 0; step < n + m - 1; step++) {
        WideArray& totals = by_diagonal[step & 1];
        W sum = W::all(NOTHING);
        for (int64_t i = std::max<int64_t>(0, step - m + 1); i < std::min(n, step + 1); i += Width) {
            const int64_t column = m - 1 - step + i, diagonal = (i + column) / 2;
            typename W::Values fractions = {}, exponents = {};
#pragma GCC unroll 8
            for (int lane = 0; lane < Width; lane++) {
                const Number& pair = weights[x[i + lane] + reversed[column + lane]];
                fractions[lane] = pair.fraction, exponents[lane] = pair.exponent;
            }
            W weight{{fractions}, {exponents}}, t, gap, y;
            totals.load(diagonal, t), by_column.load(column, gap), by_row.load(i, y);
            const W match = weight * t, down = match + open * gap;
            by_column.store(column, (match + extend * gap).normalized());
            by_row.store(i, (down + extend * y).normalized());
            totals.store(diagonal, (down + open * y + one).normalized());
            sum = sum + match;
        }
        total = (total + sum).normalized();
    }
    W all = W::all(NOTHING);
    for (int lane = 0; lane < Width; lane++)
        all = all + W::all({total.fraction.get(lane), total.exponent.get(lane)});
    return {all.fraction.get(0), all.exponent.get(0)};
}

inline void in_wide_numbers(const Problem& problem, const int64_t* first, const int64_t* second,
                            int64_t count, Number* sums, int level) {
    const FlushToZero flush;
    simd::at_level(level, SKCLI_FOR_LEVEL(Level) {
        for (int64_t at = 0; at < count; at++)
            sums[at] = antidiagonals<Level::BYTES / 8>(problem, first[at], second[at]);
    });
}

}  // namespace alignment
