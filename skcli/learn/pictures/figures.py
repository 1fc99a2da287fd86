"""Matplotlib figures that need no display and show the user's text as it is."""

import contextlib
import io
import os
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from skcli.errors import UsageError, quoted
from skcli.files.output import StrPath, binary_output, check_output
from skcli.runtime.extras import require

# The creator marks a picture as ours. Without dates, the same picture is the same file.
_CREATOR = "skcli plot"
_METADATA: dict[str, dict[str, str | None]] = {
    "png": {"Software": _CREATOR},
    "svg": {"Creator": _CREATOR, "Date": None},
    "pdf": {"Creator": _CREATOR, "CreationDate": None},
}
_STYLE = {
    "text.parse_math": False,
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "skcli",
    "pdf.fonttype": 42,
}
_MARK_WITHIN_BYTES = 1 << 16


def picture_format(output: str | os.PathLike[str]) -> str:
    extension = Path(output).suffix.lower().removeprefix(".")
    if extension not in _METADATA:
        raise UsageError(f"{output}: a picture's name must end in .png, .svg or .pdf.")
    return extension


def is_own_picture(path: Path) -> bool:
    with path.open("rb") as file:
        head = file.read(_MARK_WITHIN_BYTES)
        file.seek(max(0, path.stat().st_size - _MARK_WITHIN_BYTES))
        return _CREATOR.encode() in head + file.read()


def check_picture(output: StrPath, inputs: Iterable[StrPath], force: bool) -> None:
    """Fail before the work, if the picture could not be drawn or written after it."""
    picture_format(output)
    check_output(output, inputs, force, is_own_picture)
    require("matplotlib", "plot", "Drawing")


@contextlib.contextmanager
def drawing(
    output: str | os.PathLike[str], inches: tuple[float, float], dpi: int = 150
) -> Iterator[Any]:
    """A figure that is saved when the block ends."""
    kind = picture_format(output)
    matplotlib = require("matplotlib", "plot", "Drawing")
    from matplotlib.figure import Figure

    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        # A letter that the font lacks becomes a box, which says as much as the warning.
        warnings.filterwarnings("ignore", "Glyph .* missing|Matplotlib currently does not support")
        figure = Figure(figsize=inches, layout="compressed")
        yield figure
        image = io.BytesIO()
        figure.savefig(image, format=kind, dpi=dpi, metadata=_METADATA[kind])
    with binary_output(output) as stream:
        stream.write(image.getbuffer())


def literal(text: str, limit: int = 24) -> str:
    """Short and printable."""
    return quoted(text, limit)[1:-1]


def colours(count: int) -> list[tuple[float, ...]]:
    """Up to 20 distinct colours, the strong ones first."""
    from matplotlib import colormaps

    shades = [*range(0, 20, 2), *range(1, 20, 2)]
    # Light grey is left for records outside the legend.
    return [(0, 0, 0, 1) if at == 15 else colormaps["tab20"](at) for at in shades[:count]]
