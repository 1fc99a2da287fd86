"""What is left of an experiment's jobs, and what their matrices would take."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace

from skcli.engine.estimate import Estimate, readable_time
from skcli.errors import InputError, SkcliError, counted, quoted
from skcli.experiment.job_state import JobState
from skcli.experiment.plan import Cell
from skcli.experiment.runner import Runner
from skcli.jobs.run import estimate_job
from skcli.runtime.resources import readable_size


class DryRun:
    def __init__(self, runner: Runner, timed: bool) -> None:
        """Timing reads each job's input and prepares its kernel."""
        self._runner, self._timed = runner, timed
        self._estimates: list[Estimate] = []
        #: The cause, by the number of the job.
        self.failures: dict[int, str] = {}

    def lines(self, cells: list[Cell]) -> Iterator[str]:
        """A tab-separated line a job."""
        for cell in cells:
            left = self._runner.steps_left(cell)
            columns = [
                cell.number,
                cell.dataset,
                cell.kernel,
                ", ".join(left) or "done",
                cell.matrix,
            ]
            if self._timed:
                columns += self._needs(cell) if left[:1] == ["compute"] else ["", ""]
            yield "\t".join(quoted(str(column), 2000)[1:-1] for column in columns)

    def _estimate(self, cell: Cell) -> Estimate:
        runner = self._runner
        job = runner.searches(cell).applied(cell.job)
        if earlier := runner.earlier_matrix(cell, JobState(cell, runner.hashes)):
            with contextlib.suppress(InputError):
                return estimate_job(replace(job, extend=str(earlier)))
        return estimate_job(job)

    def _needs(self, cell: Cell) -> list[str]:
        try:
            estimate = self._estimate(cell)
        except SkcliError as error:
            self.failures[cell.number] = str(error)
            return ["fails", ""]
        self._estimates.append(estimate)
        return [readable_time(estimate.seconds), readable_size(estimate.disk_bytes)]

    def summary(self) -> str:
        experiment, estimates = self._runner.experiment, self._estimates
        jobs = f"{counted(len(experiment.cells), 'job')} in all, into {experiment.output}"
        if not estimates:
            return jobs
        seconds, disk = (
            sum(one.seconds for one in estimates),
            sum(one.disk_bytes for one in estimates),
        )
        memory, free = (
            max(one.memory_bytes for one in estimates),
            min(one.free_bytes for one in estimates),
        )
        return (
            f"{jobs}\n{len(estimates):,} to compute: about {readable_time(seconds)} on "
            f"{counted(estimates[0].threads, 'thread')}, without evaluations and plots; about "
            f"{readable_size(memory)} of memory; {readable_size(disk)} of disk, of "
            f"{readable_size(free)} free{'' if disk <= free else ': they do not fit'}"
        )
