"""Generates the reference pages from the commands' help and the docstrings."""

import inspect
from collections.abc import Iterator
from typing import Any

import click
from click.testing import CliRunner
from mkdocs.structure.files import File, Files

import skcli
from skcli.cli.main import skcli as root
from skcli.kernels.registry import KERNELS


def _printed(*words: str) -> str:
    done = CliRunner().invoke(root, words, prog_name="skcli", terminal_width=90)
    assert done.exit_code == 0, done.output
    return f"```text\n{done.stdout}```\n"


def _commands(group: click.Group, path: tuple[str, ...] = ()) -> Iterator[str]:
    context = click.Context(group)
    for name in group.list_commands(context):
        if isinstance(command := group.get_command(context, name), click.Group):
            yield from _commands(command, (*path, name))
        else:
            yield f"## {' '.join([*path, name])}\n\n{_printed(*path, name, '--help')}"


def _functions() -> Iterator[str]:
    for name in skcli.__all__:
        if inspect.isfunction(function := getattr(skcli, name)):
            options = f"    options:\n      heading: skcli.{name}\n"
            yield f"::: {function.__module__}.{function.__name__}\n{options}"
    for name in ("learn.models.model.Model", "sklearn.KernelTransformer"):
        yield f"::: skcli.{name}\n    options:\n      show_root_full_path: false\n"


def on_files(files: Files, config: Any) -> Files:
    pages = {
        "commands": ["# Every command\n", _printed("--help"), *_commands(root)],
        "kernels": [
            "# Every kernel's parameters\n",
            *(f"## {name}\n\n{_printed('algos', name)}" for name in KERNELS),
        ],
        "python": ["# Every Python function\n", *_functions()],
    }
    for name, parts in pages.items():
        files.append(File.generated(config, f"reference/{name}.md", content="\n".join(parts)))
    return files
