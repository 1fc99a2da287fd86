"""Constructors and readers raise ValueError on arrays that do not fit together."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from skcli.runtime.arrays import Int32s, Int64s

#: n bits take n // 64 + 1 words, lowest bit first, and the rest are zero.
_Words = NDArray[np.uint64]

class BitVector:
    size: int
    ones: int
    def __init__(self, words: _Words, size: int) -> None: ...
    def rank(self, position: int) -> int:
        """The ones before a position."""

    def select(self, one: int) -> int:
        """The position of a one, counted from 0."""

class WaveletTree:
    size: int
    height: int
    def __init__(self, words: _Words, size: int, height: int) -> None: ...
    def rank(self, code: int, low: int, high: int, position: int) -> int:
        """The occurrences of a code in the segment [low, high) before a position."""

def transform(
    parents: Int32s, symbols: Int32s, height: int, max_length: int
) -> tuple[_Words, _Words, Int64s, Int32s]:
    """S_last, the planes of S_α, each depth's first row, and the trie's nodes by their numbers.

    Symbols must be below 2 ** (height - 1), and no node deeper than `max_length`.
    """

class Xbwt:
    labels: WaveletTree
    def __init__(
        self,
        last_words: _Words,
        plane_words: _Words,
        segments: Int64s,
        height: int,
        symbol_count: int,
    ) -> None: ...
    def find(self, symbols: Iterable[int]) -> int:
        """The number of a label string, or -1."""

    def traverse(self, max_length: int) -> tuple[Int32s, Int32s]:
        """The parent and last symbol of every string up to a length, by number."""

class PostingsWriter:
    """Give `add` all the graphs to measure the lists, call `lay_out`, and give it them again."""

    def add(self, lengths: Int32s, strings: Int32s, counts: Int32s) -> None: ...
    def lay_out(self, order: Int32s) -> tuple[NDArray[np.uint8], _Words]:
        """The bytes, still to be filled, and the lists' ends, with the strings in this order."""

class Postings:
    def __init__(
        self, data: NDArray[np.uint8], end_words: _Words, lists: int, graph_count: int
    ) -> None: ...
    def of_path(self, path: int) -> Int64s:
        """Rows of graph and count."""

    def totals(self, paths: int) -> tuple[Int64s, Int64s]:
        """For each of the first paths, its occurrences and the number of graphs that have it."""

    def by_graph(self, paths: int) -> tuple[Int64s, Int32s, Int32s]:
        """The first paths' counts as each graph's offset, paths and counts."""
