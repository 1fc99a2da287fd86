"""Counts the label strings of graphs' paths or walks."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from skcli.errors import SkcliError, quoted
from skcli.paths.path_limit import PathGuard, Search
from skcli.paths.spelling import Step
from skcli.paths.strings import StringCounts, StringTrie
from skcli.records.graphs import Graphs
from skcli.runtime.arrays import Floats, Int32s, offsets_of
from skcli.runtime.budget import Allowance, Budget
from skcli.runtime.partition import parts
from skcli.runtime.progress import Progress
from skcli.runtime.resources import readable_size
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.graphs.paths import PathCounter, StringTable

#: Some graphs' numbers of distinct strings, then those strings and their counts.
Batch = tuple[Int32s, Int32s, Int32s]

_STRING_BYTES, _COUNT_BYTES = 48, 24
# Small enough that Ctrl-C is heard at once, and that a batch is small beside the whole.
_BATCH_PATHS = 2**20


class StringCounter:
    """Counts any of a collection's graphs into one trie.

    Each batch is counted into a trie of its own, which fits the cache and needs no lock. Those
    join the whole in the graphs' order, so a string's number does not depend on the threads.
    """

    def __init__(
        self,
        graphs: Graphs,
        ids: Sequence[str],
        search: Search,
        memory: int,
        threads: int = 1,
        budget: Budget | None = None,
    ) -> None:
        spelt, self._steps = _with_steps_as_labels(graphs)
        self._counter = PathCounter(spelt, search.max_length, search.limit, search.walks)
        self._guard, self._strings = PathGuard(self._counter, ids, search), StringTable()
        self._ids, self._search = ids, search
        self._memory, self._threads = Allowance(memory, budget), threads
        self._kept: list[Batch] = []
        self._kept_counts = 0

    def trie(self) -> StringTrie:
        return StringTrie(*self._strings.trie(), list(self._steps))

    def batches(self, records: range) -> Iterator[Batch]:
        estimates = self._guard.checked_estimates(records)
        with Progress("walks" if self._search.walks else "paths", estimates.sum()) as progress:
            done = 0
            for batch in self._batches(records, estimates):
                progress.advance(estimates[done : done + len(batch[0])].sum())
                done += len(batch[0])
                self._check_memory(records[done - 1], progress.share)
                yield batch

    def _batches(self, records: range, estimates: Floats) -> Iterator[Batch]:
        pending = [records[part.start : part.stop] for part in parts(estimates, _BATCH_PATHS)]
        # At worst, every path that a thread finds spells a new string.
        most = max(_BATCH_PATHS, min(estimates.max(initial=0), self._search.limit))
        threads = max(1, min(self._threads, int(self._memory.bytes / _STRING_BYTES / most)))
        while pending:
            wave, pending = pending[:threads], pending[threads:]
            for part, counted in zip(
                wave, ThreadPool(len(wave)).map(self._count, wave), strict=True
            ):
                trie, (lengths, strings, counts) = counted
                if not len(lengths):
                    raise self._guard.refusal(part.start, records)
                strings = self._strings.graft(*trie)[strings]
                yield lengths, strings, counts
                if len(lengths) < len(part):
                    # The estimates were far too low. Start over from the next graph.
                    pending = [part[len(lengths) :], *wave[wave.index(part) + 1 :], *pending]
                    break

    def _count(self, records: range) -> tuple[tuple[Int32s, Int32s], Batch]:
        return self._counter.count(records.start, records.stop, 4 * _BATCH_PATHS)

    def keep(self, records: range) -> None:
        """Count the next graphs for `counts`."""
        for batch in self.batches(records):
            self._kept.append(batch)
            self._kept_counts += len(batch[1])

    def keep_counted(self, known: StringCounts) -> None:
        """Take the next graphs' counts from elsewhere."""
        codes = [self._steps.setdefault(step, len(self._steps)) for step in known.trie.steps]
        symbols = np.array(codes, dtype=np.int32)[known.trie.symbols]
        strings = self._strings.graft(known.trie.parents, symbols)[known.strings]
        self._kept.append((np.diff(known.offsets).astype(np.int32), strings, known.counts))

    def counts(self) -> StringCounts:
        nothing = np.zeros(0, dtype=np.int32)
        batches, self._kept = [(nothing, nothing, nothing), *self._kept], []
        lengths, strings, counts = map(np.concatenate, zip(*batches, strict=True))
        return StringCounts(self.trie(), offsets_of(lengths), strings, counts)

    def _check_memory(self, last: int, share_done: float) -> None:
        needed = _STRING_BYTES * len(self._strings) + _COUNT_BYTES * self._kept_counts
        if needed > self._memory.bytes:
            whole = needed / max(share_done, 1e-6)
            raise SkcliError(
                f"the {len(self._strings):,} label strings of the graphs up to "
                f"{quoted(self._ids[last])} already fill {readable_size(self._memory.bytes)}, and "
                f"all need about {readable_size(whole)}. Lower {self._search.length_flag} from "
                f"{self._search.max_length}, or use {self._memory.flag_for(whole)}."
            )


def _with_steps_as_labels(graphs: Graphs) -> tuple[Graphs, dict[Step, int]]:
    """Each arc's label becomes its step's symbol. A node's label already is its own."""
    node_kinds = len(graphs.node_names)
    pairs = graphs.arc_labels.astype(np.int64) * node_kinds + graphs.node_labels[graphs.targets]
    distinct, symbols = np.unique(pairs, return_inverse=True)
    steps: list[Step] = [(None, name) for name in graphs.node_names]
    for pair in distinct.tolist():
        steps.append((graphs.edge_names[pair // node_kinds], graphs.node_names[pair % node_kinds]))
    spelt = replace(graphs, arc_labels=(node_kinds + symbols).astype(np.int32))
    return spelt, {step: symbol for symbol, step in enumerate(steps)}
