"""From files or Python objects to records."""

import os
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

from skcli.errors import InputError, UsageError, counted, first_few, warn
from skcli.files.source import Location, Source
from skcli.readers.detection import choose_format, named_format
from skcli.readers.format import AsInTraining, Format, ReadOptions
from skcli.readers.labelling import Input, ids_of, label_from_file, settle_labels, with_own_labels
from skcli.readers.labels import LabelFile
from skcli.readers.long_records import read_as_one
from skcli.readers.python_objects import ObjectSource, read_objects
from skcli.readers.screening import screened
from skcli.records.collection import Kind
from skcli.records.origins import Origin, Skipped, warn_of_skipped
from skcli.records.records import Records
from skcli.records.texts import Texts
from skcli.runtime.progress import Progress

# A stream's output has no place for the list of what was left out, so its warning is long.
_SKIPPED_SHOWN_OF_A_STREAM = 1000


def read_records(locations: Sequence[Location], options: ReadOptions) -> Records:
    """The records of all the files, in order, numbered where they have no ids, and labelled."""
    return read_rows_and_columns(locations, (), options)[0]


def read_rows_and_columns(
    rows: Sequence[Location],
    columns: Sequence[Location],
    options: ReadOptions,
    column_labels: Location | None = None,
) -> tuple[Records, Records | None]:
    """INPUT and `--against`. The columns share `--labels` if it is a table that lists them."""
    check_request([*rows, *columns, *filter(None, [options.labels, column_labels])], options)
    if not rows:
        raise UsageError("no input was given.")
    if column_labels is not None and not columns:
        raise UsageError("--against-labels needs --against.")
    label_files = _label_file(options.labels, options), _label_file(column_labels, options)
    return _finished(_read_all(rows, options), _read_all(columns, options), options, *label_files)


def read_given(objects: Any, options: ReadOptions, labels: list[str] | None = None) -> Records:
    """Like `read_records`, for a data frame or a list. `labels` replace any of its own."""
    source = ObjectSource(objects, options.skip_bad)
    records = screened(source, read_objects(source, objects, options), options)
    if labels is not None:
        if len(labels) != (total := len(records) + len(source.skipped)):
            raise UsageError(f"there are {len(labels):,} labels for {total:,} records.")
        records = replace(records, labels=[labels[number - 1] for number in records.lines or []])
        source.details.pop("label_column", None)
    one = _input(source, source.format, records, options, 0)
    one.label_lines = None
    records, _ = _finished([one], [], options, _label_file(options.labels, options), None)
    return replace(records, lines=None)


def _label_file(location: Location | None, options: ReadOptions) -> LabelFile | None:
    if location is None:
        return None
    choices = options.label_column, options.sheet, options.skip_bad, options.raw_labels
    return LabelFile(location, *choices)


def _finished(
    rows: list[Input],
    columns: list[Input],
    options: ReadOptions,
    row_labels: LabelFile | None,
    column_labels: LabelFile | None,
) -> tuple[Records, Records | None]:
    workbooks = [file for file in (row_labels, column_labels) if file and file.is_workbook]
    formats = {one.records.origins[0].format for one in rows + columns}
    if options.sheet is not None and not workbooks and "xlsx" not in formats:
        raise UsageError("--sheet needs a workbook, as input or as --labels.")
    if row_labels is not None:
        label_from_file(rows, row_labels)
        if columns and column_labels is None and row_labels.lists(ids_of(columns)):
            label_from_file(columns, row_labels)
        row_labels.warn_of_unused()
    if column_labels is not None:
        label_from_file(columns, column_labels)
    unlabelled = all(one.records.labels is None for one in rows)
    if options.label_column is not None and unlabelled and column_labels is None:
        raise UsageError("--label-column needs --labels, or a table as input.")
    settle_labels(rows + columns, options)
    return _joined(rows), _joined(columns) if columns else None


def _joined(side: list[Input]) -> Records:
    for one in side:
        warn_of_skipped(one.records.origins[0])
    records = Records.concatenate([one.records for one in side])
    if not len(records):
        raise InputError(records.name, "--skip-bad left no record: none has a label.")
    if side[0].label_source != records.name:
        records = replace(records, lines=None)
    if len(set(records.ids)) < len(records):
        repeated = [name for name, count in Counter(records.ids).items() if count > 1]
        warn(
            f"{records.name}: {counted(len(repeated), 'duplicate id')}: {first_few(repeated)}. "
            "All records are kept."
        )
    return records


def stream_records(
    locations: Sequence[Location], options: ReadOptions, origins: list[Origin] | None = None
) -> Iterator[Records]:
    """The same records in batches, without `--labels`. `origins` gets each finished file's."""
    check_request(locations, options)
    count = 0
    for location in locations:
        with Source(location, options.skip_bad) as source:
            chosen, kept = choose_format(source, options), 0
            for batch in stream_source(source, chosen, options, count):
                kept += len(batch)
                yield batch
            count += finish_stream(source, chosen, kept, origins)


