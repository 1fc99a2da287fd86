// One step of the product-graph recurrence, between one row graph and many column nodes:
//
//     new[b][a] = sum of old[b'][a'] over arcs b -> b' and a -> a' of one kind.
//
// A sum over b' runs along rows of `old`, and a sum over a' across them. So four column nodes
// with the same kinds of arcs go together, and a 4 x 4 transpose lies between the two sums.
#pragma once

#include <cstdint>

#include "simd/levels.h"

typedef double Quad __attribute__((vector_size(32), aligned(8), may_alias));

// Where the column nodes of one label lie in a table. Slot s starts at base + s * width.
struct WalkGroup {
    int64_t old_base, new_base, width;
};

struct WalkStep {
    // For each four slots: their group, the length of the rest, their four slots of the last step,
    // and then runs of: a kind, its targets' group, a number of arcs, four target slots an arc.
    const int32_t* program;
    int64_t quads;
    const WalkGroup* groups;
    // The row graph's arcs of kind k are the pairs of lanes from kind_spans[2k] to [2k + 1].
    const int32_t *kind_spans, *row_arcs;
    const double *old_table, *old_sums;
    double *new_table, *new_sums;
    double *gathered, *spread;  // Scratch, four numbers for each lane.
    // A slot's sum gains these times its sum of new, of new * old and of new * new.
    double plain_weight, cross_weight, square_weight;
};

static SKCLI_INLINE void walk_transpose(const Quad* in, Quad* out) {
    const Quad a = {in[0][0], in[1][0], in[0][2], in[1][2]};
    const Quad b = {in[0][1], in[1][1], in[0][3], in[1][3]};
    const Quad c = {in[2][0], in[3][0], in[2][2], in[3][2]};
    const Quad d = {in[2][1], in[3][1], in[2][3], in[3][3]};
    out[0] = Quad{a[0], a[1], c[0], c[1]};
    out[1] = Quad{b[0], b[1], d[0], d[1]};
    out[2] = Quad{a[2], a[3], c[2], c[3]};
    out[3] = Quad{b[2], b[3], d[2], d[3]};
}

static SKCLI_INLINE void walk_add_run(const WalkStep& step, const int32_t* run) {
    const int32_t first = step.kind_spans[2 * run[0]], stop = step.kind_spans[2 * run[0] + 1];
    if (first == stop) return;
    const WalkGroup from = step.groups[run[1]];
    const double* old = step.old_table;
    Quad *gathered = (Quad*)step.gathered, *spread = (Quad*)step.spread;
    const int32_t *end = run + 3 + 4 * int64_t{run[2]}, *arcs = step.row_arcs;
    for (int64_t lane = 0; lane < from.width; lane += 4) {
        Quad sums[4] = {};
        for (const int32_t* slots = run + 3; slots != end; slots += 4)
            for (int b = 0; b < 4; ++b)
                sums[b] += *(const Quad*)(old + (from.old_base + slots[b] * from.width + lane));
        walk_transpose(sums, gathered + lane);
    }
    for (int64_t arc = first; arc < stop; ++arc) spread[arcs[2 * arc]] += gathered[arcs[2 * arc + 1]];
}

// `spread` must be zero on entry, and is on exit.
static SKCLI_INLINE void walk_step_loop(const WalkStep step) {
    const int32_t* next = step.program;
    Quad* spread = (Quad*)step.spread;
    for (int64_t slot = 0; slot < 4 * step.quads; slot += 4) {
        const WalkGroup group = step.groups[next[0]];
        const int32_t* parents = next + 2;
        next = parents + next[1];
        Quad gains[4] = {}, turned[4] = {};
        if (group.width)
            for (const int32_t* run = parents + 4; run != next; run += 3 + 4 * int64_t{run[2]})
                walk_add_run(step, run);
        for (int64_t lane = 0; lane < group.width; lane += 4) {
            walk_transpose(spread + lane, turned);
            for (int b = 0; b < 4; ++b) {
                const int64_t was = group.old_base + parents[b] * group.width + lane;
                const Quad old = *(const Quad*)(step.old_table + was);
                *(Quad*)(step.new_table + (group.new_base + (slot + b) * group.width + lane)) = turned[b];
                gains[b] += turned[b] * (step.plain_weight + step.cross_weight * old +
                                         step.square_weight * turned[b]);
                spread[lane + b] = Quad{};
            }
        }
        walk_transpose(gains, turned);
        const double* sums = step.old_sums;
        *(Quad*)(step.new_sums + slot) =
            Quad{sums[parents[0]], sums[parents[1]], sums[parents[2]], sums[parents[3]]} +
            ((turned[0] + turned[1]) + (turned[2] + turned[3]));
    }
}

static void walk_step(const WalkStep& step, int level) {
    simd::at_level<32>(level, SKCLI_FOR_LEVEL(Level) { walk_step_loop(step); });
}
