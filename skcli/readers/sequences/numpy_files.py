"""Token sequences in .npy and .npz files."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from tokenize import TokenError
from typing import Any

import numpy as np

from skcli.errors import warn
from skcli.files.compression import MAX_EXPANSION_RATIO, expands_too_far
from skcli.files.source import Source
from skcli.readers.sequences.entries import Entry
from skcli.readers.sequences.objects import token_text

_ADVICE = "Give the sequences, trees or graphs that it was made from."


def is_numpy_file(source: Source) -> bool:
    start = source.magic
    return start.startswith(b"\x93NUMPY") or (start.startswith(b"PK") and b".npy" in start[:400])


def numpy_entries(source: Source) -> Iterator[Entry]:
    """A 1-D array is one record and a 2-D array one a row. In an .npz, names make the ids."""
    arrays = _arrays(source)
    if {"data", "format", "shape"} <= arrays.keys():
        raise source.error(f"is a sparse matrix, as skcli features writes, not records. {_ADVICE}")
    for name, array in arrays.items():
        what = f'array "{name}"' if name else "the array"
        if array.ndim not in (1, 2):
            raise source.error(f"{what} has {array.ndim} dimensions; expected 1 or 2.")
        if array.dtype.kind == "f" and array.ndim == 2 and _is_symmetric(array):
            raise source.error(f"{what} is a symmetric matrix, not records. {_ADVICE}")
        if array.dtype.kind == "i" and array.size and (array[..., -1] < 0).any():
            warn(f"{source.name}: {what} may be padded. Negative numbers count as tokens too.")
        for row, tokens in enumerate(np.atleast_2d(array), 1):
            text = token_text(tokens)
            if text is None:
                raise source.error(
                    f"{what} holds {array.dtype} values that are not whole numbers or words. "
                    "Quantise them first."
                )
            yield Entry(f"{name}:{row}" if name and array.ndim == 2 else name, None, text)


def _is_symmetric(array: Any) -> bool:
    return len(array) > 1 and np.array_equal(array, array.T)


def _arrays(source: Source) -> dict[str, Any]:
    image = source.read_bytes()
    try:
        loaded = np.load(io.BytesIO(image), allow_pickle=False)
        if isinstance(loaded, np.ndarray):
            return {"": loaded}
        expanded = sum(member.file_size for member in loaded.zip.infolist())
        if expands_too_far(len(image), expanded):
            raise ValueError(f"it expands to more than {MAX_EXPANSION_RATIO} times its size")
        return {name: np.asarray(loaded[name]) for name in loaded.files}
    except (
        ValueError,
        EOFError,
        OSError,
        MemoryError,
        NotImplementedError,
        SyntaxError,
        TokenError,
        zipfile.BadZipFile,
        zlib.error,
    ) as error:
        if "pickle" in str(error):
            raise source.error(
                "holds pickled objects, which are not safe to load. Save sequences of different "
                "lengths with numpy.savez(file, *arrays)."
            ) from error
        raise source.error(f"is not a readable NumPy file: {error}.") from error
