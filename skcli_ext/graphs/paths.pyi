import numpy as np
from numpy.typing import NDArray

from skcli.records.graphs import Graphs
from skcli.runtime.arrays import Floats, Int32s, Int64s

class StringTable:
    """Numbers label strings in the order in which they come."""

    def __len__(self) -> int: ...
    def trie(self) -> tuple[Int32s, Int32s]:
        """Each string's parent, which comes before it or is -1, and its last symbol."""

    def graft(self, parents: Int32s, symbols: Int32s) -> Int32s:
        """Add another trie's strings, and return their numbers here."""

class PathCounter:
    """A path's string is its first node's label, then its arcs' labels. Thread-safe."""

    def __init__(
        self, graphs: Graphs, max_length: int, limit: int, walks: bool = False
    ) -> None: ...
    def count(
        self, first: int, stop: int, budget: int
    ) -> tuple[tuple[Int32s, Int32s], tuple[Int32s, Int32s, Int32s]]:
        """A trie; and each graph's number of distinct strings in it, those, and their counts.

        Stops once `budget` paths are found, or before a graph with more paths than the limit.
        """

    def fits(self, graph: int, length: int) -> bool:
        """Whether the graph's paths up to this length are within the limit, by counting them."""

    def estimate(self, chosen: Int64s, probes: int) -> Floats:
        """An unbiased estimate of each chosen graph's number of paths of each length."""

def sum_along_strings(parents: Int32s, symbols: Int32s, of: NDArray[np.uint8]) -> Int32s:
    """For each string of a trie, the sum of `of[symbol]` over its symbols."""
