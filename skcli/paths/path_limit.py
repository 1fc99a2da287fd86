"""Refuses graphs with too many paths before they are enumerated."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from skcli.errors import SkcliError, quoted
from skcli.runtime.arrays import Floats
from skcli_ext.graphs.paths import PathCounter

DEFAULT_MAX_PATHS = 50_000_000

# A few random descents find the graphs that might come near the limit, and many measure those.
_FEW_PROBES, _MANY_PROBES = 8, 2048
_SUSPECT_SHARE, _MOST_SUSPECTS = 1e-3, 256
_MOST_COUNTED = 3


@dataclass(frozen=True)
class Search:
    """What to enumerate."""

    max_length: int
    #: The most paths or walks of one graph.
    limit: int = DEFAULT_MAX_PATHS
    walks: bool = False
    #: How the user sets the length.
    length_flag: str = "--max-length"


class PathGuard:
    """Estimates only pick the graphs to count, so none within the limit is ever refused.

    One that they miss is refused when its enumeration passes the limit.
    """

    def __init__(self, counter: PathCounter, ids: Sequence[str], search: Search) -> None:
        self._counter, self._ids, self._search = counter, ids, search
        self._max_length, self._limit = search.max_length, search.limit

    def checked_estimates(self, records: range) -> Floats:
        """About how many paths each graph has."""
        totals = self._estimates(records)[:, -1]
        for position in np.argsort(-totals, kind="stable")[:_MOST_COUNTED].tolist():
            graph = records[position]
            if totals[position] > self._limit and not self._counter.fits(graph, self._max_length):
                raise self.refusal(graph, records)
        return totals.copy()

    def refusal(self, graph: int, records: range) -> SkcliError:
        estimates = self._estimates(records)
        # With a margin, so that the advice also holds for graphs that were estimated low.
        within = int(np.count_nonzero(estimates.max(axis=0) <= 0.7 * self._limit))
        length = max(min(within, self._max_length) - 1, 0)
        while length >= 0 and not self._counter.fits(graph, length):
            length -= 1
        estimate = estimates[graph - records.start, -1]
        amount = f"about {estimate:.0e}" if estimate > 2 * self._limit else "too many"
        remedies = [f"{self._search.length_flag} {length}"] * (length >= 0)
        remedies += ["a higher --max-paths"] * (not self._search.walks)
        noun, advice = "walks" if self._search.walks else "paths", f"Use {', or '.join(remedies)}."
        return SkcliError(
            f"graph {quoted(self._ids[graph])} has {amount} {noun} of length up to "
            f"{self._max_length}, and the limit for one graph is {self._limit:,}. {advice}"
        )

    def _estimates(self, records: range) -> Floats:
        """Each graph's number of paths up to each length."""
        chosen = np.arange(records.start, records.stop, dtype=np.int64)
        estimates = self._counter.estimate(chosen, _FEW_PROBES)
        totals = estimates.sum(axis=1)
        suspects = np.argsort(-totals, kind="stable")[:_MOST_SUSPECTS]
        suspects = suspects[totals[suspects] > _SUSPECT_SHARE * self._limit]
        estimates[suspects] = self._counter.estimate(chosen[suspects], _MANY_PROBES)
        return np.cumsum(estimates, axis=1, out=estimates)
