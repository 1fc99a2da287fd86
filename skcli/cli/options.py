"""Options that several commands share.

Each decorator adds its options and hands the command one object in their place.
"""

import functools
import os
from collections.abc import Callable, Sequence
from dataclasses import fields
from typing import Any

import click

from skcli.engine.options import make_settings
from skcli.files.attachment import Attachment
from skcli.files.output import check_output
from skcli.kernels.base import Kernel
from skcli.kernels.parameters import Parameter
from skcli.kernels.registry import KERNELS
from skcli.readers.format import ReadOptions
from skcli.records.alphabets import ALPHABETS
from skcli.runtime.progress import showing

Command = Callable[..., None]
Decorator = Callable[[Command], Command]

# Checked by the readers, which word the errors; this type gives the shell file completion.
FILE = click.Path(readable=False, allow_dash=True)


def _show_progress(context: click.Context, _: click.Parameter, quiet: bool) -> bool:
    context.with_resource(showing(not quiet))
    return quiet


force_option = click.option(
    "--force", is_flag=True, help="Replace an existing file that skcli did not write."
)
quiet_option = click.option(
    "-q", "--quiet", is_flag=True, callback=_show_progress, help="Only warnings and errors."
)
threads_option = click.option(
    "--threads", type=int, metavar="N", help="Default: the CPUs this process may use."
)
memory_option = click.option(
    "--memory",
    metavar="SIZE",
    help="Working memory, such as 2G. Default: half of what this process may use.",
)
seed_option = click.option(
    "--seed", default=0, metavar="N", help="For anything random. Default: 0."
)
normalize_option = click.option(
    "--normalize/--no-normalize", default=True, help="Cosine normalisation. Default: on."
)
degree_option = click.option(
    "--degree", default=1, metavar="N", help="Raise each entry to this power. Default: 1."
)
alphabet_size_option = click.option(
    "--alphabet-size", type=int, metavar="N", help="The size used in mismatch weights."
)
width_option = click.option(
    "--width", type=int, metavar="N", help="Resize intervals about their summits or middles."
)


def command_line() -> str:
    """What the user typed, for a file's provenance."""
    return str(click.get_current_context().meta.get("command line", ""))


def say(message: str, quiet: bool = False) -> None:
    """A summary on standard error."""
    if not quiet:
        click.echo(message, err=True)


def files_read(inputs: Sequence[str], reading: ReadOptions, kernel: Kernel) -> list[str]:
    """What an output must not replace."""
    attached = [file.name for file in kernel.attachments().values()]
    return [*inputs, *attached, *filter(None, [reading.labels, reading.genome])]


def _complete_method(context: click.Context, _: click.Parameter, start: str) -> list[str]:
    kernel = KERNELS.find(context.params.get("algo") or "")
    names = ["auto", *(kernel.methods if kernel else ())]
    return [name for name in names if name.startswith(start)]


def _complete_format(_: click.Context, __: click.Parameter, start: str) -> list[str]:
    from skcli.readers.detection import all_formats

    return [name for name in all_formats() if name.startswith(start)]


def with_options(options: Sequence[Decorator], command: Command) -> Command:
    return functools.reduce(lambda inner, option: option(inner), reversed(options), command)


def metavar(parameter: Parameter) -> str:
    names = {int: "N", float: "X", Attachment: "FILE", bool: "", str: "TEXT"}
    if parameter.choices and parameter.type is Attachment:
        return "NAME|FILE"
    return "|".join(parameter.choices) or names[parameter.type]


def settings_options(command: Command) -> Command:
    """Adds --method, --seed, --threads and --memory, to a `KernelCommand`. Gives `settings`."""

    @functools.wraps(command)
    def with_settings(
        method: str, seed: int, threads: int | None, memory: str | None, **options: Any
    ) -> None:
        command(settings=make_settings(options["kernel"], method, seed, threads, memory), **options)

    method_option = click.option(
        "--method",
        default="auto",
        metavar="M",
        shell_complete=_complete_method,
        help="auto, or one of the kernel's methods.",
    )
    return with_options([method_option, seed_option, threads_option, memory_option], with_settings)


_INPUT_OPTIONS = [
    click.option(
        "--format", metavar="F", shell_complete=_complete_format, help="Override format detection."
    ),
    click.option("--column", metavar="NAME|N", help="The table's column that holds the records."),
    click.option("--id-column", metavar="NAME|N", help="The table's column of ids."),
    click.option("--sheet", metavar="NAME", help="The workbook's sheet, if several hold data."),
    click.option("--genome", type=FILE, metavar="FILE", help="The FASTA that BED inputs refer to."),
    width_option,
    click.option("--per-file", is_flag=True, help="All the sequences of a file are one record."),
    click.option("--skip-bad", is_flag=True, help="Leave out faulty records, and list them."),
    click.option("--node-label", metavar="NAME", help="The attribute that labels nodes."),
    click.option("--edge-label", metavar="NAME", help="The attribute that labels edges."),
]
_ALPHABET_OPTION = click.option(
    "--alphabet",
    type=click.Choice(ALPHABETS, case_sensitive=False),
    default="auto",
    help="Default: auto.",
)
_LABEL_OPTIONS = [
    click.option("--labels", type=FILE, metavar="FILE", help="Labels by id or by order."),
    click.option("--label-column", metavar="NAME|N", help="The column of labels."),
    click.option("--label-pattern", metavar="REGEX", help="Labels from headers: the first group."),
    click.option("--label-by-file", is_flag=True, help="Each record's label is its file's name."),
    click.option("--raw-labels", is_flag=True, help="Take labels exactly as they are spelt."),
]


def reading_options(alphabet: bool = True, labels: bool = True) -> Decorator:
    """Adds the input options. The command gets `reading`, whose kind is that of its `kernel`."""

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def with_reading(**options: Any) -> None:
            given = {f.name: options.pop(f.name) for f in fields(ReadOptions) if f.name in options}
            kind = options["kernel"].takes if "kernel" in options else None
            if given["genome"] and os.path.isfile(options.get("output") or ""):
                check_output(options["output"], [given["genome"]], force=True)
            command(reading=ReadOptions(kind=kind, **given), **options)

        chosen = _INPUT_OPTIONS + [_ALPHABET_OPTION] * alphabet + _LABEL_OPTIONS * labels
        return with_options(chosen, with_reading)

    return decorate
