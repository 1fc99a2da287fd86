"""skcli quantize"""

from typing import Any

import click

from skcli.cli import options
from skcli.cli.help import Command
from skcli.runtime.resources import thread_count


@click.command("quantize", cls=Command, example="clips/ --save-codebook codebook.h5 -o tokens.txt")
@click.argument("inputs", metavar="AUDIO...", nargs=-1, required=True, type=options.FILE)
@click.option("-o", "--output", default="-", type=options.FILE, help="Default: standard output.")
@click.option(
    "--codebook", type=options.FILE, metavar="FILE", help="Apply this codebook; learn none."
)
@click.option(
    "--codebook-size", type=int, metavar="N", help="Symbols in a new codebook. Default: 1024."
)
@click.option(
    "--save-codebook",
    type=options.FILE,
    metavar="FILE",
    help="Where a new codebook goes. Default: tokens.codebook.h5 for -o tokens.txt; when writing "
    "to standard output, clips.codebook.h5 in the present folder for the input clips/.",
)
@options.seed_option
@options.threads_option
@options.force_option
@options.quiet_option
def command(threads: int | None, quiet: bool, **given: Any) -> None:
    """Turn audio into symbol sequences.

    AUDIO is a WAV, FLAC, OGG or MP3 file, a folder of them, or - for standard input. Each 10 ms
    becomes the number of its nearest centre in a k-means codebook of MFCC frames. Each clip becomes
    a line: its file's name, a tab and its symbols. A comment above them names the codebook.

    \b
      skcli quantize clips/ | skcli kernel --algo mismatch -k 5 -m 2 - -o K.h5
    """
    from skcli.audio.job import AudioJob, run_audio_job

    job = AudioJob(threads=thread_count(threads), **given)
    options.say(run_audio_job(job, show_progress=not quiet), quiet)
