"""Negatives for peaks: intervals of the same length, GC and repeats (Ghandi et al. 2016)."""

import os
import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from numbers import Integral
from pathlib import Path
from typing import Any

import numpy as np

from skcli.errors import InputError, UsageError, counted, warn
from skcli.files.output import StrPath, check_output, text_output
from skcli.files.source import Source
from skcli.readers.format import ReadOptions
from skcli.readers.genome import Genome, open_genome
from skcli.readers.inputs import finish_stream
from skcli.readers.intervals import FORMAT, Interval, read_intervals
from skcli.readers.sequences import fasta
from skcli.runtime.arrays import Floats, Int64s, offsets_of
from skcli.runtime.progress import Progress

#: A match is close if its shares of GC and of repeats are both within this of its peak's.
CLOSE = 0.02
# Each round accepts matches within its limit. The first ones draw from the peaks' chromosomes.
_LIMITS = (CLOSE,) * 8 + (0.03, 0.04, 0.06, 0.1, 0.2)
_ROUNDS_WITHOUT_GAIN = 4
# One draw reads this many bases in scattered tiles, and tries this many places for some peaks.
_BASES_A_DRAW, _LEAST_TILE = 1 << 21, 1 << 11
_PEAKS_A_DRAW, _TRIES_A_DRAW, _MOST_TRIES = 1 << 10, 1 << 19, 1 << 14
_GC, _REPEAT, _UNKNOWN = range(3)
_KINDS = np.array(
    [[c in b"GCgc", c in b"acgt", c not in b"ACGTacgt"] for c in range(256)], dtype=np.uint8
).T
_OWN_START = re.compile(rb">background_1 |\S+\t\d+\t\d+\tbackground_1\n")


@dataclass(frozen=True, repr=False)
class Background:
    """In the order of the peaks. Positions count from 0, as in BED."""

    chrom: list[str]
    start: Int64s
    end: Int64s
    sequences: list[str]
    #: Intervals × 2: the shares of GC and of lower case, of each interval and of its peak.
    content: Floats
    peak_content: Floats

    def __len__(self) -> int:
        return len(self.chrom)

    def __repr__(self) -> str:
        return f"<skcli background: {self.summary()}>"

    @property
    def close(self) -> float:
        """The share of intervals that are within 2 points of their peaks, in GC and repeats."""
        return float(np.mean(np.abs(self.content - self.peak_content).max(axis=1) <= CLOSE + 1e-9))

    def summary(self) -> str:
        own, peaks = self.content.mean(axis=0), self.peak_content.mean(axis=0)
        return (
            f"{counted(len(self), 'interval')}, GC {own[0]:.1%} (peaks {peaks[0]:.1%}), repeats "
            f"{own[1]:.1%} (peaks {peaks[1]:.1%}), {self.close:.1%} within 2 points of both"
        )

    def save(self, output: StrPath | None) -> None:
        """As FASTA if the name ends like one, and otherwise as BED."""
        as_fasta = output is not None and Path(output).suffix.lower() in fasta.EXTENSIONS
        rows = zip(self.chrom, self.start.tolist(), self.end.tolist(), self.sequences, strict=True)
        with text_output(output) as stream:
            for number, (chrom, start, end, text) in enumerate(rows, 1):
                stream.write(
                    f">background_{number} {chrom}:{start}-{end}\n{text}\n"
                    if as_fasta
                    else f"{chrom}\t{start}\t{end}\tbackground_{number}\n"
                )


def check_background_output(output: str, inputs: Sequence[str], force: bool) -> None:
    def is_own(path: Path) -> bool:
        with path.open("rb") as stream:
            return _OWN_START.match(stream.read(4096)) is not None

    if Path(output).suffix.lower() in (".gz", ".bgz", ".bz2", ".xz", ".zst"):
        raise UsageError(f"{output}: background writes plain BED or FASTA. Compress it afterwards.")
    check_output(output, inputs, force, is_own)


