"""From files or Python objects to records."""

import os
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath
from typing import Any

from skcli.errors import InputError, UsageError, counted, first_few, warn
from skcli.files.source import Location, Source
from skcli.readers.detection import choose_format, named_format
from skcli.readers.families import family
from skcli.readers.format import ReadOptions
from skcli.readers.labels import LabelFile, labels_from_headers
from skcli.records.collection import Kind
from skcli.records.origins import Origin, Skipped
from skcli.records.records import Records
from skcli.records.texts import Texts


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
    label_file = None if options.labels is None else LabelFile(options.labels, options.label_column)
    records = _read_all(rows, options)
    against = _read_all(columns, options) if columns else None
    if label_file is not None:
        records = replace(records, labels=label_file.labels(records.ids))
        if against is not None and column_labels is None and label_file.lists(against.ids):
            against = replace(against, labels=label_file.labels(against.ids))
        label_file.warn_of_unused()
    if against is not None and column_labels is not None:
        labels = LabelFile(column_labels, options.label_column).labels(against.ids)
        against = replace(against, labels=labels)
    if options.label_column is not None and records.labels is None and column_labels is None:
        raise UsageError("--label-column needs --labels, or a table as input.")
    return records, against


def stream_records(locations: Sequence[Location], options: ReadOptions) -> Iterator[Records]:
    """The same records in batches, without origins or `--labels`."""
    check_request(locations, options)
    count = 0
    for location in locations:
        with Source(location, options.skip_bad) as source:
            chosen, before = choose_format(source, options), count
            batches = (
                chosen.stream(source, options) if chosen.stream else [chosen.read(source, options)]
            )
            for batch in batches:
                ids = [name or str(number) for number, name in enumerate(batch.ids, count + 1)]
                count += len(batch)
                if len(batch):
                    yield _labelled(source, replace(batch, ids=ids), options)
            if count == before:
                raise source.error("has no records.")


def as_records(objects: Any, kind: Kind) -> Records:
    """What a caller passed as records, parsed as the kind that a kernel takes."""
    if isinstance(objects, Records):
        if objects.data.kind == kind:
            return objects
        if not isinstance(objects.data, Texts):
            raise UsageError(f"{objects.name}: this kernel takes {kind}, not {objects.data.kind}.")
        return replace(objects, data=as_records(objects.data.strings, kind).data)
    if isinstance(objects, str | bytes | os.PathLike | Mapping) or not isinstance(
        objects, Iterable
    ):
        raise UsageError(
            f"expected a list of {kind}, found a {type(objects).__name__}. "
            "For a file, use skcli.read(path)."
        )
    items = list(objects)
    if not items:
        raise UsageError("there are no records.")
    data = family(kind).from_objects(items, lambda at, cause: InputError(f"record {at + 1}", cause))
    return Records(data, [""] * len(data)).numbered()


def check_request(locations: Sequence[Location], options: ReadOptions) -> None:
    """What can be found wrong before a large first file is read."""
    if options.format is not None:
        named_format(options.format)
    if sum(location == "-" for location in locations) > 1:
        raise UsageError("standard input (-) can be read only once.")
    for location in locations:
        if isinstance(location, str | os.PathLike) and location != "-":
            try:
                os.stat(location)
            except OSError as error:
                cause = f"cannot read it: {error.strerror}."
                raise InputError(os.fspath(location), cause) from error


def _read_all(locations: Sequence[Location], options: ReadOptions) -> Records:
    records = Records.concatenate([_read_one(one, options) for one in locations]).numbered()
    if len(set(records.ids)) < len(records):
        repeated = [name for name, count in Counter(records.ids).items() if count > 1]
        warn(
            f"{records.name}: {counted(len(repeated), 'duplicate id')}: {first_few(repeated)}. "
            "All records are kept."
        )
    return records


def _read_one(location: Location, options: ReadOptions) -> Records:
    with Source(location, options.skip_bad) as source:
        chosen = choose_format(source, options)
        records = chosen.read(source, options)
        if not len(records):
            raise source.error("has no records.")
        skipped = tuple(Skipped(error.line, error.cause) for error in source.skipped)
        details = tuple(source.details.items())
        origin = Origin(source.name, source.sha256(), len(records), chosen.name, details, skipped)
        return _labelled(source, replace(records, origins=(origin,)), options)


def _labelled(source: Source, records: Records, options: ReadOptions) -> Records:
    if options.label_by_file:
        name = PurePath(source.plain_name).stem.encode(errors="replace").decode()
        return replace(records, labels=[unicodedata.normalize("NFC", name)] * len(records))
    if options.label_pattern is not None:
        labels = labels_from_headers(source.name, records, options.label_pattern)
        return replace(records, labels=labels)
    return records
