"""A command that takes --algo and the kernel's parameters as flags."""

from functools import cache
from typing import Any

import click

from skcli.cli.help import Command, write_sections
from skcli.cli.options import FILE, metavar
from skcli.files.attachment import Attachment
from skcli.kernels.base import Kernel
from skcli.kernels.parameters import Parameter
from skcli.kernels.registry import KERNELS, make_kernel

_ONLY_KERNEL, _NAMED_KERNEL = "only kernel", "named kernel"
_USUAL_EXAMPLE = "--algo mismatch -k 5 -m 1 proteins.fasta"


class KernelCommand(Command):
    """Its function gets `kernel`. Its example has {kernel} where --algo and the input go."""

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        # Loading every family takes a tenth of a short run. A line whose flags all belong to the
        # command or to its kernel is read the same without them.
        words = [part for word in args for part in word.split("=", 1)]
        algo = words[words.index("--algo") + 1] if "--algo" in words[:-1] else ""
        if not ctx.resilient_parsing and algo and (kernel := KERNELS.find(algo)):
            ctx.meta[_NAMED_KERNEL] = kernel
            known = [*self.params, *_kernel_options(algo)]
            flags = {flag for one in known for flag in one.opts + one.secondary_opts}
            typed = {word.split("=")[0] for word in args if word.startswith("-")}
            if typed <= flags | {"-"}:
                ctx.meta[_ONLY_KERNEL] = algo
        return super().parse_args(ctx, args)

    def get_params(self, ctx: click.Context) -> list[click.Parameter]:
        return [*_kernel_options(ctx.meta.get(_ONLY_KERNEL)), *super().get_params(ctx)]

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        if kernel := ctx.meta.get(_NAMED_KERNEL):
            rows = [("--algo " + kernel.name, summary(kernel)), *parameter_rows(kernel)]
        else:
            names = f"One of {', '.join(KERNELS)}."
            rows = [("--algo KERNEL", f"{names} With --help, lists that kernel's parameters.")]
        write_sections(formatter, {"Kernel": rows})
        super().format_options(ctx, formatter)

    def example_for(self, ctx: click.Context) -> str:
        kernel = ctx.meta.get(_NAMED_KERNEL)
        chosen = f"--algo {kernel.name} {kernel.example}" if kernel else _USUAL_EXAMPLE
        return self.example.format(kernel=chosen)

    def invoke(self, ctx: click.Context) -> Any:
        names = [str(one.name) for one in _kernel_options(ctx.meta.get(_ONLY_KERNEL))]
        given = {name: value for name in names if (value := ctx.params.pop(name)) is not None}
        ctx.params["kernel"] = make_kernel(given.pop("algo"), given)
        return super().invoke(ctx)


def summary(kernel: type[Kernel]) -> str:
    return (kernel.__doc__ or "").partition("\n")[0]


def parameter_rows(kernel: type[Kernel]) -> list[tuple[str, str]]:
    return [(f"{one.flag} {metavar(one)}".strip(), _help(one)) for one in kernel.parameters()]


def _help(parameter: Parameter) -> str:
    text = parameter.help.rstrip(".") + "."
    if parameter.required:
        return f"{text} Required."
    if parameter.default is None or parameter.type is bool:
        return text
    return f"{text} Default: {parameter.default}."


def complete_kernel(_: click.Context, __: click.Parameter, start: str) -> list[str]:
    return [name for name in KERNELS if name.startswith(start)]


@cache
def _kernel_options(only: str | None) -> list[click.Option]:
    """--algo, and the parameters of one kernel or of all."""
    kernels = list(filter(None, [KERNELS.find(only)] if only else KERNELS.values()))
    declared: dict[str, Parameter] = {}
    for kernel in kernels:
        for parameter in kernel.parameters():
            declared.setdefault(parameter.name, parameter)
    algo = click.Option(["--algo"], required=True, shell_complete=complete_kernel)
    return [algo, *map(_parameter_option, declared.values())]


def _parameter_option(parameter: Parameter) -> click.Option:
    if parameter.type is bool:
        return click.Option(
            [parameter.flag, parameter.name],
            is_flag=True,
            callback=lambda _, __, given: not parameter.default if given else None,
            help=parameter.help,
        )

    def complete_choice(_: click.Context, __: click.Parameter, start: str) -> list[str]:
        return [one for one in parameter.choices if one.startswith(start)]

    return click.Option(
        [parameter.flag, parameter.name],
        type=FILE if parameter.type is Attachment else str,
        metavar=metavar(parameter),
        shell_complete=complete_choice if parameter.choices else None,
        help=parameter.help,
    )
