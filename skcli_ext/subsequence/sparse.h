// The sparse dynamic programme of Rousu and Shawe-Taylor (2005): only matches are visited, and a
// range-sum tree over the columns adds up the earlier ones.
//
// The paper weights each value by its distance from the far corner, which leaves the range of a
// double on long strings. Here a node's value is relative to its own last column and to the row
// that last changed it, so no factor is ever above 1. A node holds all lengths, a group to a vector.
#pragma once

#include "simd/doubles.h"
#include "simd/flush_to_zero.h"
#include "subsequence/problem.h"

namespace subsequence {

struct WideGroup {
    Wide values[GROUP];

    const Wide& get(int lane) const { return values[lane]; }
    void set(int lane, const Wide& value) { values[lane] = value; }
    __attribute__((noinline)) WideGroup operator+(const WideGroup& other) const {
        WideGroup sum;
        for (int k = 0; k < GROUP; ++k) sum.values[k] = values[k] + other.values[k];
        return sum;
    }
    __attribute__((noinline)) WideGroup operator*(const Wide& factor) const {
        WideGroup product;
        for (int k = 0; k < GROUP; ++k) product.values[k] = values[k] * factor;
        return product;
    }
};

// `Groups` is the number of groups if that is known when compiling, and otherwise 0.
template <class Scalar, class Group, bool ByGaps, int Groups>
class Sparse {
    // λ^d in two halves: a large value times λ^d can be in range when λ^d is not.
    struct Power {
        Scalar half, rest;
    };

    const Problem& problem;
    const Pairs& pairs;
    const std::vector<Wide> weights = problem.length_weights();
    const int64_t group_count = std::max<int64_t>(1, (problem.longest - 1 + GROUP - 1) / GROUP);
    const Scalar decay = as_number<Scalar>(problem.decay);
    const Scalar adjacent = as_number<Scalar>(1 - problem.decay);

    // The match lists: each symbol's first column, then each column's next one with that symbol.
    std::vector<int32_t> first_column, next_column;
    // Rows are numbered on from pair to pair, with a jump of `forgotten` between them. The power
    // for that distance is zero, which clears the tree without visiting it.
    int64_t now = 0, forgotten = 0;
    std::vector<Power> powers;
    std::vector<Group> nodes, column_sums;
    std::vector<int64_t> node_rows, column_rows;
    // The matches of this row and of the one before.
    std::vector<int32_t> columns, columns_above;
    std::vector<Group> values, values_above;
    std::vector<Group> scratch;

    SKCLI_INLINE int64_t groups() const { return Groups ? Groups : group_count; }
    SKCLI_INLINE const Power& power(int64_t distance) const {
        return powers[std::min(distance, forgotten)];
    }
    static SKCLI_INLINE Group faded(const Group& value, const Power& power) {
        return ByGaps ? value * power.half : value * power.half * power.rest;
    }

    // All matches in earlier rows and in columns before j.
    SKCLI_INLINE void query(int64_t j, Group* __restrict sum) const {
        for (int64_t g = 0; g < groups(); ++g) sum[g] = Group();
        for (int64_t node = j; node; node &= node - 1) {
            const Power by = power(now - 1 - node_rows[node] + j - node);
            const Group* value = &nodes[node * groups()];
            for (int64_t g = 0; g < groups(); ++g) sum[g] = sum[g] + faded(value[g], by);
        }
    }

    SKCLI_INLINE void insert(int64_t j, int64_t width, const Group* __restrict added) {
        const int64_t row = now;
        for (int64_t node = j + 1; node < width; node += node & -node) {
            const Power aged = power(row - node_rows[node]), moved = powers[node - 1 - j];
            node_rows[node] = row;
            Group* value = &nodes[node * groups()];
            for (int64_t g = 0; g < groups(); ++g)
                value[g] = faded(value[g], aged) + faded(added[g], moved);
        }
        if (ByGaps) {
            const Power kept = power(row - column_rows[j + 1]);
            column_rows[j + 1] = row;
            Group* value = &column_sums[(j + 1) * groups()];
            for (int64_t g = 0; g < groups(); ++g) value[g] = faded(value[g], kept) + added[g];
        }
    }

    // A step weighs λ, plus 1 - λ if it is to the next position. So beside the whole rectangle,
    // its last row, its last column and their corner get shares of their own.
    SKCLI_INLINE void weigh_gaps(int64_t j, int64_t count_above, int64_t& passed, Group* row_above,
                                 Group* sum) const {
        for (; passed < count_above && columns_above[passed] < j; ++passed)
            for (int64_t g = 0; g < groups(); ++g)
                row_above[g] = row_above[g] + values_above[passed * groups() + g];
        const bool corner = passed && columns_above[passed - 1] == j - 1;
        const Power kept = power(now - column_rows[j]);
        for (int64_t g = 0; g < groups(); ++g) {
            Group last_row = row_above[g] * decay;
            if (corner) last_row = last_row + values_above[(passed - 1) * groups() + g] * adjacent;
            const Group last_column = faded(column_sums[j * groups() + g], kept);
            const Group all_rows = sum[g] * decay + last_column * adjacent;
            sum[g] = all_rows * decay + last_row * adjacent;
        }
    }

