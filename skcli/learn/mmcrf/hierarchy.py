"""The tree that labels such as 1.14.13 are branches of."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from skcli.errors import SkcliError, quoted, warn
from skcli.runtime.arrays import Floats, Int64s

Branch = tuple[str, ...]

_UNASSIGNED = ("-", "")


def branches_of(classes: Sequence[str], separator: str) -> list[Branch]:
    """Each label's levels, without the unassigned ones that end 1.2.-.-."""
    label_of: dict[Branch, str] = {}
    for label in classes:
        levels = [level.strip() for level in label.split(separator)] if separator else [label]
        while levels and levels[-1] in _UNASSIGNED:
            levels.pop()
        if any(level in _UNASSIGNED for level in levels):
            raise SkcliError(
                f"the label {quoted(label)} skips a level, so it is no branch of a tree. Name "
                "that level, or end the label there."
            )
        if (first := label_of.setdefault(tuple(levels), label)) != label:
            raise SkcliError(
                f"the labels {quoted(first)} and {quoted(label)} are the same branch. Spell them "
                "alike."
            )
    return list(label_of)


def checked_branches(classes: Sequence[str], separator: str) -> list[Branch]:
    """The same, with a warning if the tree is flat."""
    branches = branches_of(classes, separator)
    if max(map(len, branches)) < 2:
        warn(
            f"no label has several levels divided by {quoted(separator)}, so MMCRF has no "
            "hierarchy to use. If something else divides them, give --level-separator."
        )
    return branches


@dataclass(frozen=True)
class Hierarchy:
    """Nodes are in breadth-first order, without the root, which every label has."""

    #: The children of node v are those from children[v] up to children[v + 1].
    children: Int64s
    #: Classes × features: each node's sign, then its product with its parent's.
    signs: Floats
    #: The same for the labelling that has the root alone.
    root_signs: Floats

    @classmethod
    def of(cls, branches: Sequence[Branch]) -> "Hierarchy":
        nodes = sorted(nodes_of(branches), key=lambda node: (len(node), node))
        number = {node: place for place, node in enumerate(nodes)}
        parents = np.array([number.get(node[:-1], -1) for node in nodes])
        # The last column is the root, and the last row its labelling.
        held = np.full((len(branches) + 1, len(nodes) + 1), -1.0)
        held[:, -1] = 1
        for row, branch in enumerate(branches):
            held[row, [number[node] for node in nodes_of([branch])]] = 1
        signs = np.empty((len(held), 2 * len(nodes)))
        signs[:, ::2], signs[:, 1::2] = held[:, :-1], held[:, :-1] * held[:, parents]
        return cls(np.searchsorted(parents, np.arange(len(nodes) + 1)), signs[:-1], signs[-1])

    @property
    def weights(self) -> Floats:
        """Of the features in an inner product: a node's degree, and 1 for an edge."""
        weights = np.ones(len(self.root_signs))
        weights[::2] += np.diff(self.children)
        return weights

    @property
    def class_weights(self) -> Floats:
        """Features × classes: what turns outputs into F(x, branch) − F(x, root alone)."""
        return ((self.signs - self.root_signs) * self.weights / 2).T


def nodes_of(branches: Sequence[Branch]) -> set[Branch]:
    return {branch[: depth + 1] for branch in branches for depth in range(len(branch))}


def ancestors_of(branches: Sequence[Branch]) -> list[Int64s]:
    """For each level, a number for each branch as far as that level, or as far as it goes."""
    levels = []
    for depth in range(1, max(map(len, branches)) + 1):
        seen: dict[Branch, int] = {}
        levels.append(np.array([seen.setdefault(one[:depth], len(seen)) for one in branches]))
    return levels
