"""Help pages: commands and options in titled groups, then an example."""

from collections.abc import Iterable, Mapping
from typing import Any

import click

#: Options that mean the same in every command. The others come first, under the command's title.
OPTION_GROUPS = {
    "Reading records": "--format --column --id-column --sheet --alphabet --alphabet-size "
    "--per-file --genome --width --node-label --edge-label --skip-bad",
    "Labels": "--labels --label-column --label-pattern --label-by-file --against-labels "
    "--raw-labels",
    "Computing": "--method --seed --threads --memory",
    "Long jobs": "--dry-run --shard --scheduler --wait-for-workers",
    "Output": "--output --json --force --quiet --help",
}
#: Written out, so that listing the commands imports none of them.
COMMAND_GROUPS = {
    "Compute": {
        "kernel": "Compute a kernel (Gram) matrix.",
        "features": "Write sparse explicit features, with their names.",
        "project": "Give new records the Nyström features of an earlier run.",
        "merge": "Join the shards of a matrix.",
        "combine": "Add or multiply matrices over the same records.",
    },
    "Learn and predict": {
        "evaluate": "Cross-validate or test a learner on a matrix.",
        "train": "Fit a model to labelled records.",
        "predict": "Score and explain new records with a model.",
        "scan": "Score sliding windows along long sequences.",
        "variants": "Score the effects of variants with a model.",
        "run": "Run a YAML experiment of datasets and kernels.",
    },
    "Prepare inputs": {
        "background": "Draw negatives that match a set of peaks.",
        "homologs": "Search for the relatives of proteins, with MMseqs2.",
        "quantize": "Turn audio into sequences of symbols.",
        "index": "Build and query an index of the paths in graphs.",
    },
    "Look and convert": {
        "algos": "List the kernels, or explain one.",
        "info": "Describe an input, or any file that skcli wrote.",
        "plot": "Picture a matrix or an explanation.",
        "export": "Convert a result or a model for other programs.",
    },
}
# Longer flags get a line of their own.
_FLAG_COLUMNS = 26


def _grouped(
    rows: Iterable[tuple[list[str], tuple[str, str]]], groups: Mapping[str, str], rest: str
) -> dict[str, list[tuple[str, str]]]:
    """Each row goes to the group that lists one of its names, in that list's order."""
    places = {
        name: (title, at)
        for title, names in groups.items()
        for at, name in enumerate(names.split())
    }
    placed = [
        (next((places[name] for name in names if name in places), (rest, 0)), row)
        for names, row in rows
    ]
    placed.sort(key=lambda pair: pair[0][1])
    return {title: [row for place, row in placed if place[0] == title] for title in (rest, *groups)}


def write_sections(
    page: click.HelpFormatter, sections: Mapping[str, list[tuple[str, str]]]
) -> None:
    for title, rows in sections.items():
        if rows:
            with page.section(title):
                page.write_dl(rows, col_max=_FLAG_COLUMNS)


class Command(click.Command):
    """`example` is what follows the command's name. `groups` are its own groups of options."""

    def __init__(
        self, *arguments: Any, example: str, groups: Mapping[str, str] | None = None, **options: Any
    ) -> None:
        super().__init__(*arguments, **options)
        self.example, self._groups = example, {**(groups or {}), **OPTION_GROUPS}

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        own = [one for one in click.Command.get_params(self, ctx) if isinstance(one, click.Option)]
        rows = [(one.opts, row) for one in own if (row := one.get_help_record(ctx))]
        write_sections(formatter, _grouped(rows, self._groups, "Options"))

    def format_epilog(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        formatter.write(f"\nExample:\n  {ctx.command_path} {self.example_for(ctx)}\n")

    def example_for(self, ctx: click.Context) -> str:
        return self.example


class Group(click.Group):
    command_class = Command


class Root(click.Group):
    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        write_sections(
            formatter, {title: [*rows.items()] for title, rows in COMMAND_GROUPS.items()}
        )
        click.Command.format_options(self, ctx, formatter)
