"""skcli features"""

import time
from dataclasses import replace

import click

from skcli.cli import options
from skcli.cli.kernel_command import KernelCommand
from skcli.engine.options import make_settings
from skcli.errors import UsageError
from skcli.kernels.base import Kernel
from skcli.readers.format import ReadOptions
from skcli.records.origins import read_in_words


@click.command("features", cls=KernelCommand, example="{kernel} -o X.npz")
@click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=options.FILE)
@click.option("-o", "--output", required=True, type=options.FILE, help="The .npz file to write.")
@click.option(
    "--against",
    multiple=True,
    type=options.FILE,
    metavar="REF",
    help="Use the columns that REF gets: for test records, name the training set. Repeatable.",
)
@options.reading_options()
@options.alphabet_size_option
@options.normalize_option
@options.threads_option
@options.memory_option
@options.force_option
@options.quiet_option
def command(
    inputs: tuple[str, ...],
    output: str,
    kernel: Kernel,
    against: tuple[str, ...],
    reading: ReadOptions,
    alphabet_size: int | None,
    normalize: bool,
    threads: int | None,
    memory: str | None,
    force: bool,
    quiet: bool,
) -> None:
    """Write sparse explicit features with their names.

    scipy.sparse.load_npz opens the file. Its matrix X has a row for each record, and X times its
    transpose is the matrix of skcli kernel.
    """
    from skcli.explicit.features import compute_features
    from skcli.explicit.npz import is_features_file, save_features
    from skcli.files.output import check_output
    from skcli.files.output_names import check_npz_name
    from skcli.readers.inputs import read_rows_and_columns
    from skcli.records.dataset import check_alphabet
    from skcli.results.writing.provenance import stored_inputs
    from skcli.runtime.budget import Budget

    started = time.perf_counter()
    settings = make_settings(kernel, threads=threads, memory=memory)
    check_alphabet(reading.alphabet, alphabet_size)
    if output == "-":
        raise UsageError("-o needs a file's name, such as X.npz.")
    check_npz_name(output)
    files_read = options.files_read([*inputs, *against], reading, kernel)
    check_output(output, files_read, force, is_features_file)
    settings = replace(settings, budget=Budget(settings.memory))
    records, reference = read_rows_and_columns(inputs, against, reading)
    features = compute_features(
        kernel, records, reference, settings, normalize, reading.alphabet, alphabet_size
    )
    save_features(
        output, features, settings.memory, options.command_line(), stored_inputs(records, reference)
    )
    origins = [*records.origins, *(reference.origins if reference else ())]
    rows, columns = features.X.shape
    options.say(
        f"{output}: {rows:,} × {columns:,} {kernel.name} features, {features.X.nnz:,} not zero, "
        f"{read_in_words(origins)}, {time.perf_counter() - started:.2f} s",
        quiet,
    )
