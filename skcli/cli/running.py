"""The options and the ending that the commands which run a job share."""

import contextlib
import functools
import os
import signal
import threading
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import click

from skcli.cli import options
from skcli.engine.shards import Shard
from skcli.errors import UsageError
from skcli.jobs.job import Job
from skcli.jobs.run import estimate_job, run_job
from skcli.runtime.progress import showing

_OPTIONS = [
    click.option("-o", "--output", type=options.FILE, help="The HDF5 file to write.  [required]"),
    click.option("--shard", metavar="I/N", help="Compute share I of N, counted from 1."),
    click.option(
        "--scheduler",
        metavar="ADDRESS",
        help="Run the tiles on a Dask cluster: an address, a scheduler file, or local.",
    ),
    click.option(
        "--wait-for-workers",
        type=click.FloatRange(min=0),
        default=Job.wait_for_workers,
        metavar="SECONDS",
        help=f"How long the cluster may have no workers. Default: {Job.wait_for_workers:g}.",
    ),
    click.option(
        "--dry-run", is_flag=True, help="Print the plan, and the time, memory and disk it needs."
    ),
    options.force_option,
    options.quiet_option,
]


def runs_job(make_job: Callable[..., Job]) -> options.Command:
    """Turns a function that returns a Job without an output into a command that runs it."""

    @functools.wraps(make_job)
    def command(
        output: str | None,
        shard: str | None,
        scheduler: str | None,
        wait_for_workers: float,
        dry_run: bool,
        force: bool,
        quiet: bool,
        **others: Any,
    ) -> None:
        if not output and not dry_run:
            raise UsageError("name the file to write with -o, as in -o K.h5.")
        job = replace(
            make_job(**others),
            output=output or "K.h5",
            shard=None if shard is None else Shard.parse(shard),
            scheduler=scheduler,
            wait_for_workers=wait_for_workers,
            force=force,
            command=options.command_line(),
        )
        if dry_run:
            with showing(not quiet):
                click.echo(estimate_job(job).report())
            return
        with tidy_termination():
            options.say(run_job(job, show_progress=not quiet), quiet)

    return options.with_options(_OPTIONS, command)


class _Terminated(BaseException):
    pass


@contextlib.contextmanager
def tidy_termination() -> Iterator[None]:
    """SIGTERM still ends the process, but first the run marks its work as free to take over."""
    main = threading.current_thread() is threading.main_thread()
    if not main or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return

    def terminate(*_: object) -> None:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        raise _Terminated

    signal.signal(signal.SIGTERM, terminate)
    try:
        yield
    except _Terminated:
        signal.raise_signal(signal.SIGTERM)
        # The first process of a container is deaf to that.
        os._exit(128 + signal.SIGTERM)
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
