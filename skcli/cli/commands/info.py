"""skcli info"""

import json
from typing import Any

import click

from skcli.cli import options
from skcli.cli.help import Command
from skcli.errors import quoted
from skcli.readers.format import ReadOptions


@click.command("info", cls=Command, example="K.h5")
@click.argument("file", type=options.FILE)
@click.option("--json", "as_json", is_flag=True, help="Print JSON.")
@options.reading_options()
def command(file: str, as_json: bool, reading: ReadOptions) -> None:
    """Describe a matrix, shard, index, model, codebook or input file."""
    from skcli.jobs.info import info_about

    info = info_about(file, reading)
    if as_json:
        click.echo(json.dumps(info, indent=2, ensure_ascii=False))
        return
    width = max(map(len, info))
    for name, value in info.items():
        for line in _lines(name, value):
            click.echo(f"{name:<{width}}  {quoted(line, len(line))[1:-1]}")
            name = ""


def _lines(name: str, value: Any) -> list[str]:
    if value is None or value == {} or value == []:
        return []
    if name == "shape":
        return [" × ".join(map(str, value))]
    if isinstance(value, list) and isinstance(value[0], dict):
        return [_text(item) for item in value]
    return [_text(value)]


def _text(value: Any, limit: int = 16) -> str:
    if isinstance(value, dict):
        return _text([f"{key}={_text(item)}" for key, item in value.items() if item is not None])
    if isinstance(value, list):
        more = f", and {len(value) - limit:,} more" if len(value) > limit else ""
        return ", ".join(map(_text, value[:limit])) + more
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{value:.6g}" if isinstance(value, float) else str(value)
