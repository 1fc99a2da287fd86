"""Old names of classes that users' pickles may hold, such as a fitted `KernelTransformer`."""

import importlib
import sys
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any

#: This only ever grows. None stands for a package that is gone.
MOVED = {
    "skcli.attachment": "skcli.files.attachment",
    "skcli.index": None,
    "skcli.index.path_index": "skcli.paths.path_index",
    "skcli.kernels.substring.weight_files": "skcli.readers.weight_files",
    "skcli.large_sets": "skcli.api",
}


class _Finder:
    """An import hook, so that an old name costs nothing until a pickle asks for it."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        loader: Any = self
        return ModuleSpec(name, loader, is_package=not MOVED[name]) if name in MOVED else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        if new_name := MOVED[module.__name__]:
            sys.modules[module.__name__] = importlib.import_module(new_name)


def answer_to_old_names() -> None:
    sys.meta_path.append(_Finder())
