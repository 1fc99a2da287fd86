"""Optional dependencies, loaded when first used."""

import importlib
from typing import Any

from skcli.errors import SkcliError


def require(module: str, extra: str, purpose: str) -> Any:
    """Import `module`, or say which extra brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise SkcliError(
            f"{purpose} needs the Python package {module.partition('.')[0]} ({error}). "
            f'In a clone of skcli, run: pip install ".[{extra}]"'
        ) from error
