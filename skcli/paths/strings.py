"""Label strings in a trie, and their counts in graphs."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from skcli.paths.spelling import Step, spell_step
from skcli.runtime.arrays import Floats, Int32s, Int64s
from skcli_ext.graphs.paths import sum_along_strings

MAX_LENGTH = 255


@dataclass(frozen=True)
class StringTrie:
    """String i is string `parents[i]`, or nothing for -1, followed by `steps[symbols[i]]`."""

    parents: Int32s
    symbols: Int32s
    steps: Sequence[Step]

    def __len__(self) -> int:
        return len(self.parents)

    def edges(self, names: Sequence[str] | None = None) -> Int32s:
        """Each string's number of edges, or of those with the given labels."""
        chosen = [edge is not None and (names is None or edge in names) for edge, _ in self.steps]
        return sum_along_strings(self.parents, self.symbols, np.array(chosen, dtype=np.uint8))

    def weights(self, decay: float) -> Floats:
        """The decay to the power of each string's length."""
        return np.array([decay**length for length in range(MAX_LENGTH + 1)])[self.edges()]

    def names(self, chosen: Iterable[int]) -> list[str]:
        """Quickest in ascending order, where a name is mostly its parent's and one more step."""
        words = [spell_step(step) for step in self.steps]
        parents, symbols = self.parents.data, self.symbols.data
        known: dict[int, str] = {}
        for string in chosen:
            backwards, above = [words[symbols[string]]], parents[string]
            while above >= 0 and above not in known:
                backwards.append(words[symbols[above]])
                above = parents[above]
            known[string] = " ".join(
                [known[above], *backwards[::-1]] if above >= 0 else backwards[::-1]
            )
        return list(known.values())


@dataclass(frozen=True)
class StringCounts:
    """How often each graph spells each string."""

    trie: StringTrie
    offsets: Int64s
    strings: Int32s
    counts: Int32s