def background(
    peaks: StrPath,
    *,
    genome: StrPath,
    width: int | None = None,
    ratio: int = 1,
    exclude: StrPath | Sequence[StrPath] = (),
    seed: int = 0,
    skip_bad: bool = False,
) -> Background:
    """`ratio` matched intervals for each peak, as `skcli background` draws them.

    They hold no N, and overlap no peak, nothing in the BED files `exclude`, and not each other.
    """
    ReadOptions(width=width)
    for flag, value, least in (("ratio", ratio, 1), ("seed", seed, 0)):
        if not isinstance(value, Integral) or value < least:
            raise UsageError(f"--{flag} must be a whole number of at least {least}, not {value}.")
    with open_genome(genome) as opened:
        with Source(peaks, skip_bad) as source:
            given = list(read_intervals(source, opened, width is not None))
            finish_stream(source, FORMAT, len(given), None)
        wanted = [one.resized(width) for one in given]
        if ratio * sum(one.end - one.start for one in wanted) > sum(opened.lengths.values()):
            raise source.error(f"{opened.name} is too small for that many intervals.")
        sampler = _Sampler(opened, np.random.default_rng(seed))
        sampler.forbid(given + wanted)
        for file in [exclude] if isinstance(exclude, str | os.PathLike) else exclude:
            sampler.forbid(_excluded(file, opened))
        found = _matched(sampler, wanted, ratio, source.name)
    if found.close < 0.9:
        warn(
            f"only {found.close:.1%} of the intervals are within 2 points of their peaks' GC and "
            "repeats. A model may learn that difference."
        )
    if not found.content[:, _REPEAT].any() and not found.peak_content[:, _REPEAT].any():
        warn(f"{opened.name} has no lower case here to mark repeats, so they are not matched.")
    return found


def _excluded(file: StrPath, genome: Genome) -> list[Interval]:
    with Source(file) as source:
        return list(read_intervals(source, genome, False))


def _content(text: str) -> tuple[float, float]:
    counts = _KINDS @ np.bincount(np.frombuffer(text.encode(), np.uint8), minlength=256)
    known = max(1, len(text) - counts[_UNKNOWN])
    return counts[_GC] / known, counts[_REPEAT] / known


