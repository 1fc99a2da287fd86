"""skcli background"""

import click

from skcli.cli import options
from skcli.cli.help import Command


@click.command("background", cls=Command, example="peaks.bed --genome hg38.fa -o negatives.bed")
@click.argument("peaks", metavar="PEAKS.bed", type=options.FILE)
@click.option(
    "-o", "--output", type=options.FILE, help="BED, or FASTA if so named. Default: standard output."
)
@click.option(
    "--genome",
    required=True,
    type=options.FILE,
    metavar="FILE",
    help="The peaks' FASTA, with repeats in lower case.",
)
@options.width_option
@click.option("--ratio", default=1, metavar="N", help="Intervals for each peak. Default: 1.")
@click.option(
    "--exclude", multiple=True, type=options.FILE, metavar="FILE", help="More BED to stay out of."
)
@click.option("--skip-bad", is_flag=True, help="Leave out faulty peaks, and list them.")
@options.seed_option
@options.force_option
@options.quiet_option
def command(
    peaks: str,
    output: str | None,
    genome: str,
    width: int | None,
    ratio: int,
    exclude: tuple[str, ...],
    skip_bad: bool,
    seed: int,
    force: bool,
    quiet: bool,
) -> None:
    """Draw negatives that match peaks in length, GC and repeats."""
    from skcli.genomics.matched_background import background, check_background_output

    if output not in (None, "-"):
        check_background_output(output, [peaks, genome, *exclude], force)
    found = background(
        peaks,
        genome=genome,
        width=width,
        ratio=ratio,
        exclude=exclude,
        seed=seed,
        skip_bad=skip_bad,
    )
    found.save(output)
    options.say(f"{output}: {found.summary()}" if output else found.summary(), quiet)
