// What the methods of the gap-weighted subsequence kernel share.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "structures/wide.h"

namespace subsequence {

// The loops charge only for skipped symbols or for gaps. Under the length penalty, the λ that each
// chosen symbol costs is the same for all choices of one length, and is applied at the end.
struct Problem {
    const int32_t* symbols;  // negative for an unknown one
    const int64_t* offsets;
    int32_t alphabet;  // above every symbol
    int64_t shortest, longest;  // the lengths of subsequence that count
    double decay;
    bool by_gaps;

    const int32_t* text(int64_t record) const { return symbols + offsets[record]; }
    int64_t size(int64_t record) const { return offsets[record + 1] - offsets[record]; }

    // Element q is what the q chosen symbols of one string cost.
    std::vector<Wide> length_weights() const {
        std::vector<Wide> weights(longest + 1, Wide::of(1));
        const Wide each = Wide::of(by_gaps ? 1 : decay);
        for (int64_t q = 1; q <= longest; ++q) weights[q] = weights[q - 1] * each;
        return weights;
    }
};

// The dynamic programmes advance this many lengths at a time.
constexpr int GROUP = 4;

// How one pair's values are kept inside the range of a double: a single match counts 2^start, and
// values shrink by 2^step on their way from one group to the next.
struct Scaling {
    int64_t start, step;

    // The power of two that undoes this for the sum over matches of the given length.
    int64_t undo(int64_t length) const {
        return std::max<int64_t>(length - 2, 0) / GROUP * step - start;
    }
};

// Pairs of records, and where their kernel values go, split as by frexp.
struct Pairs {
    int64_t count;
    const int64_t *first, *second;
    const int32_t *starts, *steps;  // null for Wide numbers, which need no scaling
    double* fractions;
    int64_t* exponents;

    Scaling scaling(int64_t pair) const {
        return starts ? Scaling{starts[pair], steps[pair]} : Scaling{0, 0};
    }
};

// Adds up a pair's lengths. `sum_of(q)` is the sum for length q, as a Wide with its scaling undone.
template <class SumOf>
inline void finish_pair(const Problem& problem, const std::vector<Wide>& weights, int64_t longest,
                        const Pairs& pairs, int64_t pair, SumOf sum_of) {
    Wide total;
    for (int64_t q = problem.shortest; q <= longest; ++q)
        total = total + sum_of(q) * weights[q] * weights[q];
    total.split(pairs.fractions[pair], pairs.exponents[pair]);
}

}  // namespace subsequence
