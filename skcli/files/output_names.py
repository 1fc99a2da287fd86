"""An output's name must not promise another format than it has."""

import os
from pathlib import PurePath

from skcli.errors import UsageError

_HDF5 = (".h5", ".hdf5", ".hdf", ".he5")
_EXPORTED = (".npy", ".tsv", ".csv", ".libsvm", ".svm")
_OTHERS = (
    *(".npz", ".txt", ".tab", ".json", ".mat", ".mtx", ".xlsx", ".xls", ".parquet", ".feather"),
    *(".pkl", ".pickle", ".joblib", ".pt", ".rds", ".rdata", ".png", ".pdf", ".svg"),
    *(".gz", ".bz2", ".xz", ".zst", ".zip"),
)


def check_hdf5_name(output: str | os.PathLike[str], exportable: bool = True) -> None:
    """`exportable` says that `skcli export` can convert the result."""
    suffix = PurePath(output).suffix.lower()
    if suffix in _EXPORTED + _OTHERS:
        better = os.fspath(output)[: -len(suffix)] + ".h5"
        converted = output if suffix in _EXPORTED else "FILE.npy (or .tsv, .csv, .libsvm)"
        then = f", then run: skcli export {better} -o {converted}" if exportable else "."
        raise UsageError(f"-o {output}: this writes HDF5, not {suffix}. Use -o {better}{then}")


def check_npz_name(output: str | os.PathLike[str]) -> None:
    suffix = PurePath(output).suffix.lower()
    if suffix != ".npz" and suffix in _HDF5 + _EXPORTED + _OTHERS:
        better = os.fspath(output)[: -len(suffix)] + ".npz"
        raise UsageError(f"-o {output}: this writes .npz, not {suffix}. Use -o {better}.")
