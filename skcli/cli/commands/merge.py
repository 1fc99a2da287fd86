"""skcli merge"""

import click

from skcli.cli import options
from skcli.cli.help import Command
from skcli.cli.running import tidy_termination


@click.command("merge", cls=Command, example="shards/*.h5 -o K.h5")
@click.argument("shards", metavar="SHARD...", nargs=-1, required=True, type=options.FILE)
@click.option("-o", "--output", required=True, type=options.FILE, help="The HDF5 file to write.")
@options.force_option
@options.quiet_option
def command(shards: tuple[str, ...], output: str, force: bool, quiet: bool) -> None:
    """Join the files of skcli kernel --shard, given in any order."""
    from skcli.results.merge import merge

    with tidy_termination():
        line = options.command_line()
        options.say(merge(shards, output, force=force, progress=not quiet, command=line), quiet)
