"""The groups of a training set, from a file, a column or the kernel itself."""

import threading
import warnings
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from skcli.engine.computation import Computation
from skcli.engine.driver import run_plan
from skcli.engine.gram import Values
from skcli.engine.options import Finish
from skcli.engine.tiling import Tile, strips
from skcli.errors import InputError, SkcliError, UsageError, first_few
from skcli.learn.groups import group_codes, read_groups, similarity_groups
from skcli.learn.models.goal import Goal
from skcli.readers.format import ReadOptions
from skcli.readers.inputs import read_records
from skcli.records.records import Records
from skcli.runtime.arrays import Int64s

_BAND_ENTRIES = 1 << 18


def read_group_names(
    records: Records,
    inputs: Sequence[str],
    reading: ReadOptions,
    file: str | None,
    column: str | None,
) -> list[str]:
    """Without a file of its own, the column is in that of the labels, or else in the inputs."""
    if file is not None:
        return read_groups(file, column, records.ids)
    if "-" in (*inputs, reading.labels):
        raise UsageError("--group-column cannot read standard input again. Use --groups FILE.")
    if reading.labels is None:
        return _input_column(records, inputs, reading, column)
    try:
        return read_groups(reading.labels, column, records.ids, reading.sheet)
    except SkcliError as error:
        try:
            return _input_column(records, inputs, reading, column)
        except SkcliError:
            raise error from None


def _input_column(
    records: Records, inputs: Sequence[str], reading: ReadOptions, column: str | None
) -> list[str]:
    unlabelled = replace(reading, labels=None, label_pattern=None, label_by_file=False)
    # The first reading has given them.
    with warnings.catch_warnings(action="ignore"):
        try:
            again = read_records(inputs, replace(unlabelled, label_column=column, raw_labels=True))
        except SkcliError as error:
            raise UsageError(str(error).replace("--label-column", "--group-column")) from None
    names = again.labels or [""] * len(again)
    if again.ids == records.ids:
        return names
    if len(by_id := dict(zip(again.ids, names, strict=True))) < len(again):
        cause = "ids are repeated, so the groups cannot be matched once records are left out"
        raise InputError(records.name, f"{cause}: {first_few(records.ids)}.")
    return [by_id.get(name, "") for name in records.ids]


def training_groups(goal: Goal, square: Computation) -> Int64s | None:
    ids = square.dataset.ids
    if goal.groups is not None:
        if len(goal.groups) != len(ids):
            raise UsageError(f"there are {len(goal.groups):,} groups for {len(ids):,} records.")
        return group_codes("the groups", list(map(str, goal.groups)), ids)
    if goal.group_similarity is None or square.settings.dry_run is not None:
        return None
    groups, ones, lock = np.arange(len(ids)), np.ones(len(ids)), threading.Lock()
    threshold = goal.group_similarity

    def link(tile: Tile, values: Values) -> None:
        nonlocal groups
        rows = strips(len(values), _BAND_ENTRIES // len(tile.columns))
        bands = ((tile.rows.start + strip.start, values[strip]) for strip in rows)
        with lock:
            groups = similarity_groups(bands, ones, threshold, groups, tile.columns.start)

    run_plan(replace(square, finish=Finish(degree=square.finish.degree)).plan(), link)
    return groups
