"""LS-GKM's model files: `key value` lines, then a line for each support vector."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from skcli.engine.options import Finish
from skcli.errors import UsageError, counted, quoted, suggestion, warn
from skcli.files.source import Source
from skcli.kernels.base import Kernel
from skcli.kernels.gkm_svm.kernel import TYPES, GkmSvm
from skcli.kernels.hamming.gkm import Gkm
from skcli.kernels.hamming.spectrum import Spectrum
from skcli.learn.models.fitted import Fitted
from skcli.learn.svm import Svm
from skcli.records.alphabets import LETTERS
from skcli.records.records import Records
from skcli.records.sequences import UNKNOWN, Alphabet, Sequences
from skcli.records.texts import Texts

FORMAT = "lsgkm-model"
# What LS-GKM can hold.
_LONGEST_WINDOW, _LONGEST_RECORD, _MOST_CENTER_WEIGHT = 12, 2047, 254
_MAX_NUMBER = 1e100

_PARAMETERS = {
    "L": "g",
    "k": "k",
    "d": "d",
    "gamma": "gamma",
    "M": "center_weight",
    "H": "half_life",
}
_KEYS = (
    *("svm_type", "kernel_type", *_PARAMETERS, "norc"),
    *("nr_class", "total_sv", "rho", "label", "nr_sv"),
)
_START = re.compile(
    rf"\s*(svm_type|kernel_type|({'|'.join(_KEYS)})[ \t].*\n.*\ntotal_sv)[ \t]", re.S
)
_NUMBER = re.compile(r"[+-]?([0-9]+\.?[0-9]*|\.[0-9]+)([eE][+-]?[0-9]+)?")
_NOT_A_BASE = re.compile(r"[^ACGTUNRYSWKMBDHVXacgtunryswkmbdhvx]")
_UNKNOWN_BASE = re.compile(r"[^ACGTUacgtu]")


def is_lsgkm_model(source: Source) -> bool:
    return not source.is_folder and _START.match(source.head[:4096]) is not None


class _Header:
    """The lines above `SV`."""

    def __init__(self, source: Source, lines: Iterator[tuple[int, str]]) -> None:
        self._source, self.end = source, 0
        self._found: dict[str, tuple[int, str]] = {}
        for self.end, line in lines:
            key, *values = line.split() or [""]
            if key == "SV" and not values:
                return
            if key in self._found:
                cause = f"{key} was already given on line {self._found[key][0]}."
                raise source.error(cause, self.end)
            if key in _KEYS:
                self._found[key] = self.end, " ".join(values)
            elif _NUMBER.fullmatch(key):
                raise source.error('the line "SV" is missing above the support vectors.', self.end)
            elif key:
                cause = f"{quoted(key)} is no key of an LS-GKM model.{suggestion(key, _KEYS)}"
                raise source.error(cause, self.end)
        raise source.error('the model is truncated: it ends before the line "SV".', self.end)

    def __contains__(self, key: str) -> bool:
        return key in self._found

    def line(self, key: str) -> int:
        return self._found[key][0]

    def text(self, key: str) -> str:
        if key not in self._found:
            raise self._source.error(f'the model has no line "{key}" above "SV".', self.end)
        return self._found[key][1]

    def refusal(self, key: str, expected: str) -> Exception:
        cause = f"{key} must be {expected}, not {quoted(self.text(key))}."
        return self._source.error(cause, self.line(key))

    def choice(self, key: str, *allowed: str) -> int:
        if self.text(key) not in allowed:
            raise self.refusal(key, " or ".join(allowed))
        return allowed.index(self.text(key))

    def number(self, key: str) -> float:
        if (value := _number(self.text(key))) is None:
            raise self.refusal(key, "a number")
        return value

    def counts(self, key: str, how_many: int) -> list[int]:
        words = self.text(key).split()
        if len(words) != how_many or not all(re.fullmatch("[0-9]{1,12}", one) for one in words):
            raise self.refusal(key, "a whole number" if how_many == 1 else "two whole numbers")
        return [int(word) for word in words]

    def kernel(self) -> GkmSvm:
        number = self.choice("kernel_type", *(one.name for one in TYPES))
        keys = ["L", "k", "d", *["gamma"] * TYPES[number].rbf, *["M", "H"] * TYPES[number].centered]
        single = "norc" in self and self.choice("norc", "0", "1") == 1
        # One value at a time, from a start that any of them fits, so that a fault has a line.
        kernel = GkmSvm(type=number, k=1, d=0, single_strand=single)
        for key in keys:
            value: dict[str, Any] = {_PARAMETERS[key]: self.number(key)}
            try:
                kernel = replace(kernel, **value)
            except UsageError as error:
                cause = f"{key} {self.text(key)} is not possible: {error}"
                raise self._source.error(cause, self.line(key)) from None
        return kernel


def _number(text: str) -> float | None:
    value = float(text) if _NUMBER.fullmatch(text) else math.inf
    return value if abs(value) < _MAX_NUMBER else None


def _lines(source: Source) -> Iterator[tuple[int, str]]:
    *whole, rest = source.read_text().split("\n")
    yield from enumerate(whole, 1)
    if rest.strip():
        yield len(whole) + 1, rest
        cause = "the file does not end with a line end, so its last sequence may have been cut."
        warn(str(source.error(cause, len(whole) + 1)))


def read_lsgkm_model(source: Source) -> Fitted:
    lines = _lines(source)
    header = _Header(source, lines)
    regression = header.choice("svm_type", "c_svc", "epsilon_svr") == 1
    kernel, (total,), rho = header.kernel(), header.counts("total_sv", 1), header.number("rho")
    header.choice("nr_class", "2")
    if not total:
        raise header.refusal("total_sv", "above 0")
    positives = None
    if not regression:
        header.choice("label", "1 -1")
        positives, negatives = header.counts("nr_sv", 2)
        if positives + negatives != total:
            raise header.refusal("nr_sv", f"two numbers that add up to total_sv, {total}")
    coefficients, strings = _support_vectors(source, lines, header.end, total, positives)
    _warn_of_differences(
        f"{source.name}: ",
        sum(_UNKNOWN_BASE.search(text) is not None for text in strings),
        sum(len(text) > _LONGEST_RECORD for text in strings),
    )
    reference = Records(Texts(strings, "biological"), [f"sv{i + 1}" for i in range(total)])
    svm = Svm(() if regression else ("-1", "1"), np.array(coefficients)[:, None], np.array([-rho]))
    provenance = {
        "made_by": "LS-GKM",
        "layout": "current" if "norc" in header else "old",
        "sha256": source.sha256(),
    }
    dna = Alphabet("dna", tuple(LETTERS["dna"]), 4)
    return Fitted(kernel, Finish(), dna, reference, svm, True, 0, provenance)


def _support_vectors(
    source: Source, lines: Iterator[tuple[int, str]], last: int, total: int, positives: int | None
) -> tuple[list[float], list[str]]:
    coefficients: list[float] = []
    strings: list[str] = []
    for last, line in lines:
        if not (words := line.split()):
            continue
        if len(strings) == total:
            raise source.error(f"there are more support vectors than total_sv, {total:,}.", last)
        if len(words) != 2 or (coefficient := _number(words[0])) is None:
            raise source.error(
                f"expected a coefficient and a sequence, found {quoted(line)}.", last
            )
        if odd := _NOT_A_BASE.search(words[1]):
            column = line.rindex(words[1]) + odd.start() + 1
            raise source.error(f"{quoted(odd[0])} is not a base.", last, column)
        if (
            positives is not None
            and coefficient
            and (coefficient > 0) != (len(strings) < positives)
        ):
            cause = (
                f"by nr_sv the first {positives:,} coefficients are positive and the rest negative"
            )
            raise source.error(f"{cause}, but number {len(strings) + 1:,} is {words[0]}.", last)
        coefficients.append(coefficient)
        strings.append(words[1])
    if len(strings) < total:
        cause = (
            f"the model is truncated: it ends after {len(strings):,} of {total:,} support vectors."
        )
        raise source.error(cause, last)
    return coefficients, strings


def _warn_of_differences(where: str, unknown: int, long: int) -> None:
    for count, what in (
        (unknown, "with unknown letters, which LS-GKM reads as A and skcli matches with nothing"),
        (long, f"of over {_LONGEST_RECORD:,} bases, which LS-GKM cuts and skcli does not"),
    ):
        if count:
            vectors = counted(count, "support vector")
            warn(f"{where}gkmpredict's scores will differ: the model has {vectors} {what}.")


def describe_lsgkm_model(source: Source) -> dict[str, Any]:
    """For `skcli info`."""
    fitted = read_lsgkm_model(source)
    return {
        "format": FORMAT,
        "algo": fitted.kernel.name,
        "params": fitted.kernel.params(),
        "normalized": True,
        "alphabet": "dna",
        "task": fitted.svm.task,
        "classes": list(fitted.svm.classes),
        "support_vectors": len(fitted.reference),
        "bias": float(fitted.svm.biases[0]),
        **fitted.provenance,
    }


def _as_gkm_svm(fitted: Fitted) -> GkmSvm:
    """The kernel with the model's values, as LS-GKM can have it."""
    kernel: Kernel = fitted.kernel
    plain = fitted.finish.normalize and not kernel.has_neighbors
    if plain and isinstance(kernel, Gkm | Spectrum):
        g, single = kernel.g if isinstance(kernel, Gkm) else kernel.k, not kernel.reverse_complement
        kernel = GkmSvm(type=0, g=g, k=kernel.k, d=g - kernel.k, single_strand=single)
    if not isinstance(kernel, GkmSvm):
        cause = "it takes gkm-svm, or gkm or spectrum if normalised and without neighbours"
    elif fitted.alphabet is None or fitted.alphabet.name != "dna":
        cause = "it takes only DNA"
    elif fitted.finish.degree != 1:
        cause = "it has no --degree"
    elif len(fitted.svm.biases) > 1:
        cause = "it takes two classes or a regression"
    elif kernel.g > _LONGEST_WINDOW:
        cause = f"its windows have at most {_LONGEST_WINDOW} bases"
    elif kernel.kernel_type.centered and kernel.center_weight > _MOST_CENTER_WEIGHT:
        cause = f"a --center-weight above {_MOST_CENTER_WEIGHT} overflows there"
    elif kernel.d > kernel.g - kernel.k and kernel.kernel_type.weighting != "counts":
        cause = "it needs -d to be at most -g less -k"
    else:
        return replace(kernel, d=min(kernel.d, kernel.g - kernel.k))
    raise UsageError(f"LS-GKM cannot hold this {fitted.kernel.name} model: {cause}.")


