"""skcli plot"""

import click

from skcli.cli import options
from skcli.cli.help import Command


@click.command("plot", cls=Command, example="K.h5 -o K.png")
@click.argument("matrix", metavar="K.h5", type=options.FILE)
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
@click.option("--title", metavar="TEXT", help="Default: the kernel and its parameters.")
@click.option(
    "--dpi", type=click.IntRange(30, 1200), default=150, metavar="N", help="Default: 150."
)
@options.seed_option
@options.force_option
@options.quiet_option
def command(
    matrix: str,
    output: str,
    kind: str,
    order: str,
    labels: str | None,
    label_column: str | None,
    sheet: str | None,
    raw_labels: bool,
    title: str | None,
    dpi: int,
    seed: int,
    force: bool,
    quiet: bool,
) -> None:
    """Picture a matrix, of any size."""
    from skcli.errors import UsageError
    from skcli.files.output import check_output
    from skcli.learn.pictures.figures import is_own_picture, picture_format
    from skcli.learn.pictures.plot import Picture, plot_matrix, relabelled
    from skcli.readers.labels import LabelFile
    from skcli.results.reading.matrix import load_matrix

    picture_format(output)
    if kind == "pca" and order != "auto":
        raise UsageError("--order is for heat maps, not for --kind pca.")
    if label_column is not None and labels is None:
        raise UsageError("--label-column needs --labels.")
    if seed < 0:
        raise UsageError(f"--seed must be at least 0, not {seed}.")
    check_output(output, filter(None, [matrix, labels]), force, is_own_picture)
    stored = load_matrix(matrix)
    if labels is not None:
        stored = relabelled(stored, LabelFile(labels, label_column, sheet, raw=raw_labels))
    plot_matrix(stored, output, Picture(kind, order, title, dpi, seed))
    options.say(f"{output}: {kind} of {stored.shape[0]} × {stored.shape[1]}", quiet)
