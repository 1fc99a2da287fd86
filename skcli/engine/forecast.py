"""Predicts the time and memory of a plan by timing a little of it."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

from skcli.engine.gram import Gram
from skcli.engine.plan import Plan
from skcli.engine.tiling import Tile
from skcli.kernels.unit_costs import EngineCost
from skcli.runtime.dry_run import Stopwatch
from skcli.runtime.memory_use import peak_bytes, resident_bytes
from skcli.runtime.progress import Progress
from skcli.runtime.resources import usable_cpus
from skcli.runtime.thread_pool import ThreadPool

# How many of the plan's tiles are looked at, and how many of those are timed.
_SURVEYED, _TIMED = 64, 3
# Timing starts on a part that should take the first, and grows it until it takes the second.
_FIRST_SECONDS, _ENOUGH_SECONDS = 0.01, 0.25
# The timing of tiles takes about this long, or this share of a long job.
_TIMING_SECONDS, _BRIEF_SECONDS, _TIMING_SHARE, _MOST_SECONDS = 1.0, 0.4, 0.02, 12.0


@dataclass(frozen=True)
class Forecast:
    """What a plan's self-similarities and tiles will take. The memory is the process's peak."""

    tiles: int
    seconds: float
    memory_bytes: int


def forecast(plan: Plan, brief: bool = False) -> Forecast:
    if not plan.regions:
        return Forecast(0, 0.0, peak_bytes())
    stopwatch, settings = Stopwatch(), plan.gram.settings
    surveyed = [
        _tile_at(plan, (2 * i + 1) * plan.work // (2 * _SURVEYED)) for i in range(_SURVEYED)
    ]
    # Each stands for an equal share of the work, which takes this many tiles like it.
    copies = [plan.work / _SURVEYED / plan.tiler.work(tile) for tile in surveyed]
    largest = max(plan.least_tile_bytes, *map(plan.tile_bytes, surveyed))
    count = max(1, round(sum(copies)))
    lanes = min(plan.lanes, count)
    waiting = min(plan.waiting_bytes, 8 * sum(map(plan.entries, plan.regions)))
    memory = max(peak_bytes(), resident_bytes() + plan.step.held_bytes + lanes * largest + waiting)

    predicted = sum(
        n * _rough_seconds(plan, tile) for n, tile in zip(copies, surveyed, strict=True)
    )
    cores = min(lanes * plan.thread_pool.size, usable_cpus())
    allowed = _BRIEF_SECONDS if brief else _TIMING_SECONDS
    chosen = list(dict.fromkeys(surveyed[_SURVEYED // (2 * _TIMED) :: _SURVEYED // _TIMED]))

    def timed(allowed: float) -> float:
        measured = sum(_time_of(plan, tile, allowed / len(chosen), selves) for tile in chosen)
        return predicted * measured / sum(_rough_seconds(plan, tile) for tile in chosen)

    with Progress("timing"), threadpool_limits(1, "blas"):
        selves = _self_similarity_seconds(plan, allowed / 3)
        seconds = timed(allowed)
        if (more := min(_TIMING_SHARE * seconds / cores, _MOST_SECONDS)) > 2 * allowed:
            seconds = timed(more)
    if settings.dry_run is not None:
        settings.dry_run.skip(-stopwatch.seconds())
    threads = min(plan.own_lanes, usable_cpus(), len(plan.gram.dataset))
    return Forecast(count, seconds / cores + selves / threads, memory)


def _cpu_seconds(work: Callable[[], object]) -> float:
    """Of all threads. The work runs on one of its own, so that Ctrl-C is heard."""
    started = time.process_time()
    list(ThreadPool().finishing(lambda _: work(), [None]))
    return time.process_time() - started


def _self_similarity_seconds(plan: Plan, allowed: float) -> float:
    """If they are quick, all are taken, so that the dry run warns and refuses as a real one."""
    gram, prepared = plan.gram, plan.gram.prepared
    weights = np.square(prepared.costs, dtype=np.float64) + 1e-300
    total = sum(weights[records.start : records.stop].sum() for records in plan.own_pieces())
    heaviest = int(weights.argmax())
    if (one := _own_seconds(gram, heaviest)) > allowed:
        return float(one * max(1, total / weights[heaviest] / prepared.records_at_once))
    size, spent = min(prepared.records_at_once, 4), 0.0
    while True:
        size = min(size, len(weights), max(map(len, plan.own_pieces())))
        first = (len(weights) - size) // 2
        records = range(first, first + size)
        seconds = _cpu_seconds(partial(prepared.self_similarities, records))
        whole, spent = seconds * total / weights[first : first + size].sum(), spent + seconds
        if whole < allowed:
            return _cpu_seconds(plan.take_self_similarities)
        # The first call may include work that is done only once.
        if (
            size == max(map(len, plan.own_pieces()))
            or (spent > max(seconds, allowed / 4))
            or spent > allowed
        ):
            return float(whole)
        size *= 4


def _own_seconds(gram: Gram, record: int) -> float:
    return gram.prepared.block_seconds(range(record, record + 1), range(record, record + 1))


def _rough_seconds(plan: Plan, tile: Tile) -> float:
    return plan.seconds(tile) + EngineCost.FINISHED_ENTRY * plan.entries(tile) + 1e-9


def _tile_at(plan: Plan, point: int) -> Tile:
    """The tile that a run would be at after that much of its work."""
    parts, left = plan.regions, plan.work
    while True:
        for tile in parts:
            if point < (work := plan.tiler.work(tile)):
                break
            point, left = point - work, left - work
        parts = plan.tiler.parts(tile)
        if not parts or not plan.too_large(tile, parts, left):
            return tile


def _time_of(plan: Plan, tile: Tile, allowed: float, selves: float) -> float:
    """Time ever larger parts of the tile, and scale up from the last. One thread's seconds."""
    rough, nested, factor = partial(_rough_seconds, plan), [tile], 1.0

    def expected(part: Tile) -> float:
        """With the self-similarities that it still needs, of which all take `selves`."""
        share = 0 if plan.gram.knows(part) else sum(part.shape) / len(plan.gram.dataset)
        return factor * rough(part) + selves * share

    while expected(nested[-1]) > _FIRST_SECONDS and (parts := plan.tiler.parts(nested[-1])):
        # A diagonal tile of one record has nothing to compute.
        nested.append(parts[1 if nested[-1].diagonal and len(parts[0].rows) == 1 else 0])
    # The kernel's own figure stands if even the smallest part takes too long.
    earlier = None
    while nested and expected(nested[-1]) <= allowed:
        part = nested.pop()
        # Parts that take hardly longer than a smaller one are all set-up.
        near = min(allowed / 2, 1.5 * expected(part))
        while nested and expected(nested[-1]) <= near:
            part = nested.pop()
        if not plan.gram.knows(part):
            sides = list({part.rows, part.columns})
            allowed -= _cpu_seconds(partial(plan.gram.take_self_similarities, sides))
        seconds = _cpu_seconds(partial(plan.compute, part))
        factor, allowed = seconds / rough(part), allowed - seconds
        # While the factor falls, the parts are mostly set-up, and would be scaled up too much.
        if earlier is not None and seconds >= _ENOUGH_SECONDS and factor > 0.8 * earlier:
            break
        earlier = factor
    return factor * rough(tile)
