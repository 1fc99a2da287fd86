// The marginal dual of all records: its gap, and ascent on a working set.
#pragma once

#include <cmath>
#include <random>

#include "mmcrf/marginals.h"
#include "mmcrf/spread.h"

namespace mmcrf {

struct Dual {
    Tree tree;
    int64_t records;
    const double* matrix;   // records × records, symmetric
    const int64_t* labels;  // each record's row of `signs`
    const double* signs;    // labels × features
    double* marginals;      // records × nodes × 4
    double* coefficients;   // records × features
    double* outputs;        // matrix @ coefficients
    int level;
};

inline void gradient(const Dual& dual, int64_t record, const double* outputs, double scale,
                     double* gains) {
    const double* signs = dual.signs + 2 * dual.tree.nodes * dual.labels[record];
    for (int64_t v = 0; v < dual.tree.nodes; v++) {
        gains[2 * v] = 1 - scale * dual.tree.degree(v) * signs[2 * v] * outputs[2 * v];
        gains[2 * v + 1] = -scale * signs[2 * v + 1] * outputs[2 * v + 1];
    }
}

// Each record's slack, if its outputs were these times `scale`.
inline void find_slacks(const Dual& dual, const double* outputs, double scale, double* slacks) {
    const int64_t features = 2 * dual.tree.nodes;
    std::vector<double> gains(features), best(features);
    for (int64_t i = 0; i < dual.records; i++) {
        gradient(dual, i, outputs + i * features, scale, gains.data());
        slacks[i] = max_product(dual.tree, gains.data(), best.data());
    }
}

// Splits the records, in a given order, into groups of those much like the group's first. Reorders
// them group by group, and returns the groups' ends.
inline std::vector<int64_t> group_alike(const Dual& dual, int64_t* order, double least_cosine,
                                        int64_t largest) {
    const int64_t records = dual.records;
    std::vector<double> norms(records);
    for (int64_t i = 0; i < records; i++)
        norms[i] = std::sqrt(std::max(dual.matrix[i * records + i], 0.0));
    std::vector<int64_t> ends, grouped;
    std::vector<uint8_t> taken(records);
    std::vector<std::pair<double, int64_t>> alike;
    for (int64_t place = 0; place < records; place++) {
        const int64_t first = order[place];
        if (taken[first]) continue;
        const double *row = dual.matrix + first * records, least = least_cosine * norms[first];
        taken[first] = 1, alike.clear(), grouped.push_back(first);
        for (int64_t i = 0; i < records; i++)
            if (!taken[i] & (row[i] > least * norms[i]) & (norms[i] > 0))
                alike.push_back({-row[i] / norms[i], i});
        std::sort(alike.begin(), alike.end());
        alike.resize(std::min<size_t>(alike.size(), largest - 1));
        for (const auto& [_, i] : alike) taken[i] = 1, grouped.push_back(i);
        ends.push_back(int64_t(grouped.size()));
    }
    std::copy(grouped.begin(), grouped.end(), order);
    return ends;
}

struct Effort {
    double least_slope;  // of a step
    double least_rise;   // a visit, for a group to have another pass
    int most_passes;
};

// Improves the members group by group, and returns the dual's rise. Records that are much alike undo
// each other's steps, so a group has many passes, in which only its own outputs are kept up to date.
SKCLI_INLINE double ascend_groups(const Dual& dual, const int64_t* members, const int64_t* ends,
                                  int64_t groups, const Effort& effort, double* changes) {
    const int64_t nodes = dual.tree.nodes, features = 2 * nodes, count = ends[groups - 1];
    // Features × members, as `changes` is: the outputs' growth since the start.
    std::vector<double> growth(features * count);
    // A group's outputs, features × members, and its own part of the matrix.
    std::vector<double> outputs, alike;
    std::vector<double> row(count), gains(features), own_outputs(features), before, steps(features);
    std::vector<int64_t> stepped(features), order;
    std::minstd_rand random;
    Ascent ascent(dual.tree);
    double total = 0;
    for (int64_t group = 0, start = 0; group < groups; start = ends[group++]) {
        const int64_t end = ends[group], size = end - start, *own_members = members + start;
        // Odd, so that a member's column does not fall into a few sets of the cache.
        const int64_t stride = size | 1;
        outputs.resize(features * stride), alike.resize(size * size);
        before.resize(size * features), order.resize(size);
        for (int64_t m = 0; m < size; m++) {
            const int64_t at = own_members[m] * features;
            std::copy_n(dual.coefficients + at, features, &before[m * features]);
            for (int64_t f = 0; f < features; f++)
                outputs[f * stride + m] = dual.outputs[at + f] + growth[f * count + start + m];
            for (int64_t other = 0; other < size; other++)
                alike[m * size + other] = dual.matrix[own_members[m] * dual.records + own_members[other]];
            order[m] = m;
        }
        for (int pass = 0; pass < effort.most_passes; pass++) {
            // A fixed order converges more slowly. std::shuffle would differ between libraries.
            for (int64_t m = 1; m < size; m++) std::swap(order[m], order[random() % (m + 1)]);
            double rise = 0;
            for (const int64_t m : order) {
                const int64_t i = own_members[m];
                const double* __restrict similarities = &alike[m * size];
                const double* signs = dual.signs + features * dual.labels[i];
                double *mass = dual.marginals + 4 * nodes * i, *own = dual.coefficients + features * i;
                for (int64_t f = 0; f < features; f++) own_outputs[f] = outputs[f * stride + m];
                gradient(dual, i, own_outputs.data(), 1, gains.data());
                const double risen = ascent.sweep(mass, gains.data(), similarities[m], effort.least_slope);
                if (risen == 0) continue;
                rise += risen;
                int64_t changed = 0;
                for (int64_t f = 0; f < features; f++) {
                    const double* pairs = mass + 4 * (f / 2);
                    const double now = signs[f] * (pairs[1] + pairs[2 + (f % 2 == 0)]);
                    stepped[changed] = f, steps[changed] = now - own[f];
                    changed += now != own[f], own[f] = now;
                }
                for (int64_t k = 0; k < changed; k++) {
                    double* __restrict sums = &outputs[stepped[k] * stride];
                    const double step = steps[k];
                    for (int64_t other = 0; other < size; other++) sums[other] += similarities[other] * step;
                }
            }
            total += rise;
            if (rise <= effort.least_rise * size) break;
        }
        for (int64_t m = start; m < end; m++) {
            const int64_t i = members[m];
            for (int64_t later = end; later < count; later++)
                row[later] = dual.matrix[i * dual.records + members[later]];
            for (int64_t f = 0; f < features; f++) {
                const double change =
                    dual.coefficients[i * features + f] - before[(m - start) * features + f];
                if (change == 0) continue;
                changes[f * count + m] = change;
                double* sums = &growth[f * count];
                for (int64_t later = end; later < count; later++) sums[later] += change * row[later];
            }
        }
    }
    return total;
}

inline double ascend(const Dual& dual, const int64_t* members, const int64_t* ends, int64_t groups,
                     const Effort& effort) {
    const int64_t features = 2 * dual.tree.nodes, count = ends[groups - 1];
    std::vector<double> changes(features * count);
    const double rise = simd::at_level<32>(dual.level, SKCLI_FOR_LEVEL(Level) {
        return ascend_groups(dual, members, ends, groups, effort, changes.data());
    });
    spread({dual.matrix, dual.records, features, members, count, changes.data(), dual.outputs},
           dual.level);
    return rise;
}

}  // namespace mmcrf
