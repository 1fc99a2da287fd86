"""skcli train"""

import time
from dataclasses import replace

import click

from skcli.cli import options
from skcli.cli.kernel_command import KernelCommand
from skcli.engine.options import Finish
from skcli.errors import counted, quoted
from skcli.kernels.base import Kernel, Settings
from skcli.readers.format import ReadOptions
from skcli.records.origins import read_in_words


@click.command("train", cls=KernelCommand, example="{kernel} --labels labels.tsv -o model.h5")
@click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=options.FILE)
@click.option("-o", "--output", required=True, type=options.FILE, help="The model to write.")
@options.reading_options()
@click.option(
    "--task",
    default="auto",
    metavar="auto|classification|regression",
    help="auto means regression if the labels are numbers with fractions.",
)
@click.option("-C", "--C", "C", default=1.0, metavar="X", help="The cost of errors. Default: 1.")
@click.option("--balanced", is_flag=True, help="Give a class and the rest the same total cost.")
@click.option("--positive", metavar="LABEL", help="Which of two classes gets positive scores.")
@click.option("--tube", type=float, metavar="X", help="Regression's free error, ε. Default: 0.1.")
@options.alphabet_size_option
@options.normalize_option
@options.degree_option
@options.settings_options
@options.force_option
@options.quiet_option
def command(
    inputs: tuple[str, ...],
    output: str,
    kernel: Kernel,
    reading: ReadOptions,
    task: str,
    C: float,
    balanced: bool,
    positive: str | None,
    tube: float | None,
    alphabet_size: int | None,
    normalize: bool,
    degree: int,
    settings: Settings,
    force: bool,
    quiet: bool,
) -> None:
    """Fit an SVM to labelled records, and save it as one self-contained model."""
    from skcli.files.output import check_output
    from skcli.files.output_names import check_hdf5_name
    from skcli.learn.models.fitted import write_model
    from skcli.learn.models.training import Goal, fit
    from skcli.readers.inputs import read_records
    from skcli.runtime.budget import Budget

    started = time.perf_counter()
    if output == "-":
        raise click.UsageError("a model cannot go to standard output. Name a file with -o.")
    goal, finish = Goal(task, C, tube, balanced, positive), Finish(normalize, degree)
    check_hdf5_name(output, exportable=False)
    check_output(output, options.files_read(inputs, reading, kernel), force)
    settings = replace(settings, budget=Budget(settings.memory))
    records = read_records(inputs, reading)
    fitted = fit(
        kernel, records, goal, settings, finish, reading.alphabet, alphabet_size, not quiet
    )
    provenance = fitted.provenance | {"command": options.command_line()}
    fitted = replace(fitted, node_label=reading.node_label, edge_label=reading.edge_label)
    write_model(output, replace(fitted, provenance=provenance))

    svm, parts = fitted.svm, [kernel.name, *([fitted.alphabet.name] if fitted.alphabet else [])]
    if len(svm.classes) == 2:
        parts.append(f"{quoted(svm.classes[1])} (positive) against {quoted(svm.classes[0])}")
    else:
        parts.append(f"{len(svm.classes)} classes, {svm.task}" if svm.classes else svm.task)
    parts.append(f"{counted(len(svm.support), 'support vector')} of {len(records):,}")
    parts.append(read_in_words(records.origins))
    options.say(f"{output}: {', '.join(parts)}, {time.perf_counter() - started:.2f} s", quiet)
