"""skcli algos"""

import inspect

import click

from skcli.cli.help import Command
from skcli.cli.kernel_command import complete_kernel, parameter_rows, summary
from skcli.kernels.base import Kernel
from skcli.kernels.registry import KERNELS, kernel_class


@click.command("algos", cls=Command, example="mismatch")
@click.argument("algo", metavar="[KERNEL]", required=False, shell_complete=complete_kernel)
def command(algo: str | None) -> None:
    """List the kernels, or explain one."""
    page = click.HelpFormatter(max_width=100)
    if algo is None:
        for kind in dict.fromkeys(kernel.takes for kernel in KERNELS.values()):
            with page.section(kind.capitalize()):
                members = [kernel for kernel in KERNELS.values() if kernel.takes == kind]
                page.write_dl([(k.name, summary(k)) for k in members])
        page.write("\nskcli algos KERNEL explains one.\n")
    else:
        _explain(kernel_class(algo), page)
    click.echo(page.getvalue(), nl=False)


def _explain(kernel: type[Kernel], page: click.HelpFormatter) -> None:
    page.write(f"{kernel.name}: {inspect.cleandoc(kernel.__doc__ or '')}\n")
    if rows := parameter_rows(kernel):
        with page.section("Parameters"):
            page.write_dl(rows)
    with page.section("Methods"):
        page.write_dl([("auto", "The fastest for the data. Default."), *kernel.methods.items()])
    page.write(f"\nExample:\n  skcli kernel --algo {kernel.name} {kernel.example} -o K.h5\n")
