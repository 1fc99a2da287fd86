"""skcli export"""

import click

from skcli.cli import options
from skcli.cli.help import Command
from skcli.cli.running import tidy_termination


@click.command("export", cls=Command, example="K.h5 --to libsvm -o K.svm")
@click.argument("file", metavar="K.h5", type=options.FILE)
@click.option(
    "--to",
    type=click.Choice(["libsvm", "tsv", "csv", "npy"], case_sensitive=False),
    help="Default: told by the extension of the output.",
)
@click.option("-o", "--output", type=options.FILE, help="Default: standard output.")
@click.option("--raw-ids", is_flag=True, help="Put no ' before ids that look like formulas.")
@click.option(
    "--classes-from",
    type=options.FILE,
    metavar="TRAIN.h5",
    help="Number text labels for LIBSVM as this file's are.",
)
@options.quiet_option
def command(
    file: str,
    to: str | None,
    output: str | None,
    raw_ids: bool,
    classes_from: str | None,
    quiet: bool,
) -> None:
    """Convert a matrix, Nyström features or a top-k graph for other programs."""
    from skcli.results.export.streams import export

    with tidy_termination():
        if note := export(file, output, to=to, raw_ids=raw_ids, classes_from=classes_from):
            options.say(note, quiet)