def stream_source(
    source: Source, chosen: Format, options: ReadOptions, before: int
) -> Iterator[Records]:
    """One open file's batches. Records without ids are numbered on from `before`."""
    screening = _screening(chosen)
    batches: Iterable[Records]
    if screening.stream is None or options.per_file:
        batches = [_read(source, chosen, options)]
    else:
        batches = screening.stream(source, options)
    for batch in filter(len, batches):
        origin = Origin(source.name, "", len(batch), chosen.name, tuple(source.details.items()))
        batch = _numbered(batch, _positions(source, batch, before))
        before += len(batch)
        yield with_own_labels(source, replace(batch, origins=(origin,)), options)


def finish_stream(source: Source, chosen: Format, kept: int, origins: list[Origin] | None) -> int:
    """Says what was left out, and returns how many records the file has with those."""
    origin = _origin(source, chosen.name, kept)
    warn_of_skipped(origin, _SKIPPED_SHOWN_OF_A_STREAM)
    if origins is not None:
        origins.append(origin)
    return kept + len(origin.skipped)


def as_records(
    objects: Any, kind: Kind, column: str | None = None, trained_column: str | None = None
) -> Records:
    """What a caller passed as records, parsed as the kind that a kernel takes."""
    if isinstance(objects, Records):
        if objects.data.kind == kind:
            return objects
        if not isinstance(objects.data, Texts):
            raise UsageError(f"{objects.name}: this kernel takes {kind}, not {objects.data.kind}.")
        return replace(objects, data=as_records(objects.data.strings, kind).data)
    source = ObjectSource(objects)
    options = AsInTraining(kind=kind, column=column, trained_column=trained_column)
    records = read_objects(source, objects, options)
    origins = (_origin(source, source.format, len(records)),) if source.details else ()
    return replace(records, origins=origins, lines=None).numbered()


def check_request(locations: Sequence[Location], options: ReadOptions) -> None:
    """What can be found wrong before a large first file is read."""
    if options.format is not None:
        named_format(options.format)
    if options.width is not None and options.genome is None:
        raise UsageError("--width needs --genome, and intervals as input.")
    if sum(location == "-" for location in locations) > 1:
        raise UsageError("standard input (-) can be read only once.")
    for location in locations:
        if isinstance(location, str | os.PathLike) and location != "-":
            try:
                os.stat(location)
            except OSError as error:
                cause = f"cannot read it: {error.strerror}."
                raise InputError(os.fspath(location), cause) from error


def _read_all(locations: Sequence[Location], options: ReadOptions) -> list[Input]:
    inputs, count = [], 0
    with Progress("reading", len(locations) if len(locations) > 1 else None) as step:
        for location in locations:
            with Source(location, options.skip_bad) as source:
                chosen = choose_format(source, options)
                records = _read(source, chosen, options)
                inputs.append(_input(source, chosen.name, records, options, count))
                count += len(records) + inputs[-1].left_out
            step.advance(1)
    return inputs


def _screening(chosen: Format) -> Format:
    """The same reader, giving only the records that fit the alphabet."""

    def read(source: Source, options: ReadOptions) -> Records:
        return screened(source, chosen.read(source, options), options)

    def stream(source: Source, options: ReadOptions) -> Iterator[Records]:
        assert chosen.stream is not None
        return (screened(source, batch, options) for batch in chosen.stream(source, options))

    return replace(chosen, read=read, stream=stream if chosen.stream else None)


def _read(source: Source, chosen: Format, options: ReadOptions) -> Records:
    if options.per_file:
        return read_as_one(_screening(chosen), source, options)
    return _screening(chosen).read(source, options)


def _input(
    source: Source, format: str, records: Records, options: ReadOptions, before: int
) -> Input:
    records = replace(records, origins=(_origin(source, format, len(records)),))
    if {error.line for error in source.skipped}.intersection(records.lines or ()):
        # Several records share that line, so it does not tell which one is missing.
        records = replace(records, lines=None)
    positions = _positions(source, records, before)
    # With --per-file, what is left out is a part of the one record.
    left_out = 0 if options.per_file else len(source.skipped)
    records = _numbered(with_own_labels(source, records, options), positions)
    return Input(records, positions, source.name, records.lines, left_out)


def _origin(source: Source, format: str, kept: int) -> Origin:
    faults = sorted(source.skipped, key=lambda error: error.line or 0)
    if not kept and faults:
        first = faults[0]
        raise source.error(f"{first.cause} --skip-bad left no record.", first.line)
    if not kept:
        raise source.error("has no records.")
    skipped = tuple(Skipped(error.line, error.cause) for error in faults)
    details = tuple(source.details.items())
    return Origin(source.name, source.sha256(), kept, format, details, skipped)


def _positions(source: Source, records: Records, before: int) -> Sequence[int]:
    """Records keep their places when others are left out, as far as their lines tell them."""
    if not source.skipped or records.lines is None:
        return range(before, before + len(records))
    gaps = sorted(error.line or 0 for error in source.skipped)
    return [at + bisect_left(gaps, line) for at, line in enumerate(records.lines, before)]


def _numbered(records: Records, positions: Sequence[int]) -> Records:
    if all(records.ids):
        return records
    pairs = zip(records.ids, positions, strict=True)
    return replace(records, ids=[name or str(at + 1) for name, at in pairs])