def _matched(sampler: "_Sampler", peaks: list[Interval], ratio: int, name: str) -> Background:
    genome = sampler.genome
    targets = np.repeat([_content(genome.fetch(p.chrom, p.start, p.end)) for p in peaks], ratio, 0)
    lengths = np.repeat([peak.end - peak.start for peak in peaks], ratio)
    places, own = np.full(len(lengths), -1), {peak.chrom for peak in peaks}

    def one_round(chroms: set[str], limit: float) -> int:
        left = np.flatnonzero(places < 0)
        left = left[np.argsort(lengths[left], kind="stable")]
        for first in range(0, len(left), _PEAKS_A_DRAW):
            some = left[first : first + _PEAKS_A_DRAW]
            places[some] = sampler.draw(chroms, lengths[some], targets[some], limit)
        gain = int(np.count_nonzero(places[left] >= 0))
        progress.advance(gain)
        return gain

    with Progress("matching", len(places)) as progress:
        for limit in _LIMITS:
            # A round that places a tenth of what is left is worth another at the same limit.
            while 10 * one_round(own, limit) > np.count_nonzero(places < 0):
                pass
        for chroms in (own, set(genome.lengths)):
            while any(one_round(chroms, 1) for _ in range(_ROUNDS_WITHOUT_GAIN)):
                pass
    if (missing := np.flatnonzero(places < 0)).size:
        raise InputError(
            name,
            f"found no room in {genome.name} for {len(missing):,} of {len(places):,} intervals, "
            "outside the peaks and without N. Try a smaller --ratio or --width.",
            peaks[missing[0] // ratio].line,
        )
    chroms_found, starts = sampler.located(places)
    ends = starts + lengths
    texts = list(map(genome.fetch, chroms_found, starts.tolist(), ends.tolist()))
    return Background(
        chroms_found, starts, ends, texts, np.array(list(map(_content, texts))), targets
    )


@dataclass
class _Sampler:
    """A place is a position along all the chromosomes, laid end to end."""

    genome: Genome
    random: np.random.Generator
    #: What is taken: starts in order, and the furthest end up to each. The first is a sentinel.
    _starts: Int64s = field(default_factory=lambda: np.array([-1]))
    _ends: Int64s = field(default_factory=lambda: np.array([-1]))

    def __post_init__(self) -> None:
        self._names = list(self.genome.lengths)
        self._offsets = offsets_of(list(self.genome.lengths.values()))

    def located(self, places: Int64s) -> tuple[list[str], Int64s]:
        numbers = self._offsets.searchsorted(places, "right") - 1
        return [self._names[at] for at in numbers], places - self._offsets[numbers]

    def forbid(self, intervals: list[Interval]) -> None:
        first, sizes = dict(zip(self._names, self._offsets, strict=False)), self.genome.lengths
        self._take(
            [first[one.chrom] + max(one.start, 0) for one in intervals],
            [first[one.chrom] + min(one.end, sizes[one.chrom]) for one in intervals],
        )

    def _take(self, starts: Any, ends: Any) -> None:
        starts = np.concatenate([self._starts, np.asarray(starts, np.int64)])
        order = np.argsort(starts, kind="stable")
        ends = np.concatenate([self._ends, np.asarray(ends, np.int64)])[order]
        self._starts, self._ends = starts[order], np.maximum.accumulate(ends)

    def draw(self, chroms: set[str], lengths: Int64s, targets: Floats, limit: float) -> Int64s:
        """For each length, the best of many random places, which is then taken; or -1."""
        tries = min(_MOST_TRIES, _TRIES_A_DRAW // len(lengths))
        size = max(_LEAST_TILE, 4 * int(lengths.max()))
        counts, edges, firsts = self._tiles(chroms, size)
        starts = self.random.integers(0, edges[-1], (len(lengths), tries))
        ends = np.minimum(starts + lengths[:, None], edges[-1])
        gc, repeats, unknown = (sums[ends] - sums[starts] for sums in counts)
        gaps = np.maximum(
            np.abs(gc / lengths[:, None] - targets[:, [_GC]]),
            np.abs(repeats / lengths[:, None] - targets[:, [_REPEAT]]),
        )
        gaps[unknown > 0] = np.inf
        rows = np.arange(len(lengths))
        best = gaps.argmin(axis=1)
        chosen = starts[rows, best]
        tiles = edges.searchsorted(chosen, "right") - 1
        places = np.where(
            gaps[rows, best] <= limit + 1e-9, chosen - edges[tiles] + firsts[tiles], -1
        )
        reached = 0
        for at in np.argsort(places, kind="stable").tolist():
            if places[at] < reached:
                places[at] = -1
            else:
                reached = places[at] + lengths[at]
        self._take(places[places >= 0], (places + lengths)[places >= 0])
        return places

    def _tiles(self, chroms: set[str], size: int) -> tuple[list[Any], Int64s, Int64s]:
        """Random tiles, each ended by N: their running counts, their edges in those, and places."""
        sizes, shift = np.diff(self._offsets), int(self.random.integers(size))
        wanted = np.array([name in chroms for name in self._names])
        before = offsets_of(np.where(wanted, (sizes + shift - 1) // size + 1, 0))
        count = min(int(before[-1]), max(4, _BASES_A_DRAW // size))
        picked = np.sort(self.random.choice(before[-1], count, replace=False))
        numbers = before.searchsorted(picked, "right") - 1
        starts = (picked - before[numbers]) * size - shift
        starts, ends = np.maximum(starts, 0), np.minimum(starts + size, sizes[numbers])
        spans = zip(numbers.tolist(), starts.tolist(), ends.tolist(), strict=True)
        text = "".join(self.genome.fetch(self._names[at], a, b) + "N" for at, a, b in spans)
        letters = np.frombuffer(text.encode(), np.uint8).copy()
        edges, firsts = offsets_of(ends - starts + 1), self._offsets[numbers] + starts
        # What is taken counts as N.
        lows = self._ends.searchsorted(firsts, "right")
        highs = self._starts.searchsorted(firsts + ends - starts)
        for tile in np.flatnonzero(lows < highs):
            own, first = letters[edges[tile] : edges[tile + 1]], firsts[tile]
            for at in range(lows[tile], highs[tile]):
                own[max(self._starts[at] - first, 0) : self._ends[at] - first] = ord("N")
        counts = [np.zeros(len(letters) + 1, np.int32) for _ in _KINDS]
        for kind, sums in zip(_KINDS, counts, strict=True):
            np.cumsum(kind[letters], out=sums[1:])
        return counts, edges, firsts
