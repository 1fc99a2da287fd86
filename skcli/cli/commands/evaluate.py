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
            listed = ",".join(f"{cost:g}" for cost in one.default)
            details = {
                "metavar": "X,...",
                "multiple": True,
                "help": f"{one.help}. Default: {listed}.",
            }
        elif one.type is bool:
            details["is_flag"] = True
        elif one.type is Attachment:
            details["type"] = options.FILE
        elif one.default is not None:
            details["help"] += f" Default: {json.dumps(one.default)}."
        command = click.option(*flags, one.name, **details)(command)
    return command


@click.command("evaluate", cls=Command, example="K.h5 --folds 5")
@click.argument("matrix", metavar="K.h5", type=options.FILE)
@_protocol_options
@click.option(
    "--test", type=options.FILE, metavar="FILE", help="A matrix of test records --against K.h5's."
)
@click.option("--json", "as_json", is_flag=True, help="Print everything, as JSON with fractions.")
@click.option(
    "--predictions", type=options.FILE, metavar="FILE", help="Write each test prediction as TSV."
)
@options.threads_option
@options.memory_option
@options.quiet_option
def command(
    matrix: str,
    test: str | None,
    as_json: bool,
    predictions: str | None,
    threads: int | None,
    memory: str | None,
    quiet: bool,
    **given: Any,
) -> None:
    """Cross-validate an SVM on a matrix, or test it on a fixed split or on binary tasks."""
    from skcli.errors import UsageError
    from skcli.files.output import check_output, text_output
    from skcli.learn.evaluation.matrix_file import evaluate_file
    from skcli.learn.evaluation.summary import as_text
    from skcli.runtime.resources import memory_bytes, thread_count

    given["C"] = [cost for listed in given["C"] for cost in listed.split(",")] or None
    protocol = Protocol(**{name: value for name, value in given.items() if value is not None})
    if predictions == "-":
        raise UsageError("--predictions needs a file: the results go to standard output.")
    if predictions is not None:
        read = [matrix, test, given["labels"], given["split"], given["tasks"]]
        check_output(predictions, filter(None, read), force=True)
    resources = thread_count(threads), memory_bytes(memory)
    evaluation = evaluate_file(matrix, protocol, *resources, test, show_progress=not quiet)
    if predictions is not None:
        with text_output(predictions) as stream:
            evaluation.write_predictions(stream)
    summary = evaluation.summary
    click.echo(json.dumps(summary, indent=2, ensure_ascii=False) if as_json else as_text(summary))
