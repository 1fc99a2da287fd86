"""Reaches a Dask cluster, or starts one, and checks that it runs the same software."""

import contextlib
import json
import logging
import os
import pkgutil
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from skcli.errors import InputError, SkcliError, UsageError, quoted, warn
from skcli.kernels.base import Settings
from skcli.runtime.extras import require

CONNECT_SECONDS = 10.0
_SILENT_SECONDS = 2.0
_LOOPBACK = "127.0.0.1"
_VERSIONS = {
    "Python": "sys:implementation.cache_tag",
    "distributed": "distributed:__version__",
    "skcli": "skcli:__version__",
}
# A local cluster has no dashboard, and what Dask samples for one takes CPU from the tiles.
_UNWATCHED = {
    "distributed.worker.profile.enabled": False,
    "distributed.admin.system-monitor.gil.enabled": False,
    "distributed.admin.system-monitor.interval": "1h",
    "distributed.admin.tick.interval": "1s",
}


@contextlib.contextmanager
def connect(scheduler: str, settings: Settings, wait_seconds: float) -> Iterator[Any]:
    """A Dask client, for an address, a scheduler file or "local"."""
    distributed = require("distributed", "cluster", "--scheduler")
    with contextlib.ExitStack() as stack:
        stack.enter_context(_hushed(distributed))
        if scheduler == "local":
            address = stack.enter_context(_local_cluster(distributed, settings))
        else:
            address = _address(scheduler, wait_seconds)
        try:
            client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (ValueError, TypeError) as error:
            raise UsageError(
                f"--scheduler {quoted(address, 80)} cannot be used: {error}."
            ) from error
        except (OSError, RuntimeError) as error:
            raise SkcliError(
                f"cannot reach a Dask scheduler at {address} within {CONNECT_SECONDS:g} s. "
                "Check the address, and that dask scheduler is running there."
            ) from error
        stack.callback(_close, client)
        check_versions("the scheduler", client.run_on_scheduler)
        yield client


def _close(client: Any) -> None:
    with contextlib.suppress(OSError):
        client.close(timeout=0.5)


def check_versions(place: str, run: Callable[..., Any]) -> None:
    """`run` calls a function there. It gets one of the standard library, which any Python has."""
    for name, variable in _VERSIONS.items():
        here = pkgutil.resolve_name(variable)
        try:
            there = run(pkgutil.resolve_name, variable)
        except (ImportError, AttributeError) as error:
            raise SkcliError(
                f"{place} cannot import {name} ({error}). Start it in an environment with "
                f"{name} {here}."
            ) from error
        if there != here:
            raise SkcliError(
                f"version mismatch: {place} has {name} {there}, but this is {name} {here}. "
                "Install the same version on every node."
            )


def _address(scheduler: str, wait_seconds: float) -> str:
    if ":" in scheduler and not os.path.exists(scheduler):
        return scheduler
    try:
        return str(json.loads(_awaited(Path(scheduler), wait_seconds))["address"])
    except OSError as error:
        cause = f"cannot read it: {error.strerror}. --scheduler takes HOST:PORT, a file or local."
        raise InputError(scheduler, cause) from error
    except (ValueError, LookupError, TypeError) as error:
        cause = 'is not a Dask scheduler file, which is JSON with an "address".'
        raise InputError(scheduler, cause) from error


def _awaited(path: Path, wait_seconds: float) -> bytes:
    """The file's bytes. A scheduler that starts beside us may not have written it all yet."""
    started, warned = time.monotonic(), False
    while (waited := time.monotonic() - started) < wait_seconds:
        # Listing the folder also makes a network file system look again.
        if path.name in os.listdir(path.parent):
            content = path.read_bytes().strip()
            if content and (content.endswith(b"}") or not content.startswith(b"{")):
                return content
        if waited > _SILENT_SECONDS and not warned:
            warned = True
            warn(f"{path}: no Dask scheduler has written it yet. Waiting up to {wait_seconds:g} s.")
        time.sleep(0.1)
    return path.read_bytes()


@contextlib.contextmanager
def _hushed(distributed: Any) -> Iterator[None]:
    """Dask logs tracebacks for what skcli reports in its own words."""
    loggers = [logging.getLogger(name) for name in ("distributed", "distributed.client", "tornado")]
    levels = [logger.level for logger in loggers]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", distributed.versions.VersionMismatchWarning)
        warnings.filterwarnings("ignore", "Sending large graph")
        try:
            for logger in loggers:
                logger.setLevel(logging.CRITICAL + 1)
            yield
        finally:
            for logger, level in zip(loggers, levels, strict=True):
                logger.setLevel(level)


@contextlib.contextmanager
def _local_cluster(distributed: Any, settings: Settings) -> Iterator[str]:
    """One single-threaded worker process for each thread, reachable from this machine alone."""
    import dask.config

    options = {"dashboard": False, "dashboard_address": f"{_LOOPBACK}:0"}
    with (
        dask.config.set(_UNWATCHED),
        tempfile.TemporaryDirectory(prefix="skcli-", ignore_cleanup_errors=True) as scratch,
        distributed.LocalCluster(
            n_workers=0, host=_LOOPBACK, scheduler_port=0, scheduler_kwargs=options
        ) as cluster,
    ):
        command = [sys.executable, "-P", "-m", "distributed.cli.dask_worker"]
        command += [cluster.scheduler_address, "--host", _LOOPBACK, "--local-directory", scratch]
        command += ["--nthreads", "1", "--memory-limit", "0", "--death-timeout", "20"]
        command += ["--no-nanny", "--no-dashboard", "--dashboard-address", f"{_LOOPBACK}:0"]
        quiet: dict[str, Any] = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.DEVNULL)
        environment = os.environ | {
            f"DASK_{key.upper().replace('.', '__').replace('-', '_')}": str(value)
            for key, value in _UNWATCHED.items()
        }
        workers: list[subprocess.Popen[bytes]] = []
        try:
            for _ in range(settings.threads):
                # In a session of its own, so that Ctrl-C reaches only this process.
                workers.append(
                    subprocess.Popen(command, env=environment, start_new_session=True, **quiet)
                )
            yield cluster.scheduler_address
        finally:
            for worker in workers:
                worker.kill()
                worker.wait()
