"""The `skcli` command, and the one place where errors become messages."""

import gc
import importlib
import os
import pkgutil
import shlex
import sys
import warnings
from collections.abc import Sequence
from typing import Any

import click

from skcli.cli import commands
from skcli.cli.help import Root
from skcli.errors import SkcliError, SkcliWarning, suggestion
from skcli.version import VERSION

INTERRUPTED = 130


class _Commands(Root):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return sorted(module.name for module in pkgutil.iter_modules(commands.__path__))

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        names = self.list_commands(ctx)
        if cmd_name in names:
            return importlib.import_module(f"{commands.__name__}.{cmd_name}").command
        if ctx.resilient_parsing:
            return None
        raise click.UsageError(
            f'there is no command "{cmd_name}".{suggestion(cmd_name, names)}', ctx
        )

    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        ctx.meta["command line"] = shlex.join(["skcli", *args])
        return super().parse_args(ctx, args)

    def invoke(self, ctx: click.Context) -> Any:
        # Caught here, before Click gives them its own exit statuses.
        try:
            result = super().invoke(ctx)
            sys.stdout.flush()
            return result
        except BrokenPipeError:
            # Python flushes at exit, and would complain again.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            ctx.exit(0)
        except KeyboardInterrupt:
            click.echo("interrupted", err=True)
            ctx.exit(INTERRUPTED)

    def main(self, args: Sequence[str] | None = None, *rest: Any, **extra: Any) -> Any:
        with warnings.catch_warnings():
            warnings.simplefilter("default", SkcliWarning)
            warnings.showwarning = _show_warning
            try:
                extra["standalone_mode"] = False
                status = super().main(args, *rest, **extra)
            except click.exceptions.NoArgsIsHelpError as error:
                error.show()
                status = error.exit_code
            except click.ClickException as error:
                status = _report(error.format_message(), error.exit_code)
            except click.Abort:
                status = INTERRUPTED
            except SkcliError as error:
                status = _report(str(error), error.exit_status)
            except MemoryError:
                status = _report("out of memory. Try a smaller --memory or fewer --threads.", 1)
            except OSError as error:
                place = f"{error.filename}: " if error.filename else ""
                status = _report(f"{place}{error.strerror or error}.", 1)
        sys.exit(status if isinstance(status, int) else 0)


def _report(message: str, status: int) -> int:
    click.echo(f"error: {message}", err=True)
    return status


def _show_warning(message: Warning | str, *_: Any, **__: Any) -> None:
    click.echo(f"warning: {message}", err=True)


@click.group(
    cls=_Commands,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)
@click.version_option(VERSION, prog_name="skcli")
def skcli() -> None:
    """Kernel (Gram) matrices of sequences, trees and graphs.

    \b
    Example:
      skcli kernel --algo approx-mismatch -k 16 -m 4 data.fasta -o K.h5

    skcli COMMAND --help explains a command.
    """


def main() -> None:
    # Imports and readers make many objects and little garbage, so collecting often is wasted.
    gc.set_threshold(100_000)
    # OpenBLAS starts a thread on each core, and each would spin for a tenth of a second.
    os.environ.setdefault("OPENBLAS_THREAD_TIMEOUT", "20")
    for stream in (sys.stdout, sys.stderr):
        # Results are UTF-8 whatever the locale, which on cluster nodes is often plain C.
        stream.reconfigure(encoding="utf-8", errors="backslashreplace")  # type: ignore[union-attr]
    try:
        skcli(prog_name="skcli")
    except SystemExit as stop:
        if stop.code == INTERRUPTED:
            # Threads may be deep in compiled loops, under which the interpreter must not shut down.
            sys.stderr.flush()
            os._exit(INTERRUPTED)
        # Otherwise the interpreter would search all modules for garbage as it ends.
        gc.freeze()
        raise
