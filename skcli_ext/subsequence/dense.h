// The full dynamic programme, with one pair of strings in each lane.
//
// A_q(i, j) sums the weights of the common subsequences of length q that end at x[i] and y[j].
// A_{q+1}(i, j) is zero unless x[i] = y[j], and is then the sum of A_q over earlier rows and columns,
// weighted by the two distances. That weight is a product, so the sum is one running sum along the
// row followed by one down each column, and nothing is ever subtracted.
#pragma once

#include <limits>

#include "simd/doubles.h"
#include "simd/flush_to_zero.h"
#include "subsequence/problem.h"

namespace subsequence {

template <int Width, class Steps>
struct DoubleLanes : Steps {
    static constexpr int WIDTH = Width;
    typedef Doubles<Width> Number;
    typedef Doubles<Width> Symbols;

    static SKCLI_INLINE double get(const Number& number, int lane) { return number.get(lane); }
    static SKCLI_INLINE void set(Number& number, int lane, double value) { number.set(lane, value); }
};

struct WideLane {
    static constexpr int WIDTH = 1;
    typedef Wide Number;
    typedef double Symbols;

    static const Wide& get(const Wide& number, int) { return number; }
    static void set(Wide& number, int, double value) { number = Wide::of(value); }
    static void set(double& symbol, int, double value) { symbol = value; }
    __attribute__((noinline)) static void multiply_add(Wide& result, const Wide& a, const Wide& b,
                                                       const Wide& c) {
        result = a * b + c;
    }
    static void where_equal(Wide& result, double a, double b, const Wide& value) {
        result = a == b ? value : Wide();
    }
};

// `sum` holds the values pushed so far, each times λ for every push since.
template <class Lanes>
struct LengthSum {
    typedef typename Lanes::Number Number;
    Number sum;

    SKCLI_INLINE void push(const Number& value, const Number& decay) {
        Lanes::multiply_add(sum, sum, decay, value);
    }
};

// `sum` holds the last value pushed, and all earlier ones times λ.
template <class Lanes>
struct GapSum {
    typedef typename Lanes::Number Number;
    Number sum, earlier;

    SKCLI_INLINE void push(const Number& value, const Number& decay) {
        sum = value + earlier;
        Lanes::multiply_add(earlier, value, decay, earlier);
    }
};

// Columns are taken in strips whose sums stay in the first-level cache.
constexpr int64_t STRIP_BYTES = 24 << 10, NARROWEST_STRIP = 64;

template <class Lanes, class Sum>
class Dense {
    typedef typename Lanes::Number Number;
    typedef typename Lanes::Symbols Symbols;
    static constexpr int WIDTH = Lanes::WIDTH;

    const Problem& problem;
    const Pairs& pairs;
    const std::vector<Wide> weights = problem.length_weights();
    Number decay, start, shrink;
    std::vector<Symbols> x, y;
    std::vector<Sum> column_sums, row_sums;
    std::vector<Number> handed_on, strip_totals, totals;

    // One row of one strip, for `Count` lengths. `total[k]` gains the matches of the k-th, and the
    // next length's are counted too, since they need no sums of their own.
    template <int Count, bool First, bool Last>
    SKCLI_INLINE void advance(const Symbols& own, const Symbols* __restrict others, int64_t width,
                              Sum* __restrict columns, Sum* __restrict row, Number* total) {
        const Symbols symbol = own;
        const Number decay = this->decay, start = this->start, shrink = this->shrink;
        Number* __restrict handed = handed_on.data();
        Sum along[Count + 1];
        Number gained[Count + 1];
        for (int k = 0; k < Count; ++k) along[k] = row[k];
        for (int64_t j = 0; j < width; ++j, columns += Count) {
            const Symbols other = others[j];
            Number value;
            if (First) {
                Lanes::where_equal(value, symbol, other, start);
                gained[0] = gained[0] + value;
            } else {
                value = handed[j];
            }
#pragma GCC unroll 4
            for (int k = 0; k < Count; ++k) {
                Sum column = columns[k];
                Number longer;
                Lanes::where_equal(longer, symbol, other, column.sum);
                column.push(along[k].sum, decay);
                columns[k] = column;
                along[k].push(value, decay);
                gained[k + 1] = gained[k + 1] + longer;
                value = longer;
            }
            if (!Last) handed[j] = value * shrink;
        }
        for (int k = 0; k < Count; ++k) row[k] = along[k];
        for (int k = !First; k <= Count; ++k) total[k] = total[k] + gained[k];
    }

    template <bool First>
    SKCLI_INLINE void advance_some(int64_t left, const Symbols& symbol, const Symbols* others,
                                   int64_t width, Sum* columns, Sum* row, Number* total) {
        switch (left) {
            case 0: return advance<0, true, true>(symbol, others, width, columns, row, total);
            case 1: return advance<1, First, true>(symbol, others, width, columns, row, total);
            case 2: return advance<2, First, true>(symbol, others, width, columns, row, total);
            case 3: return advance<3, First, true>(symbol, others, width, columns, row, total);
            case 4: return advance<4, First, true>(symbol, others, width, columns, row, total);
            default: return advance<GROUP, First, false>(symbol, others, width, columns, row, total);
        }
    }

