"""What a job would need, from its inputs and a little of its work."""

from dataclasses import replace

from skcli.engine.estimate import WRITTEN_BYTES_PER_SECOND, Estimate
from skcli.engine.forecast import forecast
from skcli.engine.sampled_forecast import sampled_forecast
from skcli.jobs.job import Job
from skcli.jobs.plan import JobPlan
from skcli.results.writing.disk_space import free_bytes
from skcli.runtime.dry_run import DryRun, Stopwatch
from skcli.runtime.progress import Progress


def estimate(job: Job) -> Estimate:
    dry_run = DryRun()
    job_plan = JobPlan(replace(job, settings=replace(job.settings, dry_run=dry_run)))
    stopwatch, disk = Stopwatch(), job_plan.disk_bytes()
    sampled, shards = None, job.shard.count if job.shard else 1
    if job_plan.extension is None:
        with Progress("timing"):
            sampled = sampled_forecast(job_plan.computation, shards)
    dry_run.skip(-stopwatch.seconds())
    if sampled is None:
        plan = job_plan.plan()
        tiles = forecast(plan)
        if job_plan.extension:
            job_plan.extension.check_values(plan.gram)
        plan.warn_of_empty_records()
    else:
        plan, tiles = sampled
    return Estimate(
        output=job.output,
        shape=job_plan.whole.shape,
        dtype=job.finish.dtype,
        plan=job_plan.in_words(plan),
        method=plan.gram.prepared.method,
        exact=plan.gram.prepared.exact,
        threads=job.settings.threads,
        tiles=tiles.tiles,
        seconds=dry_run.seconds() + tiles.seconds + disk / WRITTEN_BYTES_PER_SECOND,
        memory_bytes=max(tiles.memory_bytes, dry_run.peak_bytes),
        disk_bytes=disk,
        free_bytes=free_bytes(job.output),
    )
