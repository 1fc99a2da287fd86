"""skcli train"""

import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from skcli.cli import options
from skcli.cli.kernel_command import KernelCommand
from skcli.engine.options import Finish
from skcli.errors import UsageError, quoted
from skcli.kernels.base import Kernel, Settings
from skcli.readers.format import ReadOptions
from skcli.records.origins import read_in_words

_GROUPS = {
    "Cross-validation": "--folds --held-out --probability --groups --group-column "
    "--group-similarity",
    "Solver": "--learner --level-separator --solver --stopping-tolerance",
}


def _costs(_: click.Context, __: click.Parameter, given: str | None) -> list[float] | None:
    try:
        return None if given is None else [float(one) for one in given.split(",")]
    except ValueError:
        raise UsageError(
            f"-C takes numbers, as in 1 or 0.1,1,10, not {quoted(given or '')}."
        ) from None


def _weights(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> dict[Any, float]:
    weights: dict[str | None, float] = {}
    for one in given:
        label, equals, weight = one.rpartition("=")
        if (key := label if equals else None) in weights:
            raise UsageError(f"--class-weight {quoted(one)} gives a class a second weight.")
        try:
            weights[key] = float(weight)
        except ValueError:
            raise UsageError(f"--class-weight takes LABEL=WEIGHT, not {quoted(one)}.") from None
    return weights


@click.command(
    "train", cls=KernelCommand, example="{kernel} --labels labels.tsv -o model.h5", groups=_GROUPS
)
@click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=options.FILE)
@click.option("-o", "--output", type=options.FILE, help="The model to write.")
@options.reading_options()
@click.option(
    "--task",
    default="auto",
    metavar="auto|classification|regression",
    help="auto means regression if the labels are numbers with fractions.",
)
@click.option(
    "-C",
    "--C",
    "C",
    metavar="X[,Y...]",
    callback=_costs,
    help="The cost of errors. Among several, cross-validation chooses. Default: 1, or for "
    "regression the labels' standard deviation.",
)
@click.option("--balanced", is_flag=True, help="Give a class and the rest the same total cost.")
@click.option(
    "-w",
    "--class-weight",
    multiple=True,
    metavar="[LABEL=]W",
    callback=_weights,
    help="Multiply C for this class, or for the positive one. May be repeated.",
)
@click.option("--positive", metavar="LABEL", help="Which of two classes gets positive scores.")
@click.option(
    "--tube",
    type=float,
    metavar="X",
    help="Regression's free error, ε. Default: a tenth of the labels' standard deviation.",
)
@click.option("--folds", type=int, metavar="N", help="Also report cross-validated scores.")
@click.option("--held-out", type=options.FILE, help="With --folds, a TSV of each record's score.")
@click.option("--probability", is_flag=True, help="Calibrate, so that predict adds probabilities.")
@click.option("--groups", "group_file", type=options.FILE, help="Groups that no fold splits.")
@click.option(
    "--group-column", metavar="NAME", help="Their column: in --groups, --labels or INPUT."
)
@click.option(
    "--group-similarity",
    type=float,
    metavar="X",
    help="Group records that are linked by a normalised similarity of X or more.",
)
@click.option(
    "--learner", default="svm", metavar="svm|mmcrf", help="mmcrf learns labels such as 1.2.3."
)
@click.option("--level-separator", default=".", help="What divides mmcrf's labels into levels.")
@click.option(
    "--solver",
    default="auto",
    metavar="auto|matrix|products|rows",
    help="Fit on the whole matrix, from products with it, or from cached rows.",
)
@click.option("--stopping-tolerance", type=float, metavar="X", help="LIBSVM's -e. Default: 0.001.")
@options.alphabet_size_option
@options.normalize_option
@options.degree_option
@options.settings_options
@click.option(
    "--dry-run", is_flag=True, help="Print the solver, the time and the memory, and stop."
)
@options.force_option
@options.quiet_option
def command(
    inputs: tuple[str, ...],
    output: str | None,
    kernel: Kernel,
    reading: ReadOptions,
    held_out: str | None,
    group_file: str | None,
    group_column: str | None,
    alphabet_size: int | None,
    normalize: bool,
    degree: int,
    settings: Settings,
    dry_run: bool,
    force: bool,
    quiet: bool,
    **aims: Any,
) -> None:
    """Fit an SVM to labelled records, and save it as one self-contained model."""
    from skcli.engine.request import Request
    from skcli.files.output import check_output, text_output
    from skcli.learn.models import training_report as report
    from skcli.learn.models.fitted import write_model
    from skcli.learn.models.goal import Goal
    from skcli.learn.models.grouping import read_group_names
    from skcli.learn.models.training import Training
    from skcli.readers.inputs import read_records
    from skcli.runtime.allocator import limit_freed_memory
    from skcli.runtime.budget import Budget
    from skcli.runtime.dry_run import DryRun
    from skcli.runtime.progress import showing

    budget = Budget(settings.memory)
    started, grouped = time.perf_counter(), group_file is not None or group_column is not None
    goal, finish = Goal(**aims, groups=[] if grouped else None), Finish(normalize, degree)
    if goal.learner == "mmcrf":
        # Levels are codes, in which 1.1 and 1.10 differ.
        reading = replace(reading, raw_labels=True)
    if held_out is not None and goal.folds is None:
        raise UsageError("--held-out needs --folds.")
    if not dry_run:
        read = [*options.files_read(inputs, reading, kernel), *filter(None, [group_file])]
        _check_model_output(output, held_out, read, force)
        if held_out is not None and held_out != "-":
            check_output(held_out, read, force, report.holds_held_out)
    limit_freed_memory(settings.memory, settings.threads)
    settings = replace(settings, budget=budget, dry_run=DryRun() if dry_run else None)
    with showing(not quiet):
        records = read_records(inputs, reading)
        if grouped:
            names = read_group_names(records, inputs, reading, group_file, group_column)
            goal = replace(goal, groups=names)
        request = Request(kernel, settings, finish, reading.alphabet, alphabet_size)
        training = Training(request, records, goal)
        if dry_run:
            click.echo(training.dry_run())
            return
        fitted = training.run()
    assert output is not None
    provenance = fitted.provenance | {"command": options.command_line()}
    fitted = replace(fitted, node_label=reading.node_label, edge_label=reading.edge_label)
    write_model(output, replace(fitted, provenance=provenance))
    if held_out is not None:
        with text_output(held_out) as stream:
            report.write_held_out(stream, fitted)

    for line in report.decisions(fitted, goal):
        options.say(line, quiet)
    if fitted.held_out is not None:
        click.echo(report.cross_validated(fitted), err=held_out == "-")
    done = f"{report.model_in_words(fitted)}, {read_in_words(records.origins)}"
    options.say(f"{output}: {done}, {time.perf_counter() - started:.2f} s", quiet)


def _check_model_output(
    output: str | None, held_out: str | None, read: list[Any], force: bool
) -> None:
    from skcli.files.output import check_output
    from skcli.files.output_names import check_hdf5_name

    if output is None:
        raise UsageError("name the model to write with -o, as in -o model.h5.")
    if output == "-":
        raise click.UsageError("a model cannot go to standard output. Name a file with -o.")
    if held_out is not None and Path(held_out).resolve() == Path(output).resolve():
        raise UsageError("--held-out and -o name the same file.")
    check_hdf5_name(output, exportable=False)
    check_output(output, read, force)
