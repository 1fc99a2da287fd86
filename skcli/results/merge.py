"""Joins shards into the file that one run would have written."""

import os
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from skcli.engine.nearest import Best, Ranking
from skcli.engine.shards import Shard
from skcli.engine.tiling import Tile
from skcli.errors import InputError, SkcliError, UsageError, counted
from skcli.files.formats import ROW_CHECKSUMS, SHARD, TOP_K
from skcli.files.output import StrPath
from skcli.files.output_names import check_hdf5_name
from skcli.results.digests import digest
from skcli.results.header import Header
from skcli.results.reading.checked import open_checked
from skcli.results.reading.neighbors import StoredNeighbors
from skcli.results.reading.shard import SHARD_ATTRIBUTES, StoredShard
from skcli.results.writing.disk_space import (
    check_disk_space,
    check_result_output,
    write_errors_reported,
)
from skcli.results.writing.layout import Layout
from skcli.results.writing.partial import Partial
from skcli.results.writing.provenance import signed
from skcli.results.writing.saved_work import clear_shared
from skcli.results.writing.sinks import VALUES_FILE, write_ranking
from skcli.results.writing.tile_writer import TileWriter
from skcli.runtime.arrays import Floats
from skcli.runtime.progress import Progress

_LISTED = 20
_ALTERED = "the shards do not cover the matrix, so one of them has been altered."


@dataclass(frozen=True)
class _Summary:
    """Enough to match shards up, without holding every one's ids."""

    name: str
    shard: Shard
    #: What must be the same in all of them, by what to call it.
    traits: dict[str, str]
    method: str
    seconds: float
    entries: int

    @classmethod
    def of(cls, stored: StoredShard) -> "_Summary":
        attached = {entry.get("role") for entry in stored.inputs}
        params = {name: value for name, value in stored.params.items() if name not in attached}
        lists = [stored.row_labels, stored.col_labels, stored.row_headers, stored.col_headers]
        traits = {
            "skcli version": stored.skcli_version,
            "number of shards": str(stored.shard.count),
            "kernel or parameters": digest((stored.algo, params)),
            "options": digest((stored.normalized, stored.degree, stored.dtype, stored.part_of)),
            "choice of sampling or seed": digest(stored.exact or stored.seed),
            "input or options": stored.job,
            "labels or headers": digest(dict(enumerate(lists))),
        }
        # A region above the diagonal also stands for its mirror image.
        entries = sum(
            one.size * (1 + (stored.square and not one.diagonal)) for one in stored.regions
        )
        return cls(stored.file.name, stored.shard, traits, stored.method, stored.seconds, entries)


class _SelfSimilarities:
    """Gathers them from shards, each of which has -1 for the records that it did not need."""

    def __init__(self) -> None:
        self._values: dict[str, Floats] = {}
        self._logarithms: dict[str, Floats] = {}
        self._beyond_range = False

    def add(self, stored: StoredShard) -> None:
        for side, values in [("row", stored.row_self), ("col", stored.col_self)]:
            ours = self._values.setdefault(side, np.full(len(values), -1.0))
            logarithms = self._logarithms.setdefault(side, np.zeros(len(values)))
            if len(ours) != len(values):
                return  # It is from another job, which is reported.
            new = (ours < 0) & (values >= 0)
            ours[new] = values[new]
            if stored.file.has(name := f"{side}_log_self"):
                logarithms[new] = stored.file.numbers(name, "float64", len(values))[new]
                self._beyond_range = True
            else:
                np.log(values, out=logarithms, where=new & (values > 0))

    def arrays(self) -> dict[str, Floats]:
        if any((values < 0).any() for values in self._values.values()):
            raise SkcliError(_ALTERED)
        arrays = {f"{side}_self": values for side, values in self._values.items()}
        logarithms = {f"{side}_log_self": values for side, values in self._logarithms.items()}
        return arrays | (logarithms if self._beyond_range else {})


def _open(path: StrPath) -> StoredShard:
    return StoredShard.of(open_checked(path, SHARD))


