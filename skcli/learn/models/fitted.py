"""What training leaves, and the model file that holds it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from skcli.engine.options import Finish, make_settings
from skcli.errors import InputError, SkcliError
from skcli.files.container import Container, read_container, write_container
from skcli.files.output import StrPath
from skcli.files.source import Location
from skcli.kernels.base import Kernel
from skcli.learn.models.held_out import HeldOut
from skcli.learn.svm import Svm
from skcli.readers.families import family
from skcli.readers.format import AsInTraining, ReadOptions
from skcli.records.alphabets import LETTERS
from skcli.records.dataset import check_alphabet
from skcli.records.origins import Origin, check_codebooks
from skcli.records.records import Records
from skcli.records.sequences import Alphabet
from skcli.results.attachments import attachment_arrays, restore_kernel

FORMAT, VERSION = "skcli-model", 1
# Far above any real coefficient, and far enough below float64's limit that sums stay finite.
_MAX_COEFFICIENT = 1e100


@dataclass(frozen=True)
class Fitted:
    kernel: Kernel
    finish: Finish
    #: That of the whole training set; None for trees and graphs.
    alphabet: Alphabet | None
    #: The support vectors or, if the kernel learns from data, the whole training set.
    reference: Records
    #: Has a row of coefficients for each reference record.
    svm: Svm
    #: Whether the training matrix was exact. If not, the seed and the reference fix its sample.
    exact: bool
    seed: int
    #: How it was trained. Shown by `skcli info`, and not used to predict.
    provenance: dict[str, Any] = field(default_factory=dict)
    #: The GraphML attributes that were chosen as labels, which new graphs are read with too.
    node_label: str | None = None
    edge_label: str | None = None
    #: What --folds found. The model file keeps only its metrics.
    held_out: HeldOut | None = None
    #: With --tolerance, the estimate that the training matrix had.
    estimate_fit: str | None = None

    def check_codebook(self, origins: Iterable[Origin]) -> None:
        """Refuse tokens that another codebook made than the training set's."""
        trained = [one | {"name": "the model"} for one in self.provenance.get("inputs", [])]
        check_codebooks([*trained, *(origin.to_stored() for origin in origins)])

    @property
    def column(self) -> str | None:
        """The name of the column that the training records came from, if they had just one."""
        names = {one.get("column") for one in self.provenance.get("inputs", [])} - {None}
        name = names.pop() if len(names) == 1 else None
        return name if isinstance(name, str) and not name.isdecimal() else None

    def reading(self, options: ReadOptions) -> ReadOptions:
        """The options under which new records are read as the training set was."""
        alphabet = "auto" if self.alphabet is None else self.alphabet.name
        return replace(
            AsInTraining(**vars(options), trained_column=self.column),
            kind=self.kernel.takes,
            alphabet=alphabet,
            node_label=options.node_label or self.node_label,
            edge_label=options.edge_label or self.edge_label,
        )


def predicting_kernel(kernel: Kernel, exact: bool) -> Kernel:
    """A model trained on exact values is not given estimates."""
    return kernel.exact_kernel() if exact else kernel


def write_model(output: StrPath, fitted: Fitted) -> None:
    kernel, svm, alphabet = fitted.kernel, fitted.svm, fitted.alphabet
    attributes = {
        "algo": kernel.name,
        "params": kernel.params(),
        "normalized": bool(fitted.finish.normalize),
        "degree": int(fitted.finish.degree),
        "alphabet": alphabet and alphabet.name,
        "alphabet_size": alphabet and alphabet.size,
        "exact": bool(fitted.exact),
        "seed": fitted.seed,
        "node_label": fitted.node_label,
        "edge_label": fitted.edge_label,
        "task": "hierarchical" if fitted.provenance.get("learner") == "mmcrf" else svm.task,
        "classes": list(svm.classes),
        "support_vectors": len(svm.support),
        **fitted.provenance,
    }
    contents: dict[str, Any] = {
        "coefficients": svm.coefficients,
        "biases": svm.biases,
        "ids": fitted.reference.ids,
        **{f"records/{name}": part for name, part in fitted.reference.data.to_stored().items()},
        **attachment_arrays(kernel),
    }
    if alphabet is not None:
        contents["symbols"] = list(alphabet.symbols)
    if fitted.estimate_fit is not None:
        attributes["estimate_fit"] = fitted.estimate_fit
    if svm.calibration is not None:
        attributes["probability"], contents["calibration"] = True, svm.calibration
    try:
        write_container(output, FORMAT, VERSION, attributes, contents)
    except ValueError as error:
        raise SkcliError(
            f"{output}: HDF5 cannot hold the text of these records ({error})."
        ) from error


