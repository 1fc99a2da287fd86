"""Any kernel as a step of a scikit-learn pipeline."""

from dataclasses import fields, replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from skcli.api import gram
from skcli.engine.gram import Values
from skcli.engine.options import Finish, make_settings
from skcli.errors import UsageError, suggestion
from skcli.kernels.base import Kernel
from skcli.kernels.registry import KERNELS, make_kernel
from skcli.readers.frames import is_frame
from skcli.readers.inputs import as_records
from skcli.records.dataset import check_alphabet
from skcli.records.records import Records
from skcli.runtime.extras import require

require("sklearn", "learn", "skcli.sklearn")

from sklearn.base import BaseEstimator, TransformerMixin  # noqa: E402
from sklearn.utils.validation import check_is_fitted  # noqa: E402


class KernelTransformer(TransformerMixin, BaseEstimator):
    """Turns records into their kernel values against the records it was fitted on.

        make_pipeline(KernelTransformer("mismatch", k=5, m=1), SVC(kernel="precomputed"))

    The arguments are those of `skcli.gram`; `params` are the kernel's own, and None stands for a
    parameter's default. X is a list, array, series or data frame, or what `skcli.read` gives.
    """

    def __init__(
        self,
        algo: str = "spectrum",
        *,
        normalize: bool = True,
        degree: int = 1,
        dtype: Any = "float64",
        method: str = "auto",
        seed: int = 0,
        threads: int | None = None,
        memory: str | int | None = None,
        alphabet: str = "auto",
        alphabet_size: int | None = None,
        **params: Any,
    ) -> None:
        self.algo = algo
        self.normalize = normalize
        self.degree = degree
        self.dtype = dtype
        self.method = method
        self.seed = seed
        self.threads = threads
        self.memory = memory
        self.alphabet = alphabet
        self.alphabet_size = alphabet_size
        self._params = params

    def __getattr__(self, name: str) -> Any:
        """The kernel's parameters read as attributes, like any estimator's."""
        if name in vars(self).get("_params", ()):
            return self._params[name]
        raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")

    def __setattr__(self, name: str, value: Any) -> None:
        if name in _parameter_names():
            self._params = self._params | {name: value}
        else:
            super().__setattr__(name, value)

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        return super().get_params(deep) | self._params

    def set_params(self, **params: Any) -> Self:
        """A new `algo` forgets the earlier parameters that it does not take."""
        known = _parameter_names() | super().get_params(False).keys()
        for name in params.keys() - known:
            raise UsageError(f'no kernel has a parameter "{name}".{suggestion(name, known)}')
        if params.get("algo", self.algo) != self.algo and params["algo"] in KERNELS:
            taken = _parameter_names(params["algo"])
            self._params = {name: value for name, value in self._params.items() if name in taken}
        for name, value in params.items():
            setattr(self, name, value)
        return self

    def fit(self, X: Any, y: Any = None) -> Self:
        kernel = make_kernel(self.algo, self._params)
        make_settings(kernel, self.method, self.seed, self.threads, self.memory)
        Finish(self.normalize, self.degree, self.dtype)
        check_alphabet(self.alphabet, self.alphabet_size)
        # The kernel holds the content of the files it was given, so a pickle needs none of them.
        self.kernel_, self.records_ = kernel, _records(X, kernel)
        return self

    def transform(self, X: Any) -> Values:
        check_is_fitted(self)
        # A frame is read by the column that was fitted on, not by a new guess.
        details = dict(self.records_.origins[0].details) if self.records_.origins else {}
        column = details.get("column") if is_frame(X) else None
        known = column in map(str, X.columns) if column else False
        return self._gram(_records(X, self.kernel_, column if known else None), self.records_)

    def fit_transform(self, X: Any, y: Any = None) -> Values:
        """The square matrix, which takes half the work of `transform`."""
        return self.fit(X)._gram(self.records_, None)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """The ids of the fitted records."""
        check_is_fitted(self)
        return np.array(self.records_.ids, dtype=object)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.string = tags.input_tags.one_d_array = True
        tags.input_tags.two_d_array = False
        return tags

    def _gram(self, records: Records, against: Records | None) -> Values:
        options = super().get_params(False) | {"algo": self.kernel_.name}
        params = {one.name: getattr(self.kernel_, one.name) for one in self.kernel_.parameters()}
        return gram(records, against, **options, **params)


def _parameter_names(algo: str | None = None) -> set[str]:
    """Those of one kernel, or of all."""
    kernels = KERNELS.values() if algo is None else [KERNELS[algo]]
    return {field.name for kernel in kernels for field in fields(kernel)}


def _records(X: Any, kernel: Kernel, column: str | None = None) -> Records:
    X = _joined(X) if _is_split_records(X) else X
    records = as_records(X, kernel.takes, column)
    numbered = not isinstance(X, Records) and all(map(str.isdecimal, records.ids))
    if "neighbors" in kernel.attachments() and numbered:
        raise UsageError(
            "a neighbors table names records by id, and these have none. "
            "Pass what skcli.read returns, or use top_neighbors."
        )
    return records


def _is_split_records(X: Any) -> bool:
    """scikit-learn takes a fold from Records one by one, and hands over a list of them."""
    return isinstance(X, list) and bool(X) and all(isinstance(item, Records) for item in X)


def _joined(pieces: list[Records]) -> Records:
    joined = Records.concatenate(pieces)
    return replace(joined, origins=tuple(dict.fromkeys(joined.origins)))
