"""Predicts a computation whose kernel takes too long to prepare, from samples of its records."""

import warnings
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from skcli.engine.computation import Computation
from skcli.engine.forecast import Forecast, forecast
from skcli.engine.nearest import KeepBest
from skcli.engine.plan import Plan
from skcli.errors import SkcliWarning
from skcli.records.dataset import Dataset
from skcli.records.sequences import Sequences
from skcli.runtime.arrays import offsets_of
from skcli.runtime.dry_run import DryRun, Stopwatch
from skcli.runtime.memory_use import peak_bytes, resident_bytes

_SHARES = (1 / 1024, 1 / 256, 1 / 64, 1 / 16, 1 / 4)
_FEWEST_RECORDS = 4
# Sequences of this mean length are shortened, and others left out.
_LONG_RECORD = 1 << 16
# A kernel is prepared in full if that takes this long at most, or this share of the job.
_PREPARING_SECONDS, _PREPARING_SHARE = 1.2, 0.05
_SAMPLE_SECONDS = 0.8


@dataclass(frozen=True)
class _Sample:
    share: float
    plan: Plan
    seconds: float
    peak_bytes: int


def sampled_forecast(computation: Computation, shards: int) -> tuple[Plan, Forecast] | None:
    """A sample's plan, and what one shard of the whole needs. None if the whole is to be timed."""
    if computation.kernel.has_neighbors:
        return None
    with warnings.catch_warnings(action="ignore", category=SkcliWarning):
        samples = _samples(computation)
        if samples is None:
            return None
        small, large = samples
        settings, preparing = computation.settings, _whole_seconds(small, large)
        memory = int(large.peak_bytes / large.share)
        # With too little memory, the whole is prepared in another way or refused.
        if memory > settings.memory_left():
            return None
        few, many = (forecast(one.plan, brief=True) for one in samples)
    # Tiles take a·share + b·share².
    slope = (many.seconds / large.share - few.seconds / small.share) / (large.share - small.share)
    square = min(max(slope, 0), many.seconds / large.share**2)
    tiles = (many.seconds / large.share + square * (1 - large.share)) / shards
    if preparing < _PREPARING_SHARE * (preparing + tiles):
        return None
    whole = computation.dataset
    result = min(8 * len(whole.rows) * len(whole.columns) // shards, 1 << 28)
    peak = min(resident_bytes() + memory + result, max(settings.memory, peak_bytes()))
    count = max(1, round(many.tiles / large.share / shards))
    return large.plan, Forecast(count, preparing + tiles, peak)


def _samples(computation: Computation) -> tuple[_Sample, _Sample] | None:
    """The two largest that are quick to prepare, or None if the whole is."""
    whole, samples = computation.dataset, list[_Sample]()
    total = int(whole.data.sizes().sum()) + len(whole)
    settings = replace(computation.settings, dry_run=DryRun())
    for wanted in _SHARES:
        dataset = _sample_of(whole, wanted)
        share = (int(dataset.data.sizes().sum()) + len(dataset)) / total
        if share > 0.5 or (samples and share < 2 * samples[-1].share):
            continue
        if len(samples) > 1 and samples[-1].seconds * share / samples[-1].share > _SAMPLE_SECONDS:
            break
        ranking = computation.step
        step = KeepBest(ranking.count, dataset) if isinstance(ranking, KeepBest) else None
        # What is done only once, such as imports, must not count.
        for _ in range(1 if samples else 2):
            before, earlier_peak, stopwatch = resident_bytes(), peak_bytes(), Stopwatch()
            plan = replace(computation, dataset=dataset, settings=settings, step=step).plan()
        peak = peak_bytes() if peak_bytes() > earlier_peak else resident_bytes()
        samples = [*samples[-1:], _Sample(share, plan, stopwatch.seconds(), max(0, peak - before))]
        if samples[-1].seconds / share < _PREPARING_SECONDS:
            return None
    if len(samples) < 2 or _whole_seconds(*samples) < _PREPARING_SECONDS:
        return None
    return samples[0], samples[1]


def _whole_seconds(small: _Sample, large: _Sample) -> float:
    slope = max(0, large.seconds - small.seconds) / (large.share - small.share)
    return large.seconds + slope * (1 - large.share)


def _sample_of(dataset: Dataset[Any], share: float) -> Dataset[Any]:
    data = dataset.data
    if type(data) is Sequences and data.sizes().mean() >= _LONG_RECORD:
        starts = [data[i][: int(share * size)] for i, size in enumerate(data.sizes().tolist())]
        offsets = offsets_of([len(start) for start in starts])
        return replace(dataset, data=Sequences(np.concatenate(starts), offsets, data.alphabet))
    sides = [dataset.columns] if dataset.square else [dataset.columns, dataset.rows]
    chosen = [_spread(side, max(_FEWEST_RECORDS, round(share * len(side)))) for side in sides]
    records = np.concatenate(chosen)
    ids = [dataset.ids[record] for record in records]
    return Dataset(data.take(records), ids, len(chosen[0]), dataset.square)


def _spread(records: range, count: int) -> Any:
    count = min(count, len(records))
    return records.start + (2 * np.arange(count) + 1) * len(records) // (2 * count)
