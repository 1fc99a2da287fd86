import shlex

import click
import pytest

from skcli.cli.help import COMMAND_GROUPS
from skcli.cli.main import skcli
from skcli.kernels.registry import KERNELS


def commands(group=skcli, path=()):
    context = click.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        if isinstance(command, click.Group):
            yield from commands(command, (*path, name))
        else:
            yield (*path, name), command


COMMANDS = dict(commands())


@pytest.mark.parametrize("path", COMMANDS, ids=" ".join)
def test_help_shows_every_option_and_an_example_that_parses(cli, path):
    page, command = cli(*path, "--help").stdout, COMMANDS[path]
    for option in command.params:
        assert not isinstance(option, click.Option) or option.hidden or option.opts[-1] in page
    example = shlex.split(page.partition("\nExample:\n")[2])
    assert tuple(example[1 : 1 + len(path)]) == path
    command.make_context("example", example[1 + len(path) :])


def test_the_first_page_lists_just_the_commands_that_exist(cli):
    listed = [name for group in COMMAND_GROUPS.values() for name in group]
    assert sorted(listed) == sorted({path[0] for path in COMMANDS})
    assert all(f"\n  {name} " in cli("--help").stdout for name in listed)


@pytest.mark.parametrize("algo", KERNELS)
def test_naming_a_kernel_adds_just_its_parameters(cli, algo):
    def flags(*words):
        lines = cli("kernel", *words, "--help").stdout.splitlines()
        return {line.split()[0] for line in lines if line.startswith("  -")}

    assert flags(f"--algo={algo}") - flags() == {one.flag for one in KERNELS[algo].parameters()}


def test_the_help_of_kernel_fits_two_screens(cli):
    assert len(cli("kernel", "--help").stdout.splitlines()) <= 80
