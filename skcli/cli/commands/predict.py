"""skcli predict"""

import time

import click

from skcli.cli import options
from skcli.cli.help import Command
from skcli.errors import counted
from skcli.readers.format import ReadOptions
from skcli.records.origins import Origin, read_in_words


@click.command("predict", cls=Command, example="model.h5 new.fasta -o scores.tsv")
@click.argument("model_file", metavar="MODEL", type=options.FILE)
@click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=options.FILE)
@click.option(
    "-o", "--output", type=options.FILE, help="TSV, or .npz for arrays. Default: standard output."
)
@click.option("--explain", is_flag=True, help="Write each position's share of the score.")
@click.option("--mutate", is_flag=True, help="Write the change in score for every substitution.")
@click.option(
    "--modisco",
    type=click.Path(),
    metavar="DIR",
    help="Write TF-MoDISco's two arrays to this folder.",
)
@click.option(
    "--gkmexplain",
    "mode",
    type=click.IntRange(0, 5),
    metavar="MODE",
    help="Write what gkmexplain -m MODE does, in its layout.",
)
@click.option("--class", "explained", metavar="LABEL", help="The class whose score is explained.")
@options.reading_options(alphabet=False, labels=False)
@options.threads_option
@options.memory_option
@options.force_option
@options.quiet_option
def command(
    model_file: str,
    inputs: tuple[str, ...],
    output: str | None,
    explain: bool,
    mutate: bool,
    modisco: str | None,
    mode: int | None,
    explained: str | None,
    reading: ReadOptions,
    threads: int | None,
    memory: str | None,
    force: bool,
    quiet: bool,
) -> None:
    """Score new records with a model: a TSV of id, label and scores."""
    from skcli.learn.models.model import load_model
    from skcli.learn.models.prediction_outputs import Outputs
    from skcli.readers.inputs import stream_records

    started = time.perf_counter()
    outputs = Outputs(output, explain, mutate, modisco, mode, explained)
    with outputs.opened([model_file, *inputs], force) as stream:
        model = load_model(model_file, threads=threads, memory=memory)
        origins: list[Origin] = []
        batches = stream_records(inputs, model.fitted.reading(reading), origins)
        count = outputs.write(stream, model, batches, not quiet)
    read = read_in_words(origins, model.fitted.alphabet)
    done = f"{counted(count, 'record')} scored, {read}, {time.perf_counter() - started:.2f} s"
    options.say(f"{output}: {done}" if output else done, quiet)
