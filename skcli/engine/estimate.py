"""Predicts a run's time and memory by timing a little of it."""

import time
from dataclasses import dataclass

from threadpoolctl import threadpool_limits

from skcli.engine.plan import Plan
from skcli.engine.tiling import Tile
from skcli.kernels.unit_costs import EngineCost
from skcli.runtime.memory_use import peak_bytes, resident_bytes
from skcli.runtime.resources import readable_size, usable_cpus
from skcli.runtime.thread_pool import ThreadPool

# How many of the plan's tiles are looked at, and how many of those are timed.
_SURVEYED, _TIMED = 64, 3
# Timing starts on a part that should take the first, and grows it until it takes the second.
_FIRST_SECONDS, _ENOUGH_SECONDS = 0.01, 0.25
#: What a local disk takes. A dry run writes nothing, so this is not measured.
WRITTEN_BYTES_PER_SECOND = 1e9


@dataclass(frozen=True)
class Estimate:
    """What a job will need."""

    output: str
    shape: tuple[int, int]
    dtype: str
    #: The kernel, its method and what is kept of the matrix, in words.
    plan: str
    method: str
    exact: bool
    threads: int
    tiles: int
    seconds: float
    memory_bytes: int
    disk_bytes: int
    free_bytes: int

    def report(self) -> str:
        fits = "" if self.disk_bytes <= self.free_bytes else ": it does not fit"
        needed, free = readable_size(self.disk_bytes), readable_size(self.free_bytes)
        lines = {
            "output": f"{self.output}, {self.shape[0]} × {self.shape[1]} {self.dtype}",
            "plan": self.plan,
            "tiles": f"about {self.tiles:,}",
            "threads": self.threads,
            "time": f"about {readable_time(self.seconds)}",
            "memory": f"about {readable_size(self.memory_bytes)}",
            "disk": f"{needed}, of {free} free{fits}",
        }
        return "\n".join(f"{name:<8} {value}" for name, value in lines.items())


def readable_time(seconds: float) -> str:
    for unit, length in [("days", 86_400), ("h", 3600), ("min", 60)]:
        if seconds >= 2 * length:
            return f"{seconds / length:,.1f} {unit}"
    return f"{seconds:.0f} s" if seconds >= 10 else f"{seconds:.2g} s"


@dataclass(frozen=True)
class Forecast:
    """What a plan's tiles will take. The memory is the whole process's peak."""

    tiles: int
    seconds: float
    memory_bytes: int


def forecast(plan: Plan) -> Forecast:
    if not plan.regions:
        return Forecast(0, 0.0, peak_bytes())
    surveyed = [
        _tile_at(plan, (2 * i + 1) * plan.work // (2 * _SURVEYED)) for i in range(_SURVEYED)
    ]
    # Each stands for an equal share of the work, which takes this many tiles like it.
    copies = [plan.work / _SURVEYED / plan.tiler.work(tile) for tile in surveyed]
    largest, count = max(map(plan.tile_bytes, surveyed)), max(1, round(sum(copies)))
    lanes = min(plan.lanes, count)
    waiting = min(plan.waiting_bytes, 8 * sum(map(plan.entries, plan.regions)))
    memory = max(peak_bytes(), resident_bytes() + plan.step.held_bytes + lanes * largest + waiting)

    chosen = list(dict.fromkeys(surveyed[_SURVEYED // (2 * _TIMED) :: _SURVEYED // _TIMED]))
    with threadpool_limits(1, "blas"):
        measured = sum(ThreadPool().finishing(lambda tile: _time_of(plan, tile), chosen))
    predicted = sum(
        n * _rough_seconds(plan, tile) for n, tile in zip(copies, surveyed, strict=True)
    )
    seconds = predicted * measured / sum(_rough_seconds(plan, tile) for tile in chosen)
    return Forecast(count, seconds / min(lanes, usable_cpus()), memory)


def _rough_seconds(plan: Plan, tile: Tile) -> float:
    return plan.seconds(tile) + EngineCost.FINISHED_ENTRY * plan.entries(tile)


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


def _time_of(plan: Plan, tile: Tile) -> float:
    """Time ever larger parts of the tile, and scale up from the first that takes long enough."""
    nested = [tile]
    while _rough_seconds(plan, nested[-1]) > _FIRST_SECONDS and (
        parts := plan.tiler.parts(nested[-1])
    ):
        nested.append(parts[0])
    earlier: tuple[Tile, float] | None = None
    while True:
        part, started = nested.pop(), time.perf_counter()
        plan.compute(part)
        seconds = time.perf_counter() - started
        if not nested:
            return seconds
        # A part whose time hardly grew is mostly set-up, and would be scaled up far too much.
        if earlier is not None and seconds >= _ENOUGH_SECONDS:
            expected = _rough_seconds(plan, part) / _rough_seconds(plan, earlier[0])
            if seconds / earlier[1] > 0.8 * expected or seconds > 8 * _ENOUGH_SECONDS:
                return seconds * _rough_seconds(plan, tile) / _rough_seconds(plan, part)
        earlier = part, seconds
