"""Where the windows of some sequences are, and how far apart they tend to be."""

from dataclasses import dataclass
from functools import cached_property
from math import comb

import numpy as np

from skcli.records.sequences import UNKNOWN, Sequences
from skcli.runtime.arrays import Floats, Int64s, offsets_of


@dataclass(frozen=True)
class Windows:
    """The runs of known symbols that hold a window, in order. No window spans two runs."""

    length: int
    #: Run r is `symbols[run_starts[r]:run_stops[r]]`.
    run_starts: Int64s
    run_stops: Int64s
    #: Record i has the runs `run_offsets[i]` to `run_offsets[i + 1]`.
    run_offsets: Int64s
    #: How many windows come before each run, and how many there are in all.
    before_run: Int64s

    @classmethod
    def of(cls, sequences: Sequences, length: int) -> "Windows":
        assert type(sequences) is Sequences, "tables of counts have no symbols"
        unknown = np.flatnonzero(sequences.symbols == UNKNOWN)
        starts = np.sort(np.concatenate([sequences.offsets[:-1], unknown + 1]))
        stops = np.sort(np.concatenate([sequences.offsets[1:], unknown]))
        long_enough = stops - starts >= length
        starts, stops = starts[long_enough], stops[long_enough]
        run_offsets = np.searchsorted(starts, sequences.offsets).astype(np.int64)
        return cls(length, starts, stops, run_offsets, offsets_of(stops - starts - length + 1))

    @cached_property
    def per_record(self) -> Int64s:
        return np.diff(self.before_run[self.run_offsets])

    def count(self, records: range) -> int:
        runs = self.runs(records)
        return int(self.before_run[runs.stop] - self.before_run[runs.start])

    def symbol_count(self, records: range) -> int:
        """How many symbols these records' windows cover."""
        runs = self.runs(records)
        return self.count(records) + (runs.stop - runs.start) * (self.length - 1)

    def runs(self, records: range) -> slice:
        return slice(int(self.run_offsets[records.start]), int(self.run_offsets[records.stop]))

    def table(self, records: range) -> Int64s:
        """Three rows with a column a run: its start, its windows, and its record's place."""
        runs = self.runs(records)
        counts = np.diff(self.run_offsets[records.start : records.stop + 1])
        windows = self.run_stops[runs] - self.run_starts[runs] - (self.length - 1)
        return np.stack(
            [self.run_starts[runs], windows, np.repeat(np.arange(len(records)), counts)]
        )

    def sample(self, sequences: Sequences, records: range, count: int) -> Int64s:
        """The symbols of up to `count` distinct windows, one a row. Always the same ones."""
        total = self.count(records)
        count = min(count, total)
        # One from each of `count` equal strata, placed by the golden ratio: unlike a random
        # generator's stream, this cannot change with the version of NumPy.
        edges = np.arange(count + 1) * total // max(count, 1)
        chosen = edges[:-1] + (np.arange(count) * 0.618033988749895 % 1 * np.diff(edges))
        numbers = chosen.astype(np.int64) + self.before_run[self.run_offsets[records.start]]
        runs = np.searchsorted(self.before_run, numbers, side="right") - 1
        starts = self.run_starts[runs] + numbers - self.before_run[runs]
        return sequences.symbols[starts[:, None] + np.arange(self.length)].astype(np.int64)


def sample_distances(sequences: Sequences, windows: Windows, records: range) -> Floats:
    """The share of pairs of windows at each distance, from the pairs between two samples."""
    length = windows.length
    # A long job can afford to look for rarer pairs.
    side = min(max(windows.count(records) // 1000, 128), 1024)
    sample = windows.sample(sequences, records, 2 * side)
    narrow = np.ascontiguousarray(sample.T, np.min_scalar_type(sample.max(initial=0)))
    ours, theirs = narrow[:, 0::2].copy(), narrow[:, 1::2].copy()
    distances = np.zeros((ours.shape[1], theirs.shape[1]), dtype=np.uint8)
    for position in range(length):
        distances += (ours[position, :, None] != theirs[position]).view(np.uint8)
    seen = np.bincount(distances.ravel(), minlength=length + 1).astype(np.float64)
    pairs = seen.sum()
    if not pairs:
        return np.eye(length + 1)[length]
    # Close pairs are too rare to be sampled: there, assume that positions are independent.
    differ = (seen * np.arange(length + 1)).sum() / (pairs * length)
    model = [comb(length, d) * differ**d * (1 - differ) ** (length - d) for d in range(length + 1)]
    return np.where(seen > 0, seen / pairs, np.minimum(model, 1 / pairs))


def window_starts(windows: Windows, records: range) -> Int64s:
    runs = windows.runs(records)
    before = windows.before_run[runs.start : runs.stop + 1]
    starts = np.repeat(windows.run_starts[runs] - before[:-1], np.diff(before))
    return starts + np.arange(before[0], before[-1])
