"""skcli export"""

import click

from skcli.cli import options
from skcli.cli.help import Command
from skcli.cli.running import tidy_termination


@click.command("export", cls=Command, example="K.h5 --to libsvm -o K.svm")
@click.argument("file", metavar="FILE", type=options.FILE)
@click.option(
    "--to",
    type=click.Choice(
        ["libsvm", "tsv", "csv", "npy", "phylip", "lsgkm", "kmers"], case_sensitive=False
    ),
    help="A model takes lsgkm or kmers. For the rest, the output's extension can tell.",
)
@click.option(
    "--as",
    "as_",
    type=click.Choice(["distance", "centered"]),
    help="Write distances, or the centred matrix, in place of the values.",
)
@click.option(
    "--center-on",
    type=options.FILE,
    metavar="TRAIN.h5",
    help="Centre a test matrix as this training matrix is.",
)
@click.option("-o", "--output", type=options.FILE, help="Default: standard output.")
@click.option("--raw-ids", is_flag=True, help="Put no ' before ids that look like formulas.")
@click.option(
    "--classes-from",
    type=options.FILE,
    metavar="TRAIN.h5",
    help="Number text labels for LIBSVM as this file's are.",
)
@click.option(
    "--class", "label", metavar="LABEL", help="The class whose k-mer weights are written."
)
@options.threads_option
@options.memory_option
@options.quiet_option
def command(
    file: str,
    to: str | None,
    output: str | None,
    raw_ids: bool,
    classes_from: str | None,
    as_: str | None,
    center_on: str | None,
    label: str | None,
    threads: int | None,
    memory: str | None,
    quiet: bool,
) -> None:
    """Convert a matrix, Nyström features, a top-k graph or a model for other programs."""
    from skcli.jobs.export import export

    with tidy_termination():
        note = export(
            file,
            output,
            to=to,
            raw_ids=raw_ids,
            classes_from=classes_from,
            as_=as_,
            center_on=center_on,
            label=label,
            threads=threads,
            memory=memory,
        )
    if note:
        options.say(note, quiet)
