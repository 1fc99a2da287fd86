"""Gives the inputs of one job their labels, spelt alike, and deals with records that have none."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

from skcli.errors import InputError, UsageError, counted, first_few, quoted, warn
from skcli.files.source import Source
from skcli.readers.format import ReadOptions
from skcli.readers.labels import LabelFile, labels_from_headers
from skcli.readers.long_records import file_stem
from skcli.records.label_values import settled, stray_cause, strays
from skcli.records.origins import Origin, Skipped, has_raw_labels, warn_of_skipped
from skcli.records.records import Records


@dataclass
class Input:
    """The records of one file, on their way."""

    records: Records
    #: Each record's position among all that its side has, counting those that were left out.
    positions: Sequence[int]
    #: The file that the labels are from, and their lines in it.
    label_source: str
    label_lines: Sequence[int | None] | None
    #: How many of its records could not be read.
    left_out: int = 0

    def label_line(self, at: int) -> int | None:
        return None if self.label_lines is None else self.label_lines[at]


def with_own_labels(source: Source, records: Records, options: ReadOptions) -> Records:
    """Those that the file's name or its headers give."""
    if options.label_by_file:
        return replace(records, labels=[file_stem(source)] * len(records))
    if options.label_pattern is not None:
        labels = labels_from_headers(source.name, records, options.label_pattern, options.skip_bad)
        return replace(records, labels=labels)
    return records


def ids_of(side: Sequence[Input]) -> list[str]:
    return [name for one in side for name in one.records.ids]


def label_from_file(side: Sequence[Input], file: LabelFile) -> None:
    positions = [at for one in side for at in one.positions]
    total = sum(len(one.records) + one.left_out for one in side)
    if any(one.left_out and one.records.lines is None for one in side):
        positions = []
    labels, lines = file.found(ids_of(side), positions, total)
    start = 0
    for one in side:
        stop = start + len(one.records)
        one.records = replace(one.records, labels=labels[start:stop])
        one.label_source, one.label_lines, start = file.name, lines[start:stop], stop
        one.records = _with_details(one.records, file.details)


def _with_details(records: Records, details: dict[str, str]) -> Records:
    (origin,) = records.origins
    merged = tuple((dict(origin.details) | details).items())
    return replace(records, origins=(replace(origin, details=merged),))


def settle_labels(inputs: Sequence[Input], options: ReadOptions) -> None:
    """All inputs are settled together, so that a class has one spelling in rows and columns."""
    labelled = [one for one in inputs if one.records.labels is not None]
    starts = list(accumulate((len(one.records) for one in labelled), initial=0))
    spelt = [label for one in labelled for label in one.records.labels or []]

    def place(at: int) -> tuple[str, int | None]:
        part = bisect_right(starts, at) - 1
        return labelled[part].label_source, labelled[part].label_line(at - starts[part])

    # A file's name is no value: NA.fasta is a class, and A.fasta and a.fasta are two.
    raw = options.raw_labels or options.label_by_file
    labels = spelt if raw else settled(spelt, place)
    odd = [] if raw else strays(labels)
    for one, start in zip(labelled, starts, strict=False):
        span = range(start, start + len(one.records))
        one.records = replace(one.records, labels=labels[span.start : span.stop])
        if raw:
            one.records = _with_details(one.records, {"label_spelling": "raw"})
        missing = [at - start for at in span if not labels[at]]
        deal_with = _leave_out if options.skip_bad else _warn
        deal_with(one, missing, [at - start for at in odd if at in span])


def relabelled(records: Records, labels: list[str] | None, options: ReadOptions) -> Records:
    """Records that were read before, with these labels or else their own, under these options."""
    if labels is not None and len(labels) != len(records):
        raise UsageError(f"there are {len(labels):,} labels for {len(records):,} records.")
    if labels is None and has_raw_labels(origin.to_stored() for origin in records.origins):
        options = replace(options, raw_labels=True)
    own = Origin("the labels", "", len(records), "objects")
    given = replace(records, labels=labels or records.labels, origins=(own,), lines=None)
    one = Input(given, range(len(records)), own.name, None)
    settle_labels([one], options)
    (after,) = one.records.origins
    warn_of_skipped(after)
    return replace(one.records, origins=records.origins + (after,) * (after != own))


def _warn(one: Input, missing: list[int], odd: list[int]) -> None:
    ids, labels = one.records.ids, one.records.labels or []
    if missing:
        places = [
            ids[at] if (line := one.label_line(at)) is None else f"{ids[at][:24]} (line {line})"
            for at in missing
        ]
        count = counted(len(missing), "record")
        warn(f"{one.label_source}: no label for {count}: {first_few(places)}.")
    if odd:
        cause = stray_cause(labels[odd[0]], ids[odd[0]], len(odd))
        warn(str(InputError(one.label_source, cause, one.label_line(odd[0]))))


def _leave_out(one: Input, missing: list[int], odd: list[int]) -> None:
    records, labels = one.records, one.records.labels or []
    causes = {at: f"{quoted(records.ids[at])} has no label." for at in missing}
    causes |= {at: stray_cause(labels[at], records.ids[at]) for at in odd}
    if not causes:
        return
    (origin,) = records.origins
    skipped = [Skipped(records.lines[at] if records.lines else None, causes[at]) for at in causes]
    in_order = sorted([*origin.skipped, *skipped], key=lambda entry: entry.line or 0)
    origin = replace(origin, records=len(records) - len(causes), skipped=tuple(in_order))
    kept = records.take([at not in causes for at in range(len(records))])
    one.records = replace(kept, origins=(origin,))
