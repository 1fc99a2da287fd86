"""Whatever a release offered stays: public_interface.txt only ever grows.

To add today's new names to it, run `python -m tests.test_public_interface`.
"""

import inspect
from pathlib import Path

import click

import skcli
from skcli.cli.main import skcli as root
from skcli.experiment import config, grid
from skcli.kernels.registry import KERNELS
from skcli.learn.evaluation.protocol import Protocol
from skcli.readers.detection import all_formats
from skcli.readers.format import ReadOptions
from skcli.sklearn import KernelTransformer

LISTING = Path(__file__).with_name("public_interface.txt")


def flags(command, path):
    yield path
    for parameter in command.get_params(click.Context(command, help_option_names=[])):
        if isinstance(parameter, click.Option):
            yield from (f"{path} {flag}" for flag in parameter.opts + parameter.secondary_opts)
    if isinstance(command, click.Group):
        context = click.Context(command)
        for name in command.list_commands(context):
            yield from flags(command.get_command(context, name), f"{path} {name}")


def arguments(name, function):
    yield name
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind == parameter.POSITIONAL_OR_KEYWORD:
            yield f"{name}({parameter.name}) at {position}"
        elif parameter.kind == parameter.KEYWORD_ONLY:
            yield f"{name}({parameter.name})"


def offered():
    yield from flags(root, "skcli")
    for name in skcli.__all__:
        value = getattr(skcli, name)
        if inspect.isfunction(value):
            yield from arguments(f"skcli.{name}", value)
        else:
            yield f"skcli.{name}"
    yield from arguments("skcli.sklearn.KernelTransformer", KernelTransformer)
    yield from (f"skcli.read({name})" for name in inspect.signature(ReadOptions).parameters)
    yield from (f"config {key}" for key in config._TOP_KEYS)
    yield from (f"config datasets {key}" for key in config._DATASET_KEYS)
    yield from (f"config kernels {option.name}" for option in grid._MATRIX_OPTIONS)
    yield from (f"config evaluate {name}" for name in inspect.signature(Protocol).parameters)
    yield from (f"format {name}" for name in all_formats())
    for algo, kernel in KERNELS.items():
        yield from (f"kernel {algo} method {method}" for method in kernel.methods)
        for one in kernel.parameters():
            yield f"kernel {algo} {one.name}" + ("" if one.required else f" = {one.default}")


def test_nothing_released_is_gone():
    assert sorted(set(LISTING.read_text().splitlines()) - set(offered())) == []


def test_everything_offered_is_listed():
    assert sorted(set(offered()) - set(LISTING.read_text().splitlines())) == []


if __name__ == "__main__":
    LISTING.write_text("\n".join(sorted({*offered(), *LISTING.read_text().splitlines()})) + "\n")
