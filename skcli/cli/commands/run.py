"""skcli run"""

import click

from skcli.cli import options
from skcli.cli.help import Command
from skcli.cli.running import tidy_termination
from skcli.errors import SkcliError, UsageError, counted, first_few, warn


@click.command("run", cls=Command, example="experiment.yaml")
@click.argument("config", metavar="CONFIG.yaml", type=options.FILE)
@click.option(
    "--dry-run", is_flag=True, help="List the jobs, with the time, memory and disk they need."
)
@click.option(
    "--list", "listing", is_flag=True, help="Only list the jobs and what is left of each."
)
@click.option("--job", type=int, metavar="I", help="Do only job I, counted from 1: for array jobs.")
@click.option("--report-only", is_flag=True, help="Report on the jobs that are done, and do none.")
@options.threads_option
@options.memory_option
@options.force_option
@options.quiet_option
def command(
    config: str,
    dry_run: bool,
    listing: bool,
    job: int | None,
    report_only: bool,
    threads: int | None,
    memory: str | None,
    force: bool,
    quiet: bool,
) -> None:
    """Run an experiment: datasets × kernels, to matrices, results.tsv and report.md."""
    from skcli.experiment.config import read_config
    from skcli.experiment.dry_run import DryRun
    from skcli.experiment.runner import Runner

    if report_only and (dry_run or listing or job is not None):
        raise UsageError("--report-only goes with none of --dry-run, --list and --job.")
    experiment = read_config(config, threads, memory)
    cells, total = experiment.cells, len(experiment.cells)
    if job is not None:
        if not 1 <= job <= total:
            raise UsageError(f"--job must be from 1 to {total}, not {job}. --list shows the jobs.")
        cells = [cells[job - 1]]
    if experiment.skipped and job is None:
        listed = [f"{kernel}: {cause}" for kernel, cause in experiment.skipped.items()]
        warn("\n  ".join([f"skipping {counted(len(listed), 'impossible kernel')}:", *listed]))
    runner, chosen = Runner(experiment, options.command_line(), force, quiet), True
    if dry_run or listing:
        forecast = DryRun(runner, timed=dry_run)
        for line in forecast.lines(cells):
            click.echo(line)
        options.say(forecast.summary(), quiet)
        for number, cause in forecast.failures.items():
            click.echo(f"error: job {number}: {cause}", err=True)
        failed, verb = list(forecast.failures), "would fail"
    else:
        runner.prepare()
        with tidy_termination():
            failed = [] if report_only else runner.run_all(cells)
            if job is None:
                selections = [] if report_only else experiment.selections
                chosen = all(list(map(runner.select, selections)))
                runner.report()
        verb = "failed"
    if failed:
        numbers = first_few([str(number) for number in failed])
        raise SkcliError(f"{len(failed)} of {counted(len(cells), 'job')} {verb}: {numbers}.")
    if not chosen:
        raise SkcliError("a choice among kernels failed.")
