"""skcli project"""

from dataclasses import replace

import click

from skcli.cli import options
from skcli.cli.help import Command
from skcli.cli.running import runs_job
from skcli.engine.options import make_settings
from skcli.jobs.job import Job
from skcli.readers.format import ReadOptions


@click.command("project", cls=Command, example="features.h5 new.fasta -o new.h5")
@click.argument("space_file", metavar="FEATURES.h5", type=options.FILE)
@click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=options.FILE)
@options.reading_options(alphabet=False)
@options.threads_option
@options.memory_option
@runs_job
def command(
    space_file: str,
    inputs: tuple[str, ...],
    reading: ReadOptions,
    threads: int | None,
    memory: str | None,
) -> Job:
    """Map new records into a space of Nyström features.

    FEATURES.h5 is from skcli kernel --landmarks. It holds the kernel and the landmarks.
    """
    from skcli.files.formats import NYSTROM
    from skcli.results.reading.checked import open_checked
    from skcli.results.reading.features import StoredFeatures

    space = StoredFeatures.of(open_checked(space_file, NYSTROM)).space
    return Job(
        space.kernel,
        inputs,
        "",
        reading=replace(reading, alphabet=space.alphabet),
        settings=make_settings(space.kernel, threads=threads, memory=memory),
        finish=space.finish,
        landmarks=space,
        space_file=space_file,
    )
