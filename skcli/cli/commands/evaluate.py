"""skcli evaluate"""

import json
from typing import Any

import click

from skcli.cli import options
from skcli.cli.help import Command
from skcli.files.attachment import Attachment
from skcli.learn.evaluation.protocol import Protocol


def _protocol_options(command: options.Command) -> options.Command:
    for one in reversed(Protocol.parameters()):
        details: dict[str, Any] = {"metavar": options.metavar(one), "help": f"{one.help}."}
        flags = [one.flag]
        if one.name == "C":
            flags.append("--C")
            details |= {"metavar": "X,...", "multiple": True}
        elif one.type is bool:
            details["is_flag"] = True
        elif one.type is Attachment:
            details["type"] = options.FILE
        elif one.default is not None:
            details["help"] += f" Default: {json.dumps(one.default)}."
        command = click.option(*flags, one.name, **details)(command)
    return command


@click.command(
    "evaluate",
    cls=Command,
    example="K.h5 --folds 5",
    groups={
        "Dividing the records": "--folds --repeats --groups --group-column --group-similarity "
        "--split --split-column --train-size --test --tasks --drop-duplicates",
    },
)
@click.argument("matrices", metavar="K.h5...", nargs=-1, required=True, type=options.FILE)
@_protocol_options
@click.option(
    "--test", type=options.FILE, metavar="FILE", help="A matrix of test records --against K.h5's."
)
@click.option("--json", "as_json", is_flag=True, help="Print everything, as JSON with fractions.")
@click.option(
    "--predictions", type=options.FILE, metavar="FILE", help="Write each test prediction as TSV."
)
@click.option(
    "--plot", type=options.FILE, metavar="FILE", help="Draw the results, as .png, .svg or .pdf."
)
@options.force_option
@options.threads_option
@options.memory_option
@options.quiet_option
def command(
    matrices: tuple[str, ...],
    test: str | None,
    as_json: bool,
    predictions: str | None,
    plot: str | None,
    force: bool,
    threads: int | None,
    memory: str | None,
    quiet: bool,
    **given: Any,
) -> None:
    """Cross-validate an SVM on a matrix, or test it on a fixed split or on binary tasks.

    A matrix may also be a square .npy file or table. Among several, each training set picks one.
    """
    from skcli.errors import UsageError
    from skcli.files.output import check_output, text_output
    from skcli.learn.evaluation.matrix_file import evaluate_matrices
    from skcli.learn.evaluation.summary import as_text
    from skcli.learn.pictures.figures import check_picture
    from skcli.results.reading.foreign import open_matrix
    from skcli.runtime.resources import memory_bytes, thread_count

    given["C"] = [cost for listed in given["C"] for cost in listed.split(",")] or None
    protocol = Protocol(**{name: value for name, value in given.items() if value is not None})
    if predictions == "-":
        raise UsageError("--predictions needs a file: the results go to standard output.")
    tables = [given[name] for name in ("labels", "split", "tasks", "groups")]
    read = [name for name in (*matrices, test, *tables) if name]
    if predictions is not None:
        check_output(predictions, read, force=True)
    if plot is not None:
        if plot == predictions:
            raise UsageError("--plot and --predictions name the same file.")
        check_picture(plot, read, force)
    resources = thread_count(threads), memory_bytes(memory)
    opened = [open_matrix(name) for name in matrices]
    evaluation = evaluate_matrices(opened, protocol, *resources, test, show_progress=not quiet)
    if plot is not None:
        evaluation.plot(plot)
    if predictions is not None:
        with text_output(predictions) as stream:
            evaluation.write_predictions(stream)
    summary = evaluation.summary
    click.echo(json.dumps(summary, indent=2, ensure_ascii=False) if as_json else as_text(summary))
