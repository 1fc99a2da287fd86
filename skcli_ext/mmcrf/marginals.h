// One record's part of the marginal dual (Rousu et al. 2006).
//
// A labelling is written as its wrong nodes: the state of a node is 1 if its sign is not the true
// one. Node v's edge leads to its parent, and its four marginals are indexed by the two states.
// The root has no number, and is never wrong.
//
// A vector over features has each node's sign at 2v, and the product of its edge's signs at 2v + 1.
// With the nodes weighted by their degrees, these span the same space as four indicators an edge.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <vector>

namespace mmcrf {

// Nodes are in breadth-first order. The children of v are those from children[v] up to
// children[v + 1], and the root's come before children[0].
struct Tree {
    int64_t nodes;
    const int64_t* children;

    double degree(int64_t v) const { return double(1 + children[v + 1] - children[v]); }
};

// The greatest sum, over labellings, of the gains of the wrong nodes and of the edges with one wrong
// end. `best` is left with each subtree's greatest sum for either state of its top.
inline double max_product(const Tree& tree, const double* gains, double* best) {
    double total = 0;
    for (int64_t v = tree.nodes - 1; v >= 0; v--) {
        double right = 0, wrong = gains[2 * v];
        for (int64_t c = tree.children[v]; c < tree.children[v + 1]; c++) {
            right += std::max(best[2 * c], best[2 * c + 1] + gains[2 * c + 1]);
            wrong += std::max(best[2 * c] + gains[2 * c + 1], best[2 * c + 1]);
        }
        best[2 * v] = right, best[2 * v + 1] = wrong;
    }
    for (int64_t c = 0; c < tree.children[0]; c++)
        total += std::max(best[2 * c], best[2 * c + 1] + gains[2 * c + 1]);
    return total;
}

// Pairwise conditional gradient on the marginals themselves (Garber and Meshi 2016): mass goes from
// the worst labelling that has any to the best one. Each connected set of nodes on which the two
// differ has its own exact line search, so that one hard node does not hold back the others.
class Ascent {
  public:
    explicit Ascent(const Tree& tree) : tree(tree), subtrees(tree.nodes) {}

    // Takes the steps whose slope is above `least_slope`, and returns the dual's rise. `gains` is
    // the gradient, and is kept up to date.
    double sweep(double* record_marginals, double* record_gains, double self, double least_slope) {
        marginals = record_marginals, gains = record_gains, self_similarity = self;
        rise = 0;
        for (int64_t v = tree.nodes - 1; v >= 0; v--) {
            if (tree.children[v] == tree.children[v + 1] && settled_leaf(v, least_slope)) {
                pass_up(v, 0, gains[2 * v], 0, gains[2 * v]);
                continue;
            }
            refresh(v);
            for (int tries = 0; tries < MOST_STEPS && step_at(v, least_slope); tries++) continue;
        }
        return rise;
    }

  private:
    static constexpr int MOST_STEPS = 4;
    static constexpr double NEVER = std::numeric_limits<double>::infinity();

    // For each state of the parent: the extreme sums of a subtree with its edge, and the top's state
    // in them. `lead` is how much the best with the top in a state beats the worst in the other.
    struct Subtree {
        double best[2], worst[2], lead[2][2];
        uint8_t best_state[2], worst_state[2];
    };
    // An edge of a step, with the pairs of states that gain and lose mass.
    struct Change {
        int64_t node;
        int to, from;
    };

    const Tree tree;
    std::vector<Subtree> subtrees;
    std::vector<Change> changes;
    double *marginals = nullptr, *gains = nullptr, self_similarity = 0, rise = 0;

    bool settled_leaf(int64_t v, double least_slope) const {
        const double* mass = marginals + 4 * v;
        const double alone = gains[2 * v] + gains[2 * v + 1], along = gains[2 * v] - gains[2 * v + 1];
        return !(((mass[0] > 0) & (alone > least_slope)) | ((mass[1] > 0) & (-alone > least_slope)) |
                 ((mass[2] > 0) & (along > least_slope)) | ((mass[3] > 0) & (-along > least_slope)));
    }

    void pass_up(int64_t v, double best_right, double best_wrong, double worst_right,
                 double worst_wrong) {
        Subtree& own = subtrees[v];
        for (int parent = 0; parent < 2; parent++) {
            const double* mass = marginals + 4 * v + 2 * parent;
            const double right = parent ? gains[2 * v + 1] : 0, wrong = parent ? 0 : gains[2 * v + 1];
            const double high[2] = {best_right + right, best_wrong + wrong};
            const double low[2] = {mass[0] > 0 ? worst_right + right : NEVER,
                                   mass[1] > 0 ? worst_wrong + wrong : NEVER};
            own.best[parent] = std::max(high[0], high[1]);
            own.worst[parent] = std::min(low[0], low[1]);
            own.best_state[parent] = high[1] > high[0];
            own.worst_state[parent] = low[1] < low[0];
            own.lead[parent][0] = high[0] - low[1];
            own.lead[parent][1] = high[1] - low[0];
        }
    }

    void refresh(int64_t v) {
        double best[2] = {0, gains[2 * v]}, worst[2] = {0, gains[2 * v]};
        for (int64_t c = tree.children[v]; c < tree.children[v + 1]; c++)
            for (int state = 0; state < 2; state++)
                best[state] += subtrees[c].best[state], worst[state] += subtrees[c].worst[state];
        pass_up(v, best[0], best[1], worst[0], worst[1]);
    }

    static int node_change(const Change& change) { return (change.to & 1) - (change.from & 1); }
    static int edge_change(const Change& change) {
        return (change.to == 1 || change.to == 2) - (change.from == 1 || change.from == 2);
    }

    // The steepest step of those whose highest changed node is `top`.
    bool step_at(int64_t top, double least_slope) {
        const auto& lead = subtrees[top].lead;
        int pair = 0;
        for (int other = 1; other < 4; other++)
            if (lead[other >> 1][other & 1] > lead[pair >> 1][pair & 1]) pair = other;
        if (!(lead[pair >> 1][pair & 1] > least_slope)) return false;

        changes.assign(1, {top, pair, pair ^ 1});
        double slope = 0, curvature = 0, length = NEVER;
        for (size_t next = 0; next < changes.size(); next++) {
            const Change change = changes[next];
            const int64_t v = change.node;
            const int node = node_change(change), edge = edge_change(change);
            slope += node * gains[2 * v] + edge * gains[2 * v + 1];
            curvature += node * node * tree.degree(v) + edge * edge;
            length = std::min(length, marginals[4 * v + change.from]);
            if (!node) continue;
            const int to = change.to & 1, from = change.from & 1;
            for (int64_t c = tree.children[v]; c < tree.children[v + 1]; c++)
                changes.push_back({c, 2 * to + subtrees[c].best_state[to],
                                   2 * from + subtrees[c].worst_state[from]});
        }
        if (!(slope > 0 && length > 0)) return false;
        if (self_similarity > 0) length = std::min(length, slope / (curvature * self_similarity));
        rise += length * (slope - length * curvature * self_similarity / 2);

        for (auto change = changes.rbegin(); change != changes.rend(); ++change) {
            const int64_t v = change->node;
            double& left = marginals[4 * v + change->from];
            // What rounding leaves behind would cut the next step short.
            left = left - length > 1e-12 * length ? left - length : 0;
            marginals[4 * v + change->to] += length;
            gains[2 * v] -= length * self_similarity * tree.degree(v) * node_change(*change);
            gains[2 * v + 1] -= length * self_similarity * edge_change(*change);
            refresh(v);
        }
        return true;
    }
};

}  // namespace mmcrf
