"""skcli variants"""

import time
from pathlib import Path

import click

from skcli.cli import options
from skcli.cli.help import Command
from skcli.errors import UsageError, counted


@click.command(
    "variants", cls=Command, example="model.h5 calls.vcf --genome hg38.fa -o effects.tsv"
)
@click.argument("model_file", metavar="MODEL", type=options.FILE)
@click.argument("calls", metavar="CALLS.vcf|REF.fa", type=options.FILE)
@click.option("-o", "--output", type=options.FILE, help="The TSV. Default: standard output.")
@click.option("--genome", type=options.FILE, metavar="FILE", help="The FASTA of a VCF or BCF.")
@click.option("--alt", type=options.FILE, metavar="FILE", help="The alternatives to REF.fa.")
@click.option(
    "--window",
    type=int,
    metavar="N",
    help="Bases scored about a variant. Default: the support vectors' median length.",
)
@click.option("--class", "scored", metavar="LABEL", help="The class whose score is written.")
@click.option("--skip-bad", is_flag=True, help="Leave out faulty sites, and list them.")
@options.threads_option
@options.memory_option
@options.force_option
@options.quiet_option
def command(
    model_file: str,
    calls: str,
    output: str | None,
    genome: str | None,
    alt: str | None,
    window: int | None,
    scored: str | None,
    skip_bad: bool,
    threads: int | None,
    memory: str | None,
    force: bool,
    quiet: bool,
) -> None:
    """Score variants with a model: the change in score, and deltaSVM."""
    from skcli.files.output import check_output, text_output
    from skcli.genomics.variant_effects import VariantScorer, check_choice
    from skcli.genomics.variant_table import header, write_effects
    from skcli.learn.models.model import load_model

    def is_own(path: Path) -> bool:
        with path.open("rb") as stream:
            return stream.readline(200) in (header(True).encode(), header(False).encode())

    started, inputs = time.perf_counter(), [model_file, calls, *filter(None, [genome, alt])]
    check_choice(genome, alt, window, skip_bad)
    if inputs.count("-") > 1:
        raise UsageError("standard input (-) can be read only once.")
    if output not in (None, "-"):
        check_output(output, inputs, force, is_own)
    scorer = VariantScorer(load_model(model_file, threads=threads, memory=memory), scored)
    if genome is None:
        parts, how = scorer.of_pairs(calls, alt), "as whole sequences"
    else:
        parts = scorer.of_calls(calls, genome, window, skip_bad)
        how = f"in windows of {scorer.window(window):,} bases"
    with text_output(output) as stream:
        count = write_effects(stream, parts, genome is not None)
    done = f"{counted(count, 'allele')}, scored {how}, {time.perf_counter() - started:.2f} s"
    options.say(f"{output}: {done}" if output else done, quiet)
