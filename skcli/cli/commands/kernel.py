"""skcli kernel"""

import click

from skcli.cli import options
from skcli.cli.kernel_command import KernelCommand
from skcli.cli.running import runs_job
from skcli.engine.options import DTYPES, Finish
from skcli.jobs.job import Job
from skcli.kernels.base import Kernel, Settings
from skcli.readers.format import ReadOptions


@click.command("kernel", cls=KernelCommand, example="{kernel} -o K.h5")
@click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=options.FILE)
@click.option(
    "--against",
    multiple=True,
    type=options.FILE,
    metavar="REF",
    help="Rows are INPUT and columns are REF. Repeatable.",
)
@options.reading_options()
@click.option("--against-labels", type=options.FILE, metavar="FILE", help="--labels for REF.")
@options.alphabet_size_option
@options.normalize_option
@options.degree_option
@click.option("--dtype", type=click.Choice(DTYPES), default="float64", help="Stored precision.")
@click.option(
    "--landmarks", type=int, metavar="N", help="Write Nyström features from N random landmarks."
)
@click.option("--top-k", type=int, metavar="N", help="Keep only each row's N nearest columns.")
@click.option(
    "--extend",
    type=options.FILE,
    metavar="OLD.h5",
    help="INPUT begins with this matrix's records: compute only the rest.",
)
@options.settings_options
@runs_job
def command(
    inputs: tuple[str, ...],
    kernel: Kernel,
    against: tuple[str, ...],
    reading: ReadOptions,
    against_labels: str | None,
    alphabet_size: int | None,
    normalize: bool,
    degree: int,
    dtype: str,
    landmarks: int | None,
    top_k: int | None,
    extend: str | None,
    settings: Settings,
) -> Job:
    """Compute a Gram matrix. INPUT may be compressed, or - for standard input.

    If a run is interrupted, the same command carries on from the finished tiles.
    """
    return Job(
        kernel,
        inputs,
        "",
        against,
        reading,
        against_labels,
        alphabet_size,
        settings,
        Finish(normalize, degree, dtype),
        top_k=top_k,
        landmarks=landmarks,
        extend=extend,
    )
