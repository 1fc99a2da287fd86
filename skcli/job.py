"""One result, from input files to its HDF5 file."""

import contextlib
import time
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from skcli.engine.driver import Runner, on_threads, run_plan, run_rows
from skcli.engine.gram import OutOfRange
from skcli.engine.landmarks import Space, check_landmarks
from skcli.engine.nearest import check_top_k
from skcli.engine.options import Finish
from skcli.engine.plan import Plan
from skcli.engine.shards import Shard
from skcli.errors import UsageError, warn
from skcli.heap import limit_freed_memory
from skcli.kernels.base import Kernel, Settings
from skcli.order import Order
from skcli.readers.format import ReadOptions
from skcli.records.dataset import check_alphabet
from skcli.resources import readable_size
from skcli.store.partial import Partial
from skcli.store.provenance import signed
from skcli.store.room import check_result_output, check_room, free_bytes, write_errors_reported
from skcli.store.sinks import VALUES_FILE, TileSink

if TYPE_CHECKING:
    from skcli.engine.estimate import Estimate

# Less than this is not worth a warning, whatever --memory says.
_NOTABLE_BYTES = 1 << 28
# So many of the cheapest entries take a few seconds, which is no more than a kill may lose.
_UNRESUMED_ENTRIES = 1 << 29


@dataclass(frozen=True)
class Job:
    kernel: Kernel
    inputs: tuple[str, ...]
    output: str
    against: tuple[str, ...] = ()
    reading: ReadOptions = field(default_factory=ReadOptions)
    against_labels: str | None = None
    alphabet_size: int | None = None
    #: From `skcli.engine.options.make_settings`.
    settings: Settings = field(default_factory=Settings)
    finish: Finish = field(default_factory=Finish)
    force: bool = False
    #: For the file's provenance.
    command: str = ""
    shard: Shard | None = None
    #: A Dask scheduler's address, a scheduler file or "local".
    scheduler: str | None = None
    wait_for_workers: float = 600.0
    #: Instead of the matrix, keep each row's nearest columns, or Nyström features. Those are from
    #: a number of landmarks, or in an earlier job's space, which was read from `space_file`.
    top_k: int | None = None
    landmarks: int | Space | None = None
    space_file: str | None = None

    def files_read(self) -> list[str]:
        attached = [file.name for file in self.kernel.attachments().values()]
        others = [self.reading.labels, self.against_labels, self.space_file, self.scheduler]
        return [*self.inputs, *self.against, *attached, *filter(None, others)]

    def check(self) -> None:
        """Refuse what can be seen to be wrong without reading the inputs."""
        check_alphabet(self.reading.alphabet, self.alphabet_size)
        if self.top_k is not None and self.landmarks is not None:
            raise UsageError("use only one of --landmarks and --top-k.")
        if self.top_k is not None:
            check_top_k(self.top_k)
        if self.landmarks is not None and not isinstance(self.landmarks, Space):
            check_landmarks(self.landmarks)


def run_job(job: Job, show_progress: bool = False) -> str:
    """Write the result, carrying on from an earlier run if there was one. Returns a summary."""
    started = time.perf_counter()
    job = replace(job, settings=replace(job.settings, progress=show_progress))
    job.check()
    check_result_output(job.output, job.files_read(), job.force)
    limit_freed_memory(job.settings.memory, job.settings.threads)
    with _runner(job) as runner:
        order = Order(job)
        check_room(job.output, order.disk_bytes(), order.ways_to_shrink())
        plan = order.plan()
        _warn_of_memory(plan)
        with (
            write_errors_reported(job.output),
            Partial(job.output, order.identity(plan)) as partial,
        ):
            try:
                with contextlib.ExitStack() as stack:
                    sink = order.sink_type(partial, plan, order.layout, stack)
                    if isinstance(sink, TileSink) and not sink.inherited and _streams(job, plan):
                        run_rows(plan, sink.put_rows, show_progress)
                    else:
                        run_plan(plan, sink.put, show_progress, sink.inherited, runner)
                    seconds = time.perf_counter() - started
                    sink.finish(signed(order.header(plan), job.command, seconds))
            except OutOfRange:
                partial.worth_keeping = False
                raise
            partial.publish(partial.folder / VALUES_FILE)
    inherited = sum(map(plan.cutter.work, sink.inherited))
    resumed = f", resumed at {inherited / plan.work:.0%}" if inherited else ""
    seconds = time.perf_counter() - started
    return f"{job.output}: {order.in_words(plan)}{resumed}, {seconds:.2f} s"


def estimate_job(job: Job) -> "Estimate":
    """What the job would need here. Reads the inputs and times a few tiles, but writes nothing."""
    from skcli.engine.estimate import WRITTEN_BYTES_PER_SECOND, Estimate, forecast

    started = time.perf_counter()
    job.check()
    order = Order(job)
    plan, disk = order.plan(), order.disk_bytes()
    _warn_of_memory(plan)
    preparing, tiles = time.perf_counter() - started, forecast(plan)
    return Estimate(
        output=job.output,
        shape=order.whole.shape,
        dtype=job.finish.dtype,
        plan=order.in_words(plan),
        method=plan.gram.prepared.method,
        exact=plan.gram.prepared.exact,
        threads=job.settings.threads,
        tiles=tiles.tiles,
        seconds=preparing + tiles.seconds + disk / WRITTEN_BYTES_PER_SECOND,
        memory_bytes=tiles.memory_bytes,
        disk_bytes=disk,
        free_bytes=free_bytes(job.output),
    )


def _streams(job: Job, plan: Plan) -> bool:
    here = plan.in_one_pass and job.scheduler is None
    return here and plan.regions[0].size <= _UNRESUMED_ENTRIES


@contextlib.contextmanager
def _runner(job: Job) -> Iterator[Runner]:
    if job.scheduler is None:
        yield on_threads
        return
    from skcli.engine.cluster import Cluster
    from skcli.engine.connection import connect

    with connect(job.scheduler, job.settings) as client:
        yield Cluster(client, job.settings.memory, job.wait_for_workers, job.scheduler == "local")


def _warn_of_memory(plan: Plan) -> None:
    memory = plan.gram.settings.memory
    if plan.held_bytes > max(memory, _NOTABLE_BYTES):
        warn(
            f"the records and what the kernel keeps of them take {readable_size(plan.held_bytes)}, "
            f"which is more than --memory {readable_size(memory)}."
        )
