"""One result, from input files to its HDF5 file."""

import contextlib
import time
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from skcli.engine.driver import Runner, on_threads, run_plan, run_rows
from skcli.engine.gram import OutOfRange
from skcli.engine.plan import Plan
from skcli.engine.tiling import Tile
from skcli.files.output_names import check_hdf5_name
from skcli.files.store import Store
from skcli.jobs.job import Job
from skcli.jobs.plan import JobPlan
from skcli.results.digests import digest
from skcli.results.header import Header
from skcli.results.writing.disk_space import (
    check_disk_space,
    check_result_output,
    write_errors_reported,
)
from skcli.results.writing.partial import Partial
from skcli.results.writing.provenance import signed
from skcli.results.writing.saved_work import clear_own, leave_shared, own_folder, shared_folder
from skcli.results.writing.sinks import VALUES_FILE, TileSink
from skcli.runtime.allocator import limit_freed_memory
from skcli.runtime.budget import Budget
from skcli.runtime.progress import Progress, showing

if TYPE_CHECKING:
    from skcli.engine.estimate import Estimate

# Beyond this, a strip of whole rows has too few of them to pay for its pass over the columns.
_ONE_PASS_ENTRIES = 1 << 29


def run_job(job: Job, show_progress: bool = False) -> str:
    """Write the result, carrying on from an earlier run if there was one. Returns a summary."""
    started = time.perf_counter()
    job.request()
    check_hdf5_name(job.output)
    check_result_output(job.output, job.files_read(), job.force)
    folder = _saved_folder(job)
    with showing(show_progress), _runner(job) as runner:
        job = _budgeted(replace(job, settings=replace(job.settings, store=Store(folder))))
        try:
            job_plan = JobPlan(job)
            check_disk_space(job.output, job_plan.disk_bytes(), job_plan.ways_to_shrink())
            plan = job_plan.plan()
            header, resumed = _write(job, job_plan, plan, runner, started)
        except OutOfRange:
            clear_own(job.output)
            raise
    clear_own(job.output)
    if job.shard is not None:
        leave_shared(folder, job.shard, header.attributes["job"])
    note, seconds = f", resumed at {resumed:.0%}" if resumed else "", time.perf_counter() - started
    return f"{job.output}: {job_plan.in_words(plan)}{note}, {seconds:.2f} s"


def estimate_job(job: Job) -> "Estimate":
    """What the job would need here. Reads the inputs and times a few tiles, but writes nothing."""
    from skcli.jobs.dry_run import estimate

    check_hdf5_name(job.output)
    return estimate(_budgeted(job))


def _budgeted(job: Job) -> Job:
    limit_freed_memory(job.settings.memory, job.settings.threads)
    return replace(job, settings=replace(job.settings, budget=Budget(job.settings.memory)))


def _saved_folder(job: Job) -> Path:
    if job.shard is None:
        return own_folder(job.output)
    # This only keeps jobs from clearing each other's files, which have keys of their own.
    inputs = [Path(name).name for name in job.files_read()]
    options = [str(value) for value in job.kernel.params().values() if not isinstance(value, str)]
    name = digest((job.kernel.name, inputs, options, repr(job.finish), job.top_k, job.shard.count))
    return shared_folder(job.output, name)


def _write(
    job: Job, job_plan: JobPlan, plan: Plan, runner: Runner, started: float
) -> tuple[Header, float]:
    """Returns the file's header, and the share of the work that earlier runs had done."""
    here = job.scheduler is None
    plan.in_one_pass &= here and job_plan.whole.size <= _ONE_PASS_ENTRIES
    plan.saves_steps &= here
    with (
        write_errors_reported(job.output),
        Partial(job.output, job_plan.identity(plan)) as partial,
    ):
        try:
            with contextlib.ExitStack() as stack:
                sink = job_plan.sink_type(partial, plan, job_plan.layout, stack)
                if isinstance(sink, TileSink) and (extension := job_plan.extension):
                    with Progress(f"copying {job.extend}", extension.count) as progress:
                        for tile, values in extension.tiles():
                            sink.copy(tile, values)
                            progress.advance(len(values))
                if isinstance(sink, TileSink) and not sink.inherited and plan.in_one_pass:
                    run_rows(plan, sink.put_rows, sink.inherited_rows)
                    resumed = sum(map(len, sink.inherited_rows)) / len(job_plan.whole.rows)
                else:
                    run_plan(plan, sink.put, finished=sink.inherited, runner=runner)
                    resumed = _inherited_share(plan, sink.inherited)
                with Progress("writing"):
                    seconds = time.perf_counter() - started
                    sink.finish(header := signed(job_plan.header(plan), job.command, seconds))
        except OutOfRange:
            partial.worth_keeping = False
            raise
        partial.publish(partial.folder / VALUES_FILE)
    return header, resumed


def _inherited_share(plan: Plan, finished: list[Tile]) -> float:
    begun = {} if plan.gram.checkpoints is None else plan.gram.checkpoints.inherited
    shares = begun | dict.fromkeys(finished, 1.0)
    return sum(share * plan.tiler.work(tile) for tile, share in shares.items()) / max(1, plan.work)


@contextlib.contextmanager
def _runner(job: Job) -> Iterator[Runner]:
    if job.scheduler is None:
        yield on_threads
        return
    from skcli.engine.cluster import Cluster
    from skcli.engine.connection import connect

    with connect(job.scheduler, job.settings, job.wait_for_workers) as client:
        yield Cluster(client, job.settings.memory, job.wait_for_workers, job.scheduler == "local")
