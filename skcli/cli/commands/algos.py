"""skcli algos"""

import inspect

import click

from skcli.cli.kernel_command import complete_kernel
from skcli.cli.options import metavar
from skcli.kernels.base import Kernel
from skcli.kernels.parameters import Parameter
from skcli.kernels.registry import KERNELS, kernel_class


@click.command("algos")
@click.argument("algo", metavar="[KERNEL]", required=False, shell_complete=complete_kernel)
def command(algo: str | None) -> None:
    """List the kernels, or explain one."""
    page = click.HelpFormatter(max_width=100)
    if algo is None:
        for kind in dict.fromkeys(kernel.takes for kernel in KERNELS.values()):
            with page.section(kind.capitalize()):
                members = [kernel for kernel in KERNELS.values() if kernel.takes == kind]
                page.write_dl([(k.name, _definition(k).partition("\n")[0]) for k in members])
        page.write("\nskcli algos KERNEL explains one.\n")
    else:
        _explain(kernel_class(algo), page)
    click.echo(page.getvalue(), nl=False)


def _definition(kernel: type[Kernel]) -> str:
    return inspect.cleandoc(kernel.__doc__ or "")


def _explain(kernel: type[Kernel], page: click.HelpFormatter) -> None:
    page.write(f"{kernel.name}: {_definition(kernel)}\n")
    if parameters := kernel.parameters():
        with page.section("Parameters"):
            page.write_dl([(f"{p.flag} {metavar(p)}".strip(), _help(p)) for p in parameters])
    with page.section("Methods"):
        page.write_dl([("auto", "The fastest for the data. Default."), *kernel.methods.items()])
    page.write(f"\nExample:\n  skcli kernel --algo {kernel.name} {kernel.example} -o K.h5\n")


def _help(parameter: Parameter) -> str:
    text = parameter.help.rstrip(".") + "."
    if parameter.required:
        return f"{text} Required."
    if parameter.default is None or parameter.type is bool:
        return text
    return f"{text} Default: {parameter.default}."
