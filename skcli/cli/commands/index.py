"""skcli index"""

import os
import time
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple, replace
from typing import Any, Literal

import click

from skcli.cli import options
from skcli.cli.help import Group
from skcli.errors import UsageError, counted, first_few, quoted, warn
from skcli.files.output import check_output, text_output
from skcli.files.output_names import check_hdf5_name
from skcli.files.source import Source
from skcli.files.spreadsheet_cells import guarded
from skcli.kernels.graphs.path import Path
from skcli.paths.index_building import build_index
from skcli.paths.index_file import read_index, write_index
from skcli.paths.path_index import PathIndex
from skcli.paths.spelling import Step, parse_path, spell_label, spell_step
from skcli.readers.format import ReadOptions
from skcli.readers.inputs import read_records
from skcli.records.graphs import Graphs
from skcli.records.origins import read_in_words
from skcli.runtime.progress import Progress
from skcli.runtime.resources import memory_bytes, readable_size


@click.group("index", cls=Group)
def command() -> None:
    """Build and query a compressed index of the paths in graphs."""


@command.command("build", example="molecules.smi --max-length 8 -o molecules.idx")
@click.argument("inputs", metavar="INPUT...", nargs=-1, required=True, type=options.FILE)
@click.option("-o", "--output", required=True, type=options.FILE, help="The index file to write.")
@click.option(
    "--max-length",
    default=Path.max_length,
    metavar="N",
    help=f"The most edges of a path. Default: {Path.max_length}.",
)
@click.option(
    "--max-paths",
    default=str(Path.max_paths),
    metavar="N",
    help=f"Refuse a graph that has more paths than this. Default: {Path.max_paths}.",
)
@options.reading_options(alphabet=False)
@options.memory_option
@options.force_option
@options.quiet_option
def build(
    inputs: tuple[str, ...],
    output: str,
    reading: ReadOptions,
    memory: str | None,
    force: bool,
    quiet: bool,
    **params: Any,
) -> None:
    """Index every path of some graphs. skcli kernel takes the index in their place."""
    start, kernel, budget = time.perf_counter(), Path(**params), memory_bytes(memory)
    check_hdf5_name(output, exportable=False)
    check_output(output, options.files_read(inputs, reading, kernel), force)
    records = read_records(inputs, replace(reading, kind="graphs"))
    assert isinstance(records.data, Graphs)
    with Progress("indexing"):
        index, paths = build_index(
            records.data, records.ids, kernel.max_length, kernel.max_paths, budget
        )
    write_index(output, records, index, paths, options.command_line())
    options.say(
        f"{output}: {counted(paths, 'path')} of length up to {index.max_length} in "
        f"{counted(len(records), 'graph')} {read_in_words(records.origins)}, "
        f"{len(index):,} distinct; "
        f"{readable_size(os.path.getsize(output))}, {time.perf_counter() - start:.1f} s",
        quiet,
    )


@command.command("query", example="molecules.idx --top 10")
@click.argument("index_file", metavar="INDEX", type=options.FILE)
@click.argument("paths", metavar="[PATH]...", nargs=-1)
@click.option("--paths-from", type=options.FILE, metavar="FILE", help="More paths, one a line.")
@click.option("--top", type=click.IntRange(1), metavar="N", help="List the most frequent paths.")
@click.option(
    "--by",
    type=click.Choice(["count", "graphs"]),
    help="Rank --top by all occurrences, which is the default, or by the number of graphs.",
)
@click.option("--min-length", type=click.IntRange(0), metavar="N", help="The shortest for --top.")
@click.option("--max-length", type=click.IntRange(0), metavar="N", help="The longest for --top.")
@click.option("-o", "--output", type=options.FILE, help="Default: standard output.")
def query(
    index_file: str,
    paths: tuple[str, ...],
    paths_from: str | None,
    top: int | None,
    by: Literal["count", "graphs"] | None,
    min_length: int | None,
    max_length: int | None,
    output: str | None,
) -> None:
    """Count paths in each graph, or list the most frequent, as TSV.

    A PATH is the labels of node, edge, node, …, as in "C - C = O", with _ for no label.
    """
    if bool(paths or paths_from) == (top is not None):
        raise UsageError('give either paths, such as "C - C = O", or --top N.')
    if top is None and (by, min_length, max_length) != (None, None, None):
        raise UsageError("--by, --min-length and --max-length need --top.")
    if max_length is not None and (min_length or 0) > max_length:
        raise UsageError(f"--min-length {min_length} is more than --max-length {max_length}.")
    if output not in (None, "-"):
        check_output(output, filter(None, [index_file, paths_from]), force=True)
    wanted = [*map(parse_path, paths), *(_read_paths(paths_from) if paths_from else ())]
    records, index = read_index(index_file)
    if top is None:
        _check_paths(index, wanted)
        _write_table(output, ("path", "id", "count"), _counts(index, records.ids, wanted))
        return
    index.check_length(min_length or 0)
    longest = index.max_length if max_length is None else max_length
    found = index.most_frequent(top, min_length or 0, longest, by or "count")
    _write_table(output, ("path", "length", "count", "graphs"), map(astuple, found))


def _read_paths(location: str) -> Iterator[list[Step]]:
    with Source(location) as source:
        for number, line in source.lines():
            try:
                if line.strip():
                    yield parse_path(line)
            except UsageError as error:
                raise source.error(str(error), number) from None


def _check_paths(index: PathIndex, paths: list[list[Step]]) -> None:
    """A slip in a label would otherwise look just like a path that no graph has."""
    index.check_length(max(map(len, paths), default=1) - 1)
    for side, noun in enumerate(("edge", "node")):
        known = {label for step in index.steps if (label := step[side]) is not None}
        asked = {label for path in paths for step in path if (label := step[side]) is not None}
        for label in sorted(asked - known)[:5]:
            names = first_few(sorted(map(spell_label, known)), 20) or "none"
            warn(f"no {noun} is labelled {quoted(spell_label(label))}. The index has {names}.")


def _counts(
    index: PathIndex, ids: list[str], paths: list[list[Step]]
) -> Iterator[tuple[str, str, int]]:
    for path in paths:
        name = " ".join(map(spell_step, path))
        for graph, count in index.query(path).tolist():
            yield name, " ".join(ids[graph].replace("\t", " ").splitlines()), count


def _write_table(output: str | None, titles: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    with text_output(output) as stream:
        stream.write("\t".join(titles) + "\n")
        stream.writelines("\t".join(guarded(str(cell)) for cell in row) + "\n" for row in rows)