def lsgkm_lines(fitted: Fitted, reference: Sequences) -> Iterator[str]:
    """Without `norc` unless it is 1, so that gkmexplain reads the model too."""
    kernel, classes = _as_gkm_svm(fitted), fitted.svm.classes
    coefficients, rho = fitted.svm.coefficients[:, 0], -float(fitted.svm.biases[0])
    # LS-GKM has no K for a record shorter than a window. Here it is a constant.
    short = reference.sizes() < kernel.g
    if kernel.kernel_type.rbf:
        rho -= math.exp(-kernel.gamma) * float(coefficients[short].sum())
    sides = [np.flatnonzero((sign * coefficients > 0) & ~short).tolist() for sign in (1, -1)]
    if not (kept := sides[0] + sides[1]):
        raise UsageError("LS-GKM cannot hold this model: it has no support vectors.")
    unknown = sum(UNKNOWN in reference[record] for record in kept)
    _warn_of_differences("", unknown, int((reference.sizes()[kept] > _LONGEST_RECORD).sum()))
    header = {
        "svm_type": "c_svc" if classes else "epsilon_svr",
        "kernel_type": kernel.kernel_type.name,
        **{"L": kernel.g, "k": kernel.k, "d": kernel.d},
        **({"norc": 1} if kernel.single_strand else {}),
        **({"gamma": _spelt(kernel.gamma)} if kernel.kernel_type.rbf else {}),
    }
    if kernel.kernel_type.centered:
        header |= {"M": kernel.center_weight, "H": _spelt(kernel.half_life)}
    header |= {"nr_class": 2, "total_sv": len(kept), "rho": _spelt(rho)}
    if classes:
        header |= {"label": "1 -1", "nr_sv": f"{len(sides[0])} {len(sides[1])}"}
    yield "".join(f"{key} {value}\n" for key, value in header.items()) + "SV\n"
    letters = np.frombuffer(b"ACGTN", np.uint8)
    for record in kept:
        yield f"{_spelt(coefficients[record])} {letters[reference[record]].tobytes().decode()}\n"


def _spelt(number: float) -> str:
    return repr(float(number) + 0.0).removesuffix(".0")