def merge(
    shards: Iterable[StrPath],
    output: StrPath,
    *,
    force: bool = False,
    progress: bool = False,
    command: str = "",
) -> str:
    """Join all the shards of one job, given in any order. Returns a summary."""
    if isinstance(shards, str | os.PathLike) or not (paths := list(shards)):
        raise UsageError("merge needs a list of shard files.")
    check_hdf5_name(output)
    check_result_output(output, paths, force)
    selves = _SelfSimilarities()
    with Progress("reading the shards", shown=progress):
        summaries = _matched(paths, selves)
    first = _open(summaries[0].name)
    if sum(one.entries for one in summaries) != first.shape[0] * first.shape[1]:
        raise SkcliError(_ALTERED)
    shape = first.file.contents.shape if first.part_of == TOP_K else first.shape
    layout = Layout(first.part_of, shape, first.dtype)
    header = _header(first, summaries, command).extended({}, selves.arrays())
    check_disk_space(output, layout.value_bytes + header.stored_bytes())
    join = _join_rankings if first.part_of == TOP_K else _join_tiles
    with (
        write_errors_reported(output),
        Partial(output, digest(("merge", first.job))) as partial,
        Progress("merge", len(summaries), progress) as bar,
    ):
        names = [summary.name for summary in summaries]
        join(partial.folder / VALUES_FILE, layout, header, first, names, bar)
        partial.publish(partial.folder / VALUES_FILE)
    clear_shared(paths, first.job)
    height, width = first.shape
    return f"{output}: {height} × {width} {first.algo}, from {counted(len(summaries), 'shard')}"


def _matched(paths: Sequence[StrPath], selves: _SelfSimilarities) -> list[_Summary]:
    """One of each shard, in order, or an error that lists all that is wrong."""
    faults, jobs = [], defaultdict(list)
    for path in paths:
        try:
            summary = _Summary.of(stored := _open(path))
            selves.add(stored)
            jobs[tuple(summary.traits.values())].append(summary)
        except InputError as error:
            faults.append(str(error))
    ours = max(jobs.values(), key=len, default=[])
    for other in (one for job in jobs.values() if job is not ours for one in job):
        trait = next(name for name, value in other.traits.items() if value != ours[0].traits[name])
        faults.append(
            f"{other.name}: is from another job than {ours[0].name}: not the same {trait}."
        )
    holders = defaultdict(list)
    for summary in ours:
        holders[summary.shard].append(summary.name)
    faults += [
        f"shard {shard} is repeated: {', '.join(names)}."
        for shard, names in holders.items()
        if len(names) > 1
    ]
    count = ours[0].shard.count if ours else 0
    every = (Shard(number, count) for number in range(1, count + 1))
    if missing := [str(shard) for shard in every if shard not in holders]:
        more = f" and {len(missing) - 200:,} more" if len(missing) > 200 else ""
        verb = "shard {} is" if len(missing) == 1 else "shards {} are"
        faults.insert(0, f"{verb.format(', '.join(missing[:200]) + more)} missing.")
    _raise_all(faults)
    return sorted(ours, key=lambda summary: summary.shard.number)


def _raise_all(faults: list[str]) -> None:
    if len(faults) > _LISTED:
        faults = [*faults[:_LISTED], f"and {len(faults) - _LISTED:,} more."]
    if faults:
        raise SkcliError("\n  ".join(["cannot merge:", *faults]) if faults[1:] else faults[0])


def _header(first: StoredShard, summaries: list[_Summary], command: str) -> Header:
    stored = first.file.contents.header
    attributes = {k: v for k, v in stored.attributes.items() if k not in SHARD_ATTRIBUTES}
    attributes["method"] = ", ".join(sorted({summary.method for summary in summaries}))
    attributes["shard_command"] = first.command
    arrays = {k: v for k, v in stored.arrays.items() if k not in ("regions", ROW_CHECKSUMS)}
    return signed(Header(attributes, arrays), command, sum(one.seconds for one in summaries))


def _join_tiles(
    path: Path, layout: Layout, header: Header, first: StoredShard, names: list[str], bar: Progress
) -> None:
    whole = Tile(*map(range, first.shape))
    faults: list[str] = []
    with TileWriter(path, layout, whole.rows, [whole]) as writer:
        writer.reserve()
        for name in names:
            try:
                for region, band, values in _open(name).pieces():
                    if not faults:
                        writer.put(band, values, mirrored=first.square and not region.diagonal)
            except InputError as error:
                faults.append(str(error))
            bar.advance(1)
        _raise_all(faults)
        writer.finish(header)


def _join_rankings(
    path: Path, layout: Layout, header: Header, _: StoredShard, names: list[str], bar: Progress
) -> None:
    ranking, faults = Ranking(*layout.shape), []
    for name in names:
        try:
            stored = StoredNeighbors.of(_open(name).file)
            for start, values in stored.bands():
                indices = stored.indices[start : start + len(values)]
                ranking.add(Best(start, values.astype(np.float64), indices))
        except InputError as error:
            faults.append(str(error))
        bar.advance(1)
    _raise_all(faults)
    write_ranking(path, layout, ranking, header)
