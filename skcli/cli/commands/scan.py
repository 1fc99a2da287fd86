"""skcli scan"""

import time

import click

from skcli.cli import options
from skcli.cli.help import Command
from skcli.errors import UsageError, counted, first_few
from skcli.readers.format import ReadOptions
from skcli.records.origins import Origin, read_in_words


@click.command(
    "scan", cls=Command, example="model.h5 region.fasta --window 200 --step 10 -o scores.bedgraph"
)
@click.argument("model_file", metavar="MODEL", type=options.FILE)
@click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=options.FILE)
@click.option("-o", "--output", type=options.FILE, help="The bedGraph. Default: standard output.")
@click.option("--window", type=int, required=True, metavar="N", help="Symbols in a window.")
@click.option("--step", default=1, metavar="N", help="From one window to the next. Default: 1.")
@click.option("--center", is_flag=True, help="Give each score to its window's middle: no overlaps.")
@click.option("--class", "scored", metavar="LABEL", help="The class whose score is written.")
@options.reading_options(alphabet=False, labels=False)
@options.threads_option
@options.memory_option
@options.force_option
@options.quiet_option
def command(
    model_file: str,
    inputs: tuple[str, ...],
    output: str | None,
    window: int,
    step: int,
    center: bool,
    scored: str | None,
    reading: ReadOptions,
    threads: int | None,
    memory: str | None,
    force: bool,
    quiet: bool,
) -> None:
    """Score sliding windows along long sequences with a model, as bedGraph."""
    from skcli.learn.models import score_files
    from skcli.learn.models.model import load_model
    from skcli.learn.models.scanning import Sliding, check_scannable, file_pieces, scan_pieces

    if reading.per_file:
        raise UsageError("scan gives positions in each sequence, so it cannot use --per-file.")
    started, sliding = time.perf_counter(), Sliding(window, step)
    with score_files.checked_output(output, [model_file, *inputs], force) as stream:
        model = load_model(model_file, threads=threads, memory=memory)
        check_scannable(model.predictor)
        if scored is None and len(model.classes) > 2:
            raise UsageError(
                "a bedGraph holds one score, but this model has one for each class. "
                f"Choose with --class: {first_few(model.classes, 12)}."
            )
        score = score_files.column_of(model.fitted.svm, scored)
        origins: list[Origin] = []
        pieces = file_pieces(inputs, model.fitted.reading(reading), model.fitted, origins)
        tracks = score_files.with_progress(scan_pieces(model.predictor, pieces, sliding), not quiet)
        count = score_files.write_bedgraph(stream, tracks, sliding, center, score)
    read = read_in_words(origins, model.fitted.alphabet)
    done = f"{counted(count, 'window')} scored, {read}, {time.perf_counter() - started:.2f} s"
    options.say(f"{output}: {done}" if output else done, quiet)
