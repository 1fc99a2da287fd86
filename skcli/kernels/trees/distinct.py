"""The distinct subtrees of some forests, each stored once."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from skcli.errors import SkcliError
from skcli.kernels.feature_counts import FeatureCounts, count_occurrences
from skcli.kernels.trees.forests import Forests, label_and_level
from skcli.runtime.arrays import Floats, Int32s, Int64s
from skcli_ext.trees.subtrees import intern

# Names repeat their children's, so those of a deep tree grow with the square of its size.
MAX_NAMED_NODES = 10**8
_NEEDS_QUOTES = re.compile(r"[\s()]|^['\"]")


def subtree_weights(sizes: Int32s, decay: float) -> Floats | None:
    """λ^nodes, or None if all are 1. What underflows is negligible beside the shared leaves' λ."""
    with np.errstate(under="ignore"):
        return None if decay == 1 else decay ** sizes.astype(np.float64)


@dataclass(frozen=True)
class DistinctSubtrees:
    """Subtrees are numbered with children before their parents."""

    of_node: Int32s
    marks: Int64s
    sizes: Int32s
    child_offsets: Int64s
    children: Int32s

    @classmethod
    def of(cls, forests: Forests, unordered: bool = False) -> "DistinctSubtrees":
        return cls(*intern(forests.marks, forests.arities, unordered))

    def __len__(self) -> int:
        return len(self.marks)

    def counts(self, forests: Forests, decay: float) -> FeatureCounts:
        counts = count_occurrences(forests.offsets, self.of_node, len(self))
        return replace(counts, weights=subtree_weights(self.sizes, decay))

    def spell(self, label_names: Sequence[str], unordered: bool) -> list[str]:
        """Each in bracket notation, after its level of coarsening if that is not 0."""
        total = int(self.sizes.sum(dtype=np.int64))
        if total > MAX_NAMED_NODES:
            raise SkcliError(
                f"the subtrees' names would spell {total:,} nodes, and the limit is "
                f"{MAX_NAMED_NODES:,}. Use skcli kernel, which needs no names."
            )
        labels = [repr(name) if _NEEDS_QUOTES.search(name) else name for name in label_names] + [""]
        offsets, children = self.child_offsets.tolist(), self.children.tolist()
        spelt: list[str] = []
        names = []
        for number, mark in enumerate(self.marks.tolist()):
            label, level = label_and_level(mark)
            parts = [spelt[child] for child in children[offsets[number] : offsets[number + 1]]]
            spelt.append(f"({' '.join([labels[label], *(sorted(parts) if unordered else parts)])})")
            names.append(f"{level}:{spelt[-1]}" if level else spelt[-1])
        return names
