"""Explanations as NumPy arrays, as a table of mutations, and in gkmexplain's layout."""

import contextlib
import tempfile
import zipfile
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import IO, Any, Self, TextIO

import numpy as np
from numpy.lib import format as npy

from skcli.errors import SkcliError, warn
from skcli.files.output import StrPath, binary_output, check_output
from skcli.files.spreadsheet_cells import guarded, guarded_label
from skcli.learn.models.explanation import Explained, padded
from skcli.learn.models.score_files import table_writer
from skcli.runtime.partition import parts
from skcli_ext.matrix.number_text import spell_rows

MODISCO_ARRAYS = ("onehot", "hypothetical")
_POSITIONS_AT_ONCE = 1 << 18


def check_array_outputs(
    npz: str | None, modisco: str | None, inputs: Sequence[str], force: bool
) -> None:
    if npz is not None:
        check_output(npz, inputs, force, _holds_explanations)
    if modisco is not None:
        try:
            Path(modisco).mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise SkcliError(f"{modisco}: cannot make this folder: {error.strerror}.") from error
        # A .npy file does not show who wrote it.
        for name in MODISCO_ARRAYS:
            check_output(Path(modisco, f"{name}.npy"), inputs, force=True)


def _holds_explanations(path: Path) -> bool:
    with contextlib.suppress(zipfile.BadZipFile, OSError), zipfile.ZipFile(path) as archive:
        return {"ids.npy", "letters.npy", "onehot.npy"} <= set(archive.namelist())
    return False


class Spool(contextlib.ExitStack):
    """Keeps the arrays in temporary files until the longest record fixes their shape."""

    def __init__(self, folder: Path | None) -> None:
        super().__init__()
        self.ids: list[str] = []
        self.lengths: list[int] = []
        self._folder, self._scores, self._letters = folder, list[float](), list[str]()
        self._files: dict[str, tuple[IO[bytes], np.dtype[Any]]] = {}

    def __enter__(self) -> Self:
        return self

    def add(self, batch: Explained) -> Explained:
        self.ids += batch.ids
        self.lengths += batch.sequences.sizes().tolist()
        self._scores += batch.scores.tolist()
        self._letters = list(batch.sequences.alphabet.symbols)
        try:
            for name, rows in batch.arrays.items():
                if name not in self._files:
                    file = self.enter_context(tempfile.TemporaryFile(dir=self._folder))  # noqa: SIM115
                    self._files[name] = file, rows.dtype
                self._files[name][0].write(np.ascontiguousarray(rows).reshape(-1).data)
        except OSError as error:
            where = self._folder or tempfile.gettempdir()
            raise SkcliError(f"{where}: cannot write there: {error.strerror}.") from error
        return batch

    def _write_array(self, name: str, stream: IO[bytes]) -> None:
        (file, dtype), lengths = self._files[name], np.array(self.lengths)
        width, longest = len(self._letters), int(lengths.max())
        shape = len(lengths), width, longest
        npy.write_array_header_1_0(
            stream, {"descr": dtype.str, "fortran_order": False, "shape": shape}
        )
        file.seek(0)
        for span in parts(np.full(len(lengths), longest + 1), _POSITIONS_AT_ONCE):
            sizes = lengths[span.start : span.stop]
            rows = np.frombuffer(file.read(int(sizes.sum()) * width * dtype.itemsize), dtype)
            stream.write(padded(rows.reshape(-1, width), sizes, longest).tobytes())

    def write_npz(self, output: StrPath) -> None:
        small = {
            "ids": self.ids,
            "lengths": self.lengths,
            "scores": self._scores,
            "letters": self._letters,
        }
        with binary_output(output) as stream, zipfile.ZipFile(stream, "w") as archive:
            for name in [*small, *self._files]:
                with archive.open(f"{name}.npy", "w", force_zip64=True) as member:
                    if name in small:
                        npy.write_array(member, np.array(small[name]))
                    else:
                        self._write_array(name, member)

    def write_modisco(self, folder: StrPath) -> None:
        # Neither takes its name until both are whole.
        with contextlib.ExitStack() as outputs:
            for name in MODISCO_ARRAYS:
                stream = outputs.enter_context(binary_output(Path(folder, f"{name}.npy")))
                self._write_array(name, stream)
        if min(self.lengths) < max(self.lengths):
            warn(
                f"the records have {min(self.lengths):,} to {max(self.lengths):,} bases, so the "
                "shorter ones end in zeros. TF-MoDISco reads a window about the middle of the "
                "longest: it is better to give all one length."
            )


def write_mutations(stream: TextIO, batches: Iterable[Explained]) -> int:
    """A row for each substitution. Returns the number of records."""
    table, records = table_writer(stream), 0
    for batch in batches:
        if not records:
            table.writerow(["id", "class", "score", "position", "ref", "alt", "effect"])
        sequences, alphabet = batch.sequences, batch.sequences.alphabet
        spelling = np.array([*alphabet.symbols, "N" if alphabet.name == "dna" else "X"], object)
        for index, name in enumerate(batch.ids):
            rows = slice(*sequences.offsets[index : index + 2])
            places, letters = np.nonzero(1 - batch.arrays["onehot"][rows])
            head = (
                guarded(name),
                guarded_label(batch.classes[index]),
                repr(float(batch.scores[index])),
            )
            effects = batch.arrays["effect"][rows][places, letters]
            cells = places + 1, spelling[sequences[index][places]], spelling[letters], effects
            table.writerows(
                head + row for row in zip(*(one.tolist() for one in cells), strict=True)
            )
        records += len(batch.ids)
        stream.flush()
    return records


def write_gkmexplain(stream: TextIO, batches: Iterable[Explained], middle: bool) -> int:
    """`id<TAB>score<TAB>A,C,G,T;A,C,G,T;…`, or with only the middle position."""
    records = 0
    for batch in batches:
        for index, name in enumerate(batch.ids):
            rows = batch.arrays["letters"][slice(*batch.sequences.offsets[index : index + 2])]
            if middle and len(rows) % 2 == 0:
                raise SkcliError(
                    f"--gkmexplain 5 needs a middle position, but {name} has {len(rows):,} bases."
                )
            rows = rows[len(rows) // 2 :][:1] if middle else rows
            cells = b";".join(row[1:] for row in spell_rows(rows, ord(","), False)).decode()
            stream.write(f"{name}\t{float(batch.scores[index])!r}\t{cells}\n")
        records += len(batch.ids)
        stream.flush()
    return records
