"""A command that takes --algo and the kernel's parameters as flags."""

from functools import cache
from typing import Any

import click

from skcli.cli.options import FILE, metavar
from skcli.files.attachment import Attachment
from skcli.kernels.parameters import Parameter
from skcli.kernels.registry import KERNELS, make_kernel

_ONLY_KERNEL = "only kernel"


class KernelCommand(click.Command):
    """Its function gets `kernel`."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        # Loading every family takes a tenth of a short run. A line whose flags all belong to the
        # command or to its kernel is read the same without them.
        algo = args[args.index("--algo") + 1] if "--algo" in args[:-1] else ""
        if not ctx.resilient_parsing and KERNELS.find(algo):
            known = [*self.params, *_kernel_options(algo)]
            flags = {flag for one in known for flag in one.opts + one.secondary_opts}
            typed = {word.split("=")[0] for word in args if word.startswith("-")}
            if typed <= flags | {"-"}:
                ctx.meta[_ONLY_KERNEL] = algo
        return super().parse_args(ctx, args)

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        return [*_kernel_options(ctx.meta.get(_ONLY_KERNEL)), *super().get_params(ctx)]

    def invoke(self, ctx: click.Context) -> Any:
        names = [str(one.name) for one in _kernel_options(ctx.meta.get(_ONLY_KERNEL))]
        given = {name: value for name in names if (value := ctx.params.pop(name)) is not False}
        ctx.params["kernel"] = make_kernel(given.pop("algo"), given)
        return super().invoke(ctx)


def complete_kernel(_: click.Context, __: click.Parameter, start: str) -> list[str]:
    return [name for name in KERNELS if name.startswith(start)]


@cache
def _kernel_options(only: str | None) -> list[click.Option]:
    """--algo, and the parameters of one kernel or of all."""
    kernels = list(filter(None, [KERNELS.find(only)] if only else KERNELS.values()))
    declared: dict[str, dict[str, Parameter]] = {}
    for kernel in kernels:
        for parameter in kernel.parameters():
            declared.setdefault(parameter.name, {})[kernel.name] = parameter
    algo = click.Option(
        ["--algo"],
        required=True,
        metavar="KERNEL",
        shell_complete=complete_kernel,
        help=f"One of {', '.join(kernel.name for kernel in kernels)}. See skcli algos KERNEL.",
    )
    return [algo, *map(_parameter_option, declared.values())]


def _parameter_option(by_algo: dict[str, Parameter]) -> click.Option:
    users: dict[str, list[str]] = {}
    for algo, parameter in by_algo.items():
        users.setdefault(parameter.help.rstrip("."), []).append(algo)
    first = next(iter(by_algo.values()))
    help = " ".join(f"{text} ({', '.join(algos)})." for text, algos in users.items())
    if first.type is bool:
        return click.Option([first.flag, first.name], is_flag=True, default=False, help=help)

    def complete_choice(_: click.Context, __: click.Parameter, start: str) -> list[str]:
        return [one for one in first.choices if one.startswith(start)]

    return click.Option(
        [first.flag, first.name],
        type=FILE if first.type is Attachment else str,
        metavar=metavar(first),
        shell_complete=complete_choice if first.choices else None,
        help=help,
    )
