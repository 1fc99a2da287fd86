"""skcli plot"""

from typing import Any

import click

from skcli.cli import options
from skcli.cli.help import Command
from skcli.errors import UsageError


@click.command("plot", cls=Command, example="K.h5 -o K.png")
@click.argument("matrix", metavar="K.h5|EXPLAINED.npz", type=options.FILE)
@click.option("-o", "--output", required=True, type=options.FILE, help="A .png, .svg or .pdf file.")
@click.option(
    "--kind",
    type=click.Choice(["heatmap", "pca"]),
    default="heatmap",
    help="A heat map (default), or a kernel PCA scatter.",
)
@click.option(
    "--order",
    type=click.Choice(["auto", "label", "cluster", "input"]),
    default="auto",
    help="Of a heat map's records. Default: by label if there are labels, else by clustering.",
)
@click.option("--labels", type=options.FILE, metavar="FILE", help="In place of the stored labels.")
@click.option("--label-column", metavar="NAME|N", help="The column of --labels.")
@click.option("--sheet", metavar="NAME", help="The sheet of --labels, if several hold data.")
@click.option("--raw-labels", is_flag=True, help="Take --labels exactly as they are spelt.")
@click.option(
    "--task",
    type=click.Choice(["auto", "classification", "regression"]),
    default="auto",
    help="Whether the labels are classes, or values to colour on a scale. Default: by their look.",
)
@click.option(
    "--record", "records", multiple=True, metavar="ID", help="For a logo. Default: the best three."
)
@click.option("--positions", metavar="A-B", help="For a logo: only these, counted from 1.")
@click.option("--title", metavar="TEXT", help="Default: the kernel and its parameters.")
@click.option(
    "--dpi", type=click.IntRange(30, 1200), default=150, metavar="N", help="Default: 150."
)
@options.seed_option
@options.force_option
@options.quiet_option
def command(matrix: str, output: str, kind: str, quiet: bool, **given: Any) -> None:
    """Picture a matrix of any size, or explanations as sequence logos.

    The matrix may also be a square .npy file or table.
    """
    from skcli.learn.pictures.api import plot
    from skcli.learn.pictures.figures import check_picture
    from skcli.learn.pictures.logo import is_explanation, plot_logo

    shown = {name: given.pop(name) for name in ("records", "positions")}
    if is_explanation(matrix):
        if kind != "heatmap" or given["order"] != "auto" or given["labels"]:
            raise UsageError("--kind, --order and --labels are for matrices, not for a logo.")
        check_picture(output, [matrix], given["force"])
        drawn = plot_logo(matrix, output, title=given["title"], dpi=given["dpi"], **shown)
        options.say(f"{output}: {drawn}", quiet)
        return
    if any(shown.values()):
        raise UsageError("--record and --positions are for the .npz of predict --explain.")
    height, width = plot(matrix, output, kind=kind, **given)
    options.say(f"{output}: {kind} of {height} × {width}", quiet)
