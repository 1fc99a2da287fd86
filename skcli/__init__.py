"""Kernel (Gram) matrices of sequences, trees and graphs."""

import importlib
from typing import TYPE_CHECKING, Any

from skcli.errors import InputError, SkcliError, SkcliWarning, UsageError
from skcli.version import VERSION as __version__

if TYPE_CHECKING:
    from skcli.api import gram, read
    from skcli.explicit.features import features
    from skcli.explicit.npz import load_features
    from skcli.large_sets import nearest, nystrom
    from skcli.learn.models.model import load_model
    from skcli.learn.models.training import train
    from skcli.store.export import export
    from skcli.store.loading import load
    from skcli.store.merge import merge

__all__ = [
    "InputError",
    "SkcliError",
    "SkcliWarning",
    "UsageError",
    "__version__",
    "export",
    "features",
    "gram",
    "load",
    "load_features",
    "load_model",
    "merge",
    "nearest",
    "nystrom",
    "read",
    "train",
]

# Imported on first use, so that a command loads only what it needs.
_MODULES = {
    "export": "skcli.store.export",
    "features": "skcli.explicit.features",
    "gram": "skcli.api",
    "load": "skcli.store.loading",
    "load_features": "skcli.explicit.npz",
    "load_model": "skcli.learn.models.model",
    "merge": "skcli.store.merge",
    "nearest": "skcli.large_sets",
    "nystrom": "skcli.large_sets",
    "read": "skcli.api",
    "train": "skcli.learn.models.training",
}


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'skcli' has no attribute {name!r}")
    return getattr(importlib.import_module(_MODULES[name]), name)


def __dir__() -> list[str]:
    return __all__
