"""skcli combine"""

from typing import Any

import click

from skcli.cli import options
from skcli.cli.help import Command
from skcli.cli.running import tidy_termination
from skcli.engine.options import DTYPES


@click.command("combine", cls=Command, example="A.h5 B.h5 --weights 0.3,0.7 -o K.h5")
@click.argument("matrices", metavar="MATRIX...", nargs=-1, required=True, type=options.FILE)
@click.option(
    "--weights",
    metavar="X,Y,...|align",
    help="One for each matrix, or align to learn them from the labels. Default: the mean.",
)
@click.option("--product", is_flag=True, help="Multiply the matrices, entry by entry.")
@click.option(
    "--weights-from",
    type=options.FILE,
    metavar="TRAIN.h5",
    help="Combine test matrices as their training matrices were.",
)
@click.option(
    "--task",
    type=click.Choice(["auto", "classification", "regression"]),
    default="auto",
    help="What the labels are, for --weights align. Default: told from them.",
)
@click.option("--dtype", type=click.Choice(DTYPES), default="float64", help="Stored precision.")
@click.option("--labels", type=options.FILE, metavar="FILE", help="In place of the stored ones.")
@click.option("--label-column", metavar="NAME", help="The column of --labels.")
@click.option("-o", "--output", required=True, type=options.FILE, help="The HDF5 file to write.")
@options.force_option
@options.quiet_option
def command(matrices: tuple[str, ...], output: str, quiet: bool, **choices: Any) -> None:
    """Add or multiply matrices over the same records, matched by id.

    A MATRIX is a file of skcli kernel, or a square .npy file or table.
    """
    from skcli.learn.combining.combine import combine

    with tidy_termination():
        line = options.command_line()
        options.say(combine(matrices, output, progress=not quiet, command=line, **choices), quiet)