def read_model(location: Location) -> Fitted:
    container = read_container(location, FORMAT, VERSION)
    try:
        return _parse(container)
    except KeyError as error:
        raise InputError(container.name, f"is not a whole model: it lacks {error}.") from error
    except (ValueError, TypeError, AttributeError) as error:
        cause = f"is not a model that this skcli can use: {str(error).rstrip('.')}."
        raise InputError(container.name, cause) from error


def _parse(container: Container) -> Fitted:
    attributes, contents = dict(container.attributes), container.contents
    kernel = restore_kernel(attributes.pop("algo"), attributes.pop("params"), contents)
    finish = Finish(attributes.pop("normalized"), attributes.pop("degree"))
    name, size = attributes.pop("alphabet"), attributes.pop("alphabet_size")
    alphabet = _alphabet(name, size, contents["symbols"]) if kernel.takes == "sequences" else None
    data = family(kernel.takes).COLLECTION.from_stored(container.group("records"))
    reference = Records(data, _strings(contents["ids"]))
    classes = tuple(_strings(attributes.pop("classes")))
    calibration = contents["calibration"] if attributes.pop("probability", False) else None
    svm = Svm(classes, contents["coefficients"], contents["biases"], calibration)
    outputs = len(svm.classes) if len(svm.classes) > 2 else 1
    arrays = [(svm.coefficients, (len(data), outputs)), (svm.biases, (outputs,))]
    for array, shape in arrays + ([] if calibration is None else [(calibration, (2, outputs))]):
        if array.dtype != np.float64 or array.shape != shape:
            raise ValueError("its coefficients do not fit its records and classes")
        if not (np.abs(array) < _MAX_COEFFICIENT).all():
            raise ValueError("a coefficient is out of range")
    if len(svm.classes) == 1 or not 0 < len(reference) == len(data):
        raise ValueError("its classes or its records are incomplete")
    exact, seed = bool(attributes.pop("exact")), attributes.pop("seed")
    make_settings(kernel, "auto" if exact else kernel.estimating_method, seed)
    del attributes["task"], attributes["support_vectors"]
    labels = attributes.pop("node_label"), attributes.pop("edge_label")
    fit = attributes.pop("estimate_fit", None)
    _strings([text for text in (*labels, fit) if text is not None])
    return Fitted(
        kernel, finish, alphabet, reference, svm, exact, seed, attributes, *labels, estimate_fit=fit
    )


def _alphabet(name: str, size: int, symbols: list[str]) -> Alphabet:
    check_alphabet(name, size)
    alphabet = Alphabet(name, tuple(_strings(symbols)), int(size))
    if name in LETTERS:
        sound = symbols == list(LETTERS[name])
    else:
        sound = len(set(symbols)) == len(symbols) and name != "auto"
        sound &= bool(alphabet.separator) or all(len(symbol) == 1 for symbol in symbols)
    if not sound:
        raise ValueError("its alphabet is faulty")
    return alphabet


def _strings(value: Any) -> list[str]:
    if not isinstance(value, list) or not all(isinstance(item, str) for item in value):
        raise ValueError("a list of names holds something else")
    return value
