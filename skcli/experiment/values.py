"""What a config's text stands for: checked values, and files relative to the config."""

import glob
import os
import re
import unicodedata
from pathlib import Path
from typing import Any

from skcli.errors import UsageError, quoted, suggestion
from skcli.experiment.document import Node
from skcli.files.attachment import Attachment
from skcli.kernels.parameters import Parameter


def option(name: str, kind: type, minimum: int | None = None) -> Parameter:
    """Declares a key that is no parameter of a kernel or an evaluation."""
    return Parameter(name, kind, None, "", minimum, None, None, ())


SEED = option("seed", int, 0)


def value_of(node: Node, declared: Parameter) -> Any:
    """A checked value. Nothing means the default."""
    if node.value is None:
        return None
    with node.blamed():
        if declared.type is bool:
            return node.truth(declared.name)
        if declared.type is Attachment and str(node.value).upper() not in declared.choices:
            return Attachment.read(file_of(node, declared.name))
        is_keyword = declared.choices or declared.name in ("method", "dtype")
        text = node.keyword(declared.name) if is_keyword else node.text(declared.name)
        try:
            return declared.convert(text)
        except UsageError as error:
            if declared.type is not str and re.search(r"\d[,; ]+\d", text):
                raise UsageError(f"{error} Write a decimal as 0.5, and a list as [3, 5].") from None
            raise


def located(node: Node, name: str) -> Path:
    """The path of a name that stands in the config."""
    path = Path(node.source).parent / os.path.expanduser(name)
    # Dropping "folder/.." reads better, but is wrong if the folder is a link.
    short = os.path.normpath(path)
    return Path(short) if os.path.realpath(short) == os.path.realpath(path) else path


def files_of(node: Node, key: str) -> tuple[str, ...]:
    """Existing files, from names and patterns."""
    return tuple(str(path) for item in node.listed(key) for path in _matches(item, key))


def file_of(node: Node, key: str) -> str:
    if len(files := files_of(node, key)) > 1:
        raise node.error(f"{key} takes one file, not {len(files)}.")
    return files[0]


def _matches(item: Node, key: str) -> list[Path]:
    written = os.path.expanduser(item.text(key))
    slashed = written.replace("\\", "/")
    # Windows parts folders with backslashes, and macOS keeps accents as characters of their own.
    for name in dict.fromkeys([written, slashed, unicodedata.normalize("NFD", slashed)]):
        path = located(item, name)
        if name and (os.path.isfile(path) or os.path.isdir(path)):
            return [path]
        if os.path.exists(path):
            raise item.error(f"{key} must be a file that can be read again, not {quoted(name)}.")
        if matches := sorted(glob.glob(name, root_dir=Path(item.source).parent)):
            return [located(item, match) for match in matches]
    path = located(item, slashed)
    raise item.error(f"there is no file {quoted(str(path), 200)}.{_advice(written, path)}")


def _advice(written: str, path: Path) -> str:
    if written.startswith(("“", "„", "‘")):
        return " Replace the curly quotes with straight ones."
    if ", " in written:
        return " Put a list of files in [ ]."
    nearby = {name.lower(): name for name in glob.glob("*", root_dir=path.parent)}
    if (recased := nearby.get(path.name.lower(), path.name)) != path.name:
        return f" Did you mean {quoted(recased, 200)}?"
    return suggestion(path.name, nearby.values()) or " Paths are relative to the config."
