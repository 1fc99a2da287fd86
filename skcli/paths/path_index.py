"""An XBWT of all the paths' label strings, with each string's count in each graph."""

import contextlib
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import NDArray

from skcli.errors import InputError, UsageError
from skcli.paths.spelling import Step
from skcli.paths.strings import MAX_LENGTH, StringCounts, StringTrie
from skcli.records.graphs import opposite
from skcli.runtime.arrays import Int64s
from skcli_ext.graphs.xbwt import Postings, Xbwt

ARRAY_TYPES = {
    "last": np.uint64,
    "labels": np.uint64,
    "segments": np.int64,
    "postings": np.uint8,
    "posting_ends": np.uint64,
}


def wavelet_height(steps: Sequence[Step]) -> int:
    """The bits of a symbol, and one for a leaf."""
    return max(len(steps) - 1, 0).bit_length() + 1


@dataclass(frozen=True)
class FrequentPath:
    path: str
    length: int
    count: int
    graphs: int


class PathIndex:
    """Raises InputError, at once or when they are reached, if the arrays do not fit together."""

    def __init__(
        self,
        name: str,
        arrays: Mapping[str, NDArray[Any]],
        steps: Sequence[Step],
        graph_count: int,
    ) -> None:
        self.name, self.arrays, self.steps, self.graph_count = name, arrays, steps, graph_count
        self._symbols = {step: symbol for symbol, step in enumerate(steps)}
        with self._damage_reported():
            for part, dtype in ARRAY_TYPES.items():
                array = arrays.get(part)
                if not isinstance(array, np.ndarray) or array.dtype != dtype or array.ndim != 1:
                    raise ValueError(f"its array {part} is missing or of the wrong type")
            self._segments = arrays["segments"]
            self.max_length = len(self._segments) - 2
            if len(self._symbols) != len(steps) or self.max_length > MAX_LENGTH:
                raise ValueError("its labels repeat, or its paths are too long")
            self._xbwt = Xbwt(
                arrays["last"], arrays["labels"], self._segments, wavelet_height(steps), len(steps)
            )
            self._postings = Postings(
                arrays["postings"], arrays["posting_ends"], len(self), graph_count
            )

    def __len__(self) -> int:
        """The number of distinct label strings."""
        return int(self._segments[-1])

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.name, self.arrays, self.steps, self.graph_count)

    def reversed_reactions(self) -> Self:
        steps = [(edge and opposite(edge), node) for edge, node in self.steps]
        return type(self)(self.name, self.arrays, steps, self.graph_count)

    def query(self, path: Sequence[Step]) -> Int64s:
        """Rows of graph and count, for the graphs that have the path: O(length · log σ + rows)."""
        self.check_length(len(path) - 1)
        number = self._xbwt.find([self._symbols.get(step, -1) for step in path])
        if number < 0:
            return np.zeros((0, 2), dtype=np.int64)
        with self._damage_reported():
            return self._postings.of_path(number)

    def counts(self, max_length: int) -> StringCounts:
        trie = self._trie(max_length)
        with self._damage_reported():
            return StringCounts(trie, *self._postings.by_graph(len(trie)))

    def most_frequent(
        self, top: int, min_length: int, max_length: int, by: Literal["count", "graphs"] = "count"
    ) -> list[FrequentPath]:
        """Ties go to the shorter path."""
        trie = self._trie(max_length)
        with self._damage_reported():
            counts, holders = self._postings.totals(len(trie))
        first = self._segments[min(min_length, max_length + 1)]
        scores = (counts if by == "count" else holders)[first:]
        least = np.partition(scores, -top)[-top] if 0 < top < len(scores) else 0
        contenders = np.flatnonzero(scores >= least)
        chosen = first + contenders[np.argsort(-scores[contenders], kind="stable")[:top]]
        lengths = np.searchsorted(self._segments, chosen, "right") - 1
        columns = (lengths.tolist(), counts[chosen].tolist(), holders[chosen].tolist())
        return list(map(FrequentPath, trie.names(chosen.tolist()), *columns))

    def check_length(self, length: int) -> None:
        if length > self.max_length:
            raise UsageError(
                f"{self.name} holds paths of length up to {self.max_length}, not {length}. Ask for "
                f"at most {self.max_length}, or build it again with a greater --max-length."
            )

    def _trie(self, max_length: int) -> StringTrie:
        self.check_length(max_length)
        with self._damage_reported():
            return StringTrie(*self._xbwt.traverse(max_length), self.steps)

    @contextlib.contextmanager
    def _damage_reported(self) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            raise InputError(self.name, f"is damaged: {error}. Build it again.") from error
