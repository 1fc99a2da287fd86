"""Kernel (Gram) matrices of sequences, trees and graphs."""

import importlib
from typing import TYPE_CHECKING, Any

from skcli.errors import InputError, SkcliError, SkcliWarning, UsageError
from skcli.moved import answer_to_old_names
from skcli.version import VERSION as __version__

if TYPE_CHECKING:
    from skcli.api import gram, nearest, nystrom, read
    from skcli.explicit.features import features
    from skcli.explicit.npz import load_features
    from skcli.genomics.matched_background import background
    from skcli.genomics.variant_effects import variants
    from skcli.jobs.export import export
    from skcli.learn.combining.combine import combine
    from skcli.learn.evaluation.api import evaluate
    from skcli.learn.models.model import load_model
    from skcli.learn.models.training import train
    from skcli.learn.pictures.api import plot
    from skcli.learn.pictures.logo import plot_logo
    from skcli.results.merge import merge
    from skcli.results.reading.loading import load

__all__ = [
    "InputError",
    "SkcliError",
    "SkcliWarning",
    "UsageError",
    "__version__",
    "background",
    "combine",
    "evaluate",
    "export",
    "features",
    "gram",
    "load",
    "load_features",
    "load_model",
    "merge",
    "nearest",
    "nystrom",
    "plot",
    "plot_logo",
    "read",
    "train",
    "variants",
]

# Imported on first use, so that a command loads only what it needs.
_MODULES = {
    "background": "skcli.genomics.matched_background",
    "combine": "skcli.learn.combining.combine",
    "evaluate": "skcli.learn.evaluation.api",
    "export": "skcli.jobs.export",
    "features": "skcli.explicit.features",
    "gram": "skcli.api",
    "load": "skcli.results.reading.loading",
    "load_features": "skcli.explicit.npz",
    "load_model": "skcli.learn.models.model",
    "merge": "skcli.results.merge",
    "nearest": "skcli.api",
    "nystrom": "skcli.api",
    "plot": "skcli.learn.pictures.api",
    "plot_logo": "skcli.learn.pictures.logo",
    "read": "skcli.api",
    "train": "skcli.learn.models.training",
    "variants": "skcli.genomics.variant_effects",
}

answer_to_old_names()


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module 'skcli' has no attribute {name!r}")
    return getattr(importlib.import_module(_MODULES[name]), name)


def __dir__() -> list[str]:
    return __all__