    // Fills `totals[q - 1]` for each length q up to `longest`.
    SKCLI_INLINE void sweep(int64_t longest) {
        const int64_t sums = longest - 1, rows = x.size(), columns = y.size();
        const int64_t column_bytes = sums * sizeof(Sum) + sizeof(Symbols);
        const int64_t widest = std::max(NARROWEST_STRIP, STRIP_BYTES / column_bytes);
        const int64_t strips = 1 + (columns - 1) / widest;
        const int64_t strip = 1 + (columns - 1) / strips;
        handed_on.resize(strip);
        row_sums.assign(rows * sums, Sum());
        totals.assign(longest, Number());
        for (int64_t left = 0; left < columns; left += strip) {
            const int64_t width = std::min(strip, columns - left);
            column_sums.assign(width * sums, Sum());
            strip_totals.assign(longest, Number());
            for (int64_t i = 0; i < rows; ++i) {
                Sum* row = row_sums.data() + i * sums;
                advance_some<true>(sums, x[i], &y[left], width, column_sums.data(), row,
                                   strip_totals.data());
                for (int64_t done = GROUP; done < sums; done += GROUP)
                    advance_some<false>(sums - done, x[i], &y[left], width,
                                        &column_sums[done * width], row + done, &strip_totals[done]);
            }
            for (int64_t q = 0; q < longest; ++q) totals[q] = totals[q] + strip_totals[q];
        }
    }

    // Unknown symbols and padding become NaN, which equals nothing.
    SKCLI_INLINE void pack(std::vector<Symbols>& packed, const int64_t* records, int count) {
        const double nothing = std::numeric_limits<double>::quiet_NaN();
        int64_t size = 0;
        for (int lane = 0; lane < count; ++lane) size = std::max(size, problem.size(records[lane]));
        Symbols padding = Symbols();
        for (int lane = 0; lane < WIDTH; ++lane) Lanes::set(padding, lane, nothing);
        packed.assign(size, padding);
        for (int lane = 0; lane < count; ++lane) {
            const int32_t* text = problem.text(records[lane]);
            for (int64_t i = 0, end = problem.size(records[lane]); i < end; ++i)
                if (text[i] >= 0) Lanes::set(packed[i], lane, text[i]);
        }
    }

public:
    SKCLI_INLINE Dense(const Problem& problem, const Pairs& pairs) : problem(problem), pairs(pairs) {
        for (int lane = 0; lane < WIDTH; ++lane) Lanes::set(decay, lane, problem.decay);
    }

    SKCLI_INLINE void run() {
        for (int64_t base = 0; base < pairs.count; base += WIDTH) {
            const int count = int(std::min<int64_t>(WIDTH, pairs.count - base));
            int64_t shorter[WIDTH], longer[WIDTH];
            for (int lane = 0; lane < count; ++lane) {
                shorter[lane] = pairs.first[base + lane], longer[lane] = pairs.second[base + lane];
                if (problem.size(shorter[lane]) > problem.size(longer[lane]))
                    std::swap(shorter[lane], longer[lane]);
                const Scaling scaling = pairs.scaling(base + lane);
                Lanes::set(start, lane, std::ldexp(1.0, int(scaling.start)));
                Lanes::set(shrink, lane, std::ldexp(1.0, -int(scaling.step)));
            }
            pack(x, shorter, count);
            pack(y, longer, count);
            const int64_t longest = std::min<int64_t>(problem.longest, x.size());
            if (longest >= problem.shortest) {
                FlushToZero flushing;
                sweep(longest);
            }
            for (int lane = 0; lane < count; ++lane) {
                const Scaling scaling = pairs.scaling(base + lane);
                finish_pair(problem, weights, longest, pairs, base + lane, [&](int64_t q) {
                    return widened(Lanes::get(totals[q - 1], lane), scaling.undo(q));
                });
            }
        }
    }
};

template <class Lanes>
SKCLI_INLINE void dense_on(const Problem& problem, const Pairs& pairs) {
    if (problem.by_gaps)
        Dense<Lanes, GapSum<Lanes>>(problem, pairs).run();
    else
        Dense<Lanes, LengthSum<Lanes>>(problem, pairs).run();
}

// A level that the CPU lacks runs eight lanes on plain instructions. That is slow, but it lets any
// machine test the widest instance.
inline void dense(const Problem& problem, const Pairs& pairs, int level) {
    if (!pairs.starts) return dense_on<WideLane>(problem, pairs);
    if (!simd::has_level(level)) return dense_on<DoubleLanes<8, EmulatedSteps>>(problem, pairs);
    simd::at_level(level, SKCLI_FOR_LEVEL(Level) {
        dense_on<DoubleLanes<Level::BYTES / 8, Steps<Level>>>(problem, pairs);
    });
}

}  // namespace subsequence
