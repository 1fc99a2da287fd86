"""skcli homologs"""

from typing import Any

import click

from skcli.cli import options
from skcli.cli.help import Command
from skcli.cli.running import tidy_termination
from skcli.homology.options import SearchOptions
from skcli.readers.format import ReadOptions
from skcli.runtime.progress import showing
from skcli.runtime.resources import memory_bytes, thread_count


def _search_options(command: options.Command) -> options.Command:
    declared = [
        click.option(
            one.flag,
            default=str(one.default),
            metavar=options.metavar(one),
            help=f"{one.help}. Default: {one.default}.",
        )
        for one in SearchOptions.parameters()
    ]
    return options.with_options(declared, command)


@click.command(
    "homologs",
    cls=Command,
    example="proteins.fasta --unlabeled swissprot.fasta -o hits.tsv --profiles profiles/",
)
@click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=options.FILE)
@click.option(
    "--unlabeled", required=True, type=options.FILE, metavar="FILE", help="The proteins to search."
)
@click.option(
    "-o",
    "--output",
    type=options.FILE,
    help="The table. Default: standard output, or none if there is --profiles.",
)
@click.option("--profiles", type=options.FILE, metavar="DIR", help="Write each record's profile.")
@_search_options
@options.reading_options(labels=False)
@options.threads_option
@options.memory_option
@options.force_option
@options.quiet_option
def command(
    inputs: tuple[str, ...],
    unlabeled: str,
    output: str | None,
    profiles: str | None,
    reading: ReadOptions,
    threads: int | None,
    memory: str | None,
    force: bool,
    quiet: bool,
    **given: Any,
) -> None:
    """Search unlabelled proteins for each record's homologs.

    Runs MMseqs2, which must be on the PATH. The table has BLAST's 12 columns and is for
    --neighbors. The profiles are ASCII PSSMs, named after the records, for --algo profile.
    """
    from skcli.homology.job import Search, run_search

    table = output or (None if profiles else "-")
    resources = thread_count(threads), memory_bytes(memory)
    search = Search(
        inputs,
        unlabeled,
        table,
        profiles or None,
        reading,
        SearchOptions(**given),
        *resources,
        force,
    )
    with tidy_termination(), showing(not quiet):
        options.say(run_search(search), quiet)
