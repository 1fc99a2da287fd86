"""Saves the results of slow steps, for a run that follows a kill and for the other shards.

All of it can be computed again. So a file that is missing, damaged or cannot be written is no
error, and no process ever waits for another.
"""

import contextlib
import os
import pickle
import secrets
import threading
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from pathlib import Path
from types import SimpleNamespace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from skcli.runtime.arrays import Floats
from skcli.runtime.thread_pool import ThreadPool
from skcli.version import VERSION

# A step that ends sooner leaves no file.
_WORTH_SAVING_SECONDS = 0.2
_CHECKSUM_BYTES = 16


def _hasher() -> Any:
    import xxhash

    return xxhash.xxh3_128()


def key_of(*parts: Any) -> str:
    """Different for different contents. Equal ones may rarely differ too, which only costs time."""
    hashed = _hasher()
    pickler = pickle.Pickler(SimpleNamespace(write=hashed.update), 5)
    pickler.fast = True
    pickler.dump((VERSION, parts))
    return str(hashed.hexdigest())


class Store:
    """A folder, made when first needed. Without one, nothing is saved."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder

    def __bool__(self) -> bool:
        return self.folder is not None

    def __reduce__(self) -> tuple[Any, ...]:
        # The path means nothing on a Dask worker.
        return Store, ()

    def saved(self, key: Callable[[], str]) -> "Saved":
        """What was saved of one computation. The key must cover all that its results depend on."""
        return Saved(self.folder, key)


class Saved:
    def __init__(self, root: Path | None, key: Callable[[], str]) -> None:
        self._root, self._key = root, key
        self._spare = f"{secrets.token_hex(8)}.new"

    def __bool__(self) -> bool:
        return self._root is not None

    @cached_property
    def _folder(self) -> Path:
        assert self._root is not None
        return self._root / self._key()

    def _exists(self) -> bool:
        return self._root is not None and os.path.isdir(self._root) and os.path.isdir(self._folder)

    def names(self, prefix: str) -> list[str]:
        with contextlib.suppress(OSError):
            names = os.listdir(self._folder) if self._exists() else []
            return [name for name in names if name.startswith(prefix)]
        return []

    def write(self, name: str, arrays: Iterable[NDArray[Any]], over: str | None = None) -> bool:
        """Whether it was saved. Writing `over` an outdated file is quicker than to a new one."""
        fresh, hashed = self._folder / f"{threading.get_ident()}-{self._spare}", _hasher()
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            if over is not None:
                with contextlib.suppress(FileNotFoundError):
                    (self._folder / over).rename(fresh)
            with open(os.open(fresh, os.O_WRONLY | os.O_CREAT, 0o666), "wb") as stream:
                for array in map(np.ascontiguousarray, arrays):
                    hashed.update(array.data)
                    stream.write(array.data)
                stream.write(hashed.digest())
                stream.truncate()
            fresh.replace(self._folder / name)
        except OSError:
            self.remove(fresh.name)
            return False
        return True

    def read_into(self, name: str, arrays: Sequence[NDArray[Any]]) -> bool:
        """Whether the file is whole and fills the arrays. If not, they stay as they are."""
        try:
            with (self._folder / name).open("rb") as stream:
                hashed, left = _hasher(), sum(array.nbytes for array in arrays)
                while chunk := stream.read(min(left, 1 << 20)):
                    hashed.update(chunk)
                    left -= len(chunk)
                if stream.read(_CHECKSUM_BYTES + 1) != hashed.digest():
                    return False
                stream.seek(0)
                for array in arrays:
                    values = np.frombuffer(stream.read(array.nbytes), array.dtype)
                    array[...] = values.reshape(array.shape)
        except OSError:
            return False
        return True

    def remove(self, name: str) -> None:
        with contextlib.suppress(OSError):
            (self._folder / name).unlink()

    def _load(self, name: str) -> Floats | None:
        try:
            content = memoryview((self._folder / name).read_bytes())
        except OSError:
            return None
        (hashed := _hasher()).update(content[:-_CHECKSUM_BYTES])
        whole = hashed.digest() == content[-_CHECKSUM_BYTES:]
        return np.frombuffer(content[:-_CHECKSUM_BYTES]).copy() if whole else None

    def _claim(self, name: str) -> bool:
        """False if a run has begun this piece. That run may have died since."""
        try:
            self._folder.mkdir(parents=True, exist_ok=True)
            (self._folder / f"{name}.begun").touch(exist_ok=False)
        except OSError as error:
            return not isinstance(error, FileExistsError)
        return True

    def pieces(
        self,
        names: Sequence[str],
        compute: Callable[[int], Floats],
        thread_pool: ThreadPool,
        slow: bool = False,
    ) -> Iterator[tuple[int, Floats]]:
        """Every piece's number and its values, flat, in any order. Each is loaded or computed.

        Runs at the same time share the work: each leaves those that another has begun until last.
        Pieces are saved once they prove slow, or from the start if they are known to be.
        """
        started, saving = time.monotonic(), bool(self) and (slow or self._exists())
        unsaved: list[tuple[int, Floats]] = []

        def obtain(task: tuple[int, bool]) -> tuple[int, Floats | None, bool]:
            number, insisting = task
            if saving and (values := self._load(names[number])) is not None:
                return number, values, False
            if saving and not self._claim(names[number]) and not insisting:
                return number, None, False
            values, save = compute(number).ravel(), saving
            return number, values, not (save and self.write(names[number], [values]))

        pending = list(range(len(names)))
        for insisting in (False, True):
            tasks, pending = [(number, insisting) for number in sorted(pending)], []
            for number, values, new in thread_pool.finishing(obtain, tasks) if tasks else ():
                if values is None:
                    pending.append(number)
                    continue
                unsaved += [(number, values)] * (new and bool(self))
                saving |= bool(self) and time.monotonic() - started > _WORTH_SAVING_SECONDS
                while saving and unsaved:
                    earlier, kept = unsaved.pop()
                    self.write(names[earlier], [kept])
                yield number, values