    // Leaves the sums for lengths 2 and up at the start of `scratch`, and returns the match count.
    SKCLI_INLINE int64_t sweep(const int32_t* x, int64_t height, int64_t width, Scaling scaling) {
        const Scalar start = as_number<Scalar>(std::ldexp(1.0, int(scaling.start)));
        const Scalar shrink = as_number<Scalar>(std::ldexp(1.0, -int(scaling.step)));
        Group fixed[Groups ? 3 * Groups : 1];
        Group* totals = scratch.data();
        Group* sum = Groups ? fixed : totals + groups();
        Group *row_totals = sum + groups(), *row_above = sum + 2 * groups();
        for (int64_t g = 0; g < groups(); ++g) totals[g] = Group();
        const int64_t first_row = now + forgotten + 1;
        int64_t matches = 0, count = 0;
        for (int64_t i = 0; i < height; ++i) {
            int32_t j = first_column[std::max(x[i], -1) + 1];
            if (j < 0) continue;
            const int64_t count_above = now + 1 == first_row + i ? count : 0;
            now = first_row + i;
            if (ByGaps) columns.swap(columns_above), values.swap(values_above);
            for (int64_t g = 0; g < groups(); ++g) row_totals[g] = row_above[g] = Group();
            int64_t passed = 0;
            for (count = 0; j >= 0; j = next_column[j], ++count) {
                query(j, sum);
                if (ByGaps) weigh_gaps(j, count_above, passed, row_above, sum);
                columns[count] = j;
                // This match makes each subsequence one longer, so every value moves up a lane.
                Scalar carried = start;
                for (int64_t g = 0; g < groups(); ++g) {
                    row_totals[g] = row_totals[g] + sum[g];
                    Group longer;
                    longer.set(0, carried);
                    for (int k = 1; k < GROUP; ++k) longer.set(k, sum[g].get(k - 1));
                    values[count * groups() + g] = longer;
                    carried = sum[g].get(GROUP - 1) * shrink;
                }
            }
            for (int64_t g = 0; g < groups(); ++g) totals[g] = totals[g] + row_totals[g];
            for (int64_t m = 0; m < count; ++m) insert(columns[m], width, &values[m * groups()]);
            matches += count;
        }
        return matches;
    }

    void list_matches(int64_t record, bool listed) {
        const int32_t* y = problem.text(record);
        for (int64_t j = problem.size(record) - 1; j >= 0; --j) {
            if (y[j] < 0) continue;
            next_column[j] = first_column[y[j] + 1];
            first_column[y[j] + 1] = listed ? int32_t(j) : -1;
        }
    }

    static double in_range(const Wide& value, double) {
        const double near = value.scaled(0);
        return std::isnormal(near) ? near : 0;
    }
    static Wide in_range(const Wide& value, Wide) { return value; }

public:
    Sparse(const Problem& problem, const Pairs& pairs) : problem(problem), pairs(pairs) {
        int64_t height = 0, width = 0;
        for (int64_t pair = 0; pair < pairs.count; ++pair) {
            height = std::max(height, problem.size(pairs.first[pair]));
            width = std::max(width, problem.size(pairs.second[pair]));
        }
        forgotten = height + width + 2;
        powers.resize(forgotten + 1);
        const Wide each = Wide::of(ByGaps ? 1 : problem.decay);
        Wide half = Wide::of(1), rest = half;
        for (int64_t d = 0; d < forgotten; ++d) {
            powers[d] = {in_range(half, Scalar()), in_range(rest, Scalar())};
            (d % 2 ? half : rest) = half * each;
        }
        first_column.assign(int64_t(problem.alphabet) + 1, -1);
        next_column.resize(width), columns.resize(width), values.resize(width * groups());
        nodes.resize(width * groups()), node_rows.assign(width, -2), scratch.resize(4 * groups());
        if (ByGaps) {
            columns_above.resize(width), values_above.resize(width * groups());
            column_sums.resize((width + 1) * groups()), column_rows.assign(width + 1, -2);
        }
    }

    // Pairs with the same second record should be neighbours, for they share its match lists.
    SKCLI_INLINE void run() {
        const FlushToZero flushing;
        for (int64_t pair = 0; pair < pairs.count; ++pair) {
            const int64_t x = pairs.first[pair], y = pairs.second[pair];
            if (pair == 0 || pairs.second[pair - 1] != y) {
                if (pair) list_matches(pairs.second[pair - 1], false);
                list_matches(y, true);
            }
            const Scaling scaling = pairs.scaling(pair);
            const int64_t matches = sweep(problem.text(x), problem.size(x), problem.size(y), scaling);
            const int64_t longest = std::min(problem.longest, matches);
            finish_pair(problem, weights, longest, pairs, pair, [&](int64_t q) {
                if (q == 1) return Wide::of(double(matches));
                return widened(scratch[(q - 2) / GROUP].get((q - 2) % GROUP), scaling.undo(q));
            });
        }
    }
};

template <class Scalar, class Group, int Groups>
SKCLI_INLINE void sparse_on(const Problem& problem, const Pairs& pairs) {
    if (problem.by_gaps)
        Sparse<Scalar, Group, true, Groups>(problem, pairs).run();
    else
        Sparse<Scalar, Group, false, Groups>(problem, pairs).run();
}

SKCLI_INLINE void sparse_doubles(const Problem& problem, const Pairs& pairs) {
    if (problem.longest <= GROUP + 1)
        sparse_on<double, Doubles<GROUP>, 1>(problem, pairs);
    else
        sparse_on<double, Doubles<GROUP>, 0>(problem, pairs);
}

inline void sparse(const Problem& problem, const Pairs& pairs, int level) {
    if (!pairs.starts) return sparse_on<Wide, WideGroup, 0>(problem, pairs);
    if (!simd::has_level(level)) level = SKCLI_SCALAR;
    simd::at_level<32>(level, SKCLI_FOR_LEVEL(Level) { sparse_doubles(problem, pairs); });
}

}  // namespace subsequence
