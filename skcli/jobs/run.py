"""One result, from input files to its HDF5 file."""

import contextlib
import time
from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from skcli.engine.driver import Runner, on_threads, run_plan, run_rows
from skcli.engine.gram import OutOfRange
from skcli.engine.plan import Plan
from skcli.errors import warn
from skcli.files.output_names import check_hdf5_name
from skcli.jobs.job import Job
from skcli.jobs.plan import JobPlan
from skcli.results.writing.disk_space import (
    check_disk_space,
    check_result_output,
    free_bytes,
    write_errors_reported,
)
from skcli.results.writing.partial import Partial
from skcli.results.writing.provenance import signed
from skcli.results.writing.sinks import VALUES_FILE, TileSink
from skcli.runtime.allocator import limit_freed_memory
from skcli.runtime.resources import readable_size

if TYPE_CHECKING:
    from skcli.engine.estimate import Estimate

# Less than this is not worth a warning, whatever --memory says.
_NOTABLE_BYTES = 1 << 28
# So many of the cheapest entries take a few seconds, which is no more than a kill may lose.
_UNRESUMED_ENTRIES = 1 << 29


def run_job(job: Job, show_progress: bool = False) -> str:
    """Write the result, carrying on from an earlier run if there was one. Returns a summary."""
    started = time.perf_counter()
    job = replace(job, settings=replace(job.settings, progress=show_progress))
    job.request()
    check_hdf5_name(job.output)
    check_result_output(job.output, job.files_read(), job.force)
    limit_freed_memory(job.settings.memory, job.settings.threads)
    with _runner(job) as runner:
        job_plan = JobPlan(job)
        check_disk_space(job.output, job_plan.disk_bytes(), job_plan.ways_to_shrink())
        plan = job_plan.plan()
        _warn_of_memory(plan)
        with (
            write_errors_reported(job.output),
            Partial(job.output, job_plan.identity(plan)) as partial,
        ):
            try:
                with contextlib.ExitStack() as stack:
                    sink = job_plan.sink_type(partial, plan, job_plan.layout, stack)
                    if isinstance(sink, TileSink) and not sink.inherited and _streams(job, plan):
                        run_rows(plan, sink.put_rows, show_progress)
                    else:
                        run_plan(plan, sink.put, show_progress, sink.inherited, runner)
                    seconds = time.perf_counter() - started
                    sink.finish(signed(job_plan.header(plan), job.command, seconds))
            except OutOfRange:
                partial.worth_keeping = False
                raise
            partial.publish(partial.folder / VALUES_FILE)
    inherited = sum(map(plan.tiler.work, sink.inherited))
    resumed = f", resumed at {inherited / plan.work:.0%}" if inherited else ""
    seconds = time.perf_counter() - started
    return f"{job.output}: {job_plan.in_words(plan)}{resumed}, {seconds:.2f} s"


def estimate_job(job: Job) -> "Estimate":
    """What the job would need here. Reads the inputs and times a few tiles, but writes nothing."""
    from skcli.engine.estimate import WRITTEN_BYTES_PER_SECOND, Estimate, forecast

    check_hdf5_name(job.output)
    started = time.perf_counter()
    job_plan = JobPlan(job)
    plan, disk = job_plan.plan(), job_plan.disk_bytes()
    _warn_of_memory(plan)
    preparing, tiles = time.perf_counter() - started, forecast(plan)
    return Estimate(
        output=job.output,
        shape=job_plan.whole.shape,
        dtype=job.finish.dtype,
        plan=job_plan.in_words(plan),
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

    with connect(job.scheduler, job.settings, job.wait_for_workers) as client:
        yield Cluster(client, job.settings.memory, job.wait_for_workers, job.scheduler == "local")


def _warn_of_memory(plan: Plan) -> None:
    memory = plan.gram.settings.memory
    if plan.held_bytes > max(memory, _NOTABLE_BYTES):
        warn(
            f"the records and what the kernel keeps of them take {readable_size(plan.held_bytes)}, "
            f"which is more than --memory {readable_size(memory)}."
        )
