"""MMCRF as Rousu et al. (2006) define it, with one constraint for every labelling."""

from itertools import product

import numpy as np
from scipy.optimize import minimize


class Problem:
    """`branches` are tuples of levels, and `points` explicit feature vectors."""

    def __init__(self, points, branches):
        self.points, self.branches = np.asarray(points, float), branches
        self.nodes = sorted({b[:depth] for b in branches for depth in range(1, len(b) + 1)})

    def indicators(self, held):
        """Four for each edge. The root is always held."""
        pairs = np.zeros((len(self.nodes), 2, 2))
        for edge, node in enumerate(self.nodes):
            pairs[edge, int(len(node) == 1 or node[:-1] in held), int(node in held)] = 1
        return pairs.ravel()

    def held_by(self, branch):
        return {node for node in self.nodes if branch[: len(node)] == node}

    def solve(self, costs):
        """The least objective, and its weights as indicators × dimensions."""
        count, rows, losses = len(self.points), [], []
        for record, (point, branch) in enumerate(zip(self.points, self.branches, strict=True)):
            truth = self.held_by(branch)
            for chosen in product([False, True], repeat=len(self.nodes)):
                held = {node for node, taken in zip(self.nodes, chosen, strict=True) if taken}
                margin = np.outer(self.indicators(truth) - self.indicators(held), point)
                rows.append([*margin.ravel(), *np.eye(count)[record]])
                losses.append(len(truth ^ held))
        rows, losses = np.array(rows), np.array(losses)
        found = minimize(
            lambda x: x[:-count] @ x[:-count] / 2 + costs @ x[-count:],
            np.append(np.zeros(rows.shape[1] - count), np.full(count, len(self.nodes))),
            jac=lambda x: np.append(x[:-count], costs),
            constraints={"type": "ineq", "fun": lambda x: rows @ x - losses, "jac": lambda x: rows},
            method="SLSQP",
            options={"ftol": 1e-11, "maxiter": 1000},
        )
        assert (rows @ found.x - losses).min() > -1e-6
        return found.fun, found.x[:-count].reshape(-1, self.points.shape[1])

    def scores(self, weights, points, branches):
        """F(x, branch) - F(x, root alone)."""
        changes = [self.indicators(self.held_by(b)) - self.indicators(set()) for b in branches]
        return points @ weights.T @ np.transpose(changes)


def greatest_gain(parents, node_gains, edge_gains):
    """Over every set of nodes. A parent of -1 is the root, which is in no set."""
    return max(
        sum(
            node_gains[v] * chosen[v] + edge_gains[v] * (chosen[v] != (p >= 0 and chosen[p]))
            for v, p in enumerate(parents)
        )
        for chosen in product([False, True], repeat=len(parents))
    )
