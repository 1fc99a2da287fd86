"""All the records of one matrix, ready for a kernel."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any, Generic, TypeVar

import numpy as np

from skcli.errors import InputError, UsageError, quoted, suggestion, warn
from skcli.records.alphabets import ALPHABETS, LETTERS, MAX_ALPHABET_SIZE, detect_alphabet, encode
from skcli.records.bulk import is_doubtful_text, misfits
from skcli.records.contigs import count_breaks
from skcli.records.records import Records
from skcli.records.sequences import Alphabet, Sequences
from skcli.records.texts import Texts
from skcli.runtime.progress import Progress

Data = TypeVar("Data")


@dataclass(frozen=True)
class Dataset(Generic[Data]):
    """The reference records, which are the columns, then the other rows if there are any.

    A kernel learns (IDF, sampling plans) from `columns` alone.
    """

    data: Data
    ids: list[str] = field(repr=False)
    reference_count: int
    square: bool
    #: How many of the unknown symbols only keep contigs apart.
    breaks: int = 0

    def __len__(self) -> int:
        return len(self.ids)

    @property
    def columns(self) -> range:
        return range(self.reference_count)

    @property
    def rows(self) -> range:
        return self.columns if self.square else range(self.reference_count, len(self))

    @property
    def alphabet(self) -> Alphabet | None:
        return self.data.alphabet if isinstance(self.data, Sequences) else None

    def unknown_symbols(self) -> int:
        if not isinstance(self.data, Sequences):
            return 0
        return self.data.unknown_count() - self.breaks


def check_alphabet(alphabet: str, alphabet_size: int | None) -> None:
    if alphabet not in ALPHABETS:
        raise UsageError(
            f'--alphabet "{alphabet}" is not one of {", ".join(ALPHABETS)}.'
            + suggestion(str(alphabet), ALPHABETS)
        )
    if alphabet_size is not None and not (
        isinstance(alphabet_size, int | np.integer) and 2 <= alphabet_size <= MAX_ALPHABET_SIZE
    ):
        raise UsageError(
            f"--alphabet-size must be a whole number from 2 to {MAX_ALPHABET_SIZE:,}, "
            f"not {alphabet_size}."
        )


def assemble(
    records: Records,
    against: Records | None = None,
    alphabet: str = "auto",
    alphabet_size: int | None = None,
    encoder: Callable[[Texts, str, int, int | None], Sequences] = encode,
) -> Dataset[Any]:
    """Join rows and columns, and turn text into Sequences."""
    check_alphabet(alphabet, alphabet_size)
    reference = records if against is None else against
    joint = records if against is None else Records.concatenate([against, records])
    if not isinstance(joint.data, Texts):
        if alphabet != "auto" or alphabet_size is not None:
            raise UsageError(f"--alphabet and --alphabet-size do not apply to {joint.data.kind}.")
        return Dataset(joint.data, joint.ids, len(reference), against is None)

    assert isinstance(reference.data, Texts)
    name = detect_alphabet(reference.data) if alphabet == "auto" else alphabet
    if alphabet == "auto":
        _check_guess(name, records, against)
    if against is not None and alphabet == "auto" and name == "protein":
        assert isinstance(records.data, Texts)
        # A short peptide can be all A, C, G and T by chance; much sequence cannot.
        if records.data.sizes().sum() >= 50 and detect_alphabet(records.data) == "dna":
            warn(f"{records.name} looks like DNA, but is read as protein, like {against.name}.")
    size = None if alphabet_size is None else int(alphabet_size)
    with Progress("encoding"):
        sequences = encoder(joint.data, name, len(reference), size)
    dataset = Dataset(sequences, joint.ids, len(reference), against is None)
    for part, span in [(records, dataset.rows), (against, dataset.columns)]:
        if part is not None:
            breaks = count_breaks(part) if name in LETTERS else 0
            dataset = replace(dataset, breaks=dataset.breaks + breaks)
            _warn_of_unknowns(part.name, sequences.span(span), breaks)
    return dataset


def check_fit(records: Records, alphabet: str, guessed: bool = True) -> None:
    """Refuse the first record that is not in the alphabet."""
    texts = records.data
    if isinstance(texts, Texts) and texts.style != "tokens":
        for at, cause in misfits(texts.strings, alphabet, texts.style == "biological", guessed):
            name = "" if records.ids[at] in ("", str(at + 1)) else f" ({quoted(records.ids[at])})"
            file = f"{records.name}, " if records.origins else ""
            raise InputError(f"{file}record {at + 1}{name}", cause)


def _check_guess(alphabet: str, records: Records, against: Records | None) -> None:
    reference = records if against is None else against
    assert isinstance(reference.data, Texts)
    for part in (reference,) if against is None else (against, records):
        if alphabet in LETTERS or reference.data.style == "text":
            check_fit(part, alphabet, guessed=part is reference)
    if alphabet == "chars" and is_doubtful_text(reference.data.strings):
        warn(
            f"{reference.name}: many records look like DNA or protein, but others do not, so all "
            "are read as text. --alphabet settles it."
        )


def _warn_of_unknowns(name: str, sequences: Sequences, breaks: int) -> None:
    unknown, letters = sequences.unknown_count() - breaks, int(sequences.sizes().sum()) - breaks
    if unknown > 0.05 * letters:
        warn(
            f"{name}: {unknown / letters:.1%} of the letters are unknown in the "
            f"{sequences.alphabet.name} alphabet and match nothing. "
            "If that is wrong, set --alphabet."
        )


def against_reference(reference: Any, data: Any, ids: list[str] | None = None) -> Dataset[Any]:
    """The dataset of the test-by-train matrix. `ids` name the reference, then the new records."""
    if isinstance(data, Sequences):
        symbols = np.concatenate([reference.symbols, data.symbols])
        offsets = np.concatenate([reference.offsets[:-1], data.offsets + len(reference.symbols)])
        # Whichever was encoded later has the other's codes, and perhaps further ones.
        alphabet = max(data.alphabet, reference.alphabet, key=lambda one: len(one.symbols))
        joint = Sequences(symbols, offsets, alphabet)
    else:
        joint = type(data).concatenate([reference, data])
    return Dataset(joint, ids or [""] * len(joint), len(reference), square=False)
