"""Scores of each letter at each position: importance, hypothetical importance and mutations."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from skcli.errors import UsageError
from skcli.kernels.scoring import HYPOTHETICAL
from skcli.learn.models.columns import column_of, explained_class
from skcli.learn.models.predictor import Predictor
from skcli.records.alphabets import LETTERS
from skcli.records.sequences import UNKNOWN, Sequences
from skcli.runtime.arrays import Floats, Int64s, offsets_of
from skcli.runtime.partition import parts

# Mutants are copied out and scored this many symbols at a time.
_MUTANT_SYMBOLS = 1 << 22


@dataclass(frozen=True)
class Explanation:
    """Its arrays are records × letters × positions. Shorter records are padded with zeros."""

    ids: list[str]
    lengths: Int64s
    #: The score that is explained, with the bias.
    scores: Floats
    #: ACGT for DNA.
    letters: str
    onehot: NDArray[np.int8]
    #: Each position's share of the score, at its own letter.
    importance: Floats | None = None
    #: The share that each letter would have had there. Only gkm-svm and the like have it.
    hypothetical: Floats | None = None
    #: The exact change in score if that letter is put there.
    effect: Floats | None = None


@dataclass(frozen=True)
class Explained:
    """A batch of records. Each array has a row for each symbol and a column for each letter."""

    ids: list[str]
    sequences: Sequences
    #: The class whose score is explained, and that score.
    classes: list[str]
    scores: Floats
    arrays: dict[str, NDArray[Any]]


def check_letters(predictor: Predictor, flag: str) -> str:
    alphabet = predictor.fitted.alphabet
    if alphabet is None or alphabet.name not in LETTERS:
        has = predictor.kernel.takes if alphabet is None else alphabet.name
        raise UsageError(f"{flag} takes a model of DNA or protein, not of {has}.")
    return LETTERS[alphabet.name]


def check_hypothetical(predictor: Predictor, flag: str) -> None:
    predictor.check_explainable()
    if not predictor.has_letter_scores:
        raise UsageError(
            f"{flag} needs hypothetical scores, which this {predictor.kernel.name} model lacks. "
            "They are for DNA under gkm-svm, gkm, mismatch, wildcard or spectrum."
        )


def onehot(sequences: Sequences) -> NDArray[np.int8]:
    letters = len(sequences.alphabet.symbols)
    return np.eye(letters + 1, letters, dtype=np.int8).take(sequences.symbols, axis=0)


def _by_column(
    work: Callable[[Sequences, int], Floats | None], sequences: Sequences, columns: Int64s
) -> Floats | None:
    """Symbols × 4, where `columns` says which score is explained for each record."""
    if len(wanted := np.unique(columns).tolist()) == 1:
        return work(sequences, wanted[0])
    found, by_symbol = np.zeros((len(sequences.symbols), 4)), np.repeat(columns, sequences.sizes())
    for column in wanted:
        if (rows := work(sequences.take(np.flatnonzero(columns == column)), column)) is None:
            return None
        found[by_symbol == column] = rows
    return found


def letter_scores(predictor: Predictor, sequences: Sequences, columns: Int64s, mode: int) -> Floats:
    """In gkmexplain's mode 0 to 4."""
    found = _by_column(partial(predictor.letter_scores, mode=mode), sequences, columns)
    assert found is not None
    return found


@dataclass(frozen=True)
class Wanted:
    """Which arrays, and for which class."""

    importance: bool = True
    mutate: bool = False
    #: A mode of gkmexplain, for the array `letters`.
    mode: int | None = None
    explained: str | None = None

    def check(self, predictor: Predictor) -> None:
        column_of(predictor.svm, self.explained)
        if self.mode is not None:
            check_hypothetical(predictor, "--gkmexplain")
        if self.importance:
            predictor.check_explainable()
        check_letters(predictor, "--mutate" if self.mutate else "--explain with arrays")
        if self.mutate and predictor.kernel.has_neighbors:
            raise UsageError("--mutate cannot serve a neighbourhood kernel: a mutant has none.")


def explain(
    predictor: Predictor, sequences: Sequences, ids: list[str], values: Floats, wanted: Wanted
) -> Explained:
    """`values` are the records' scores."""
    svm = predictor.svm
    classes = [explained_class(svm, wanted.explained, label) for label in svm.labels(values)]
    places = {name: column_of(svm, name) for name in set(classes)}
    columns, sign = np.array([places[name][0] for name in classes]), places[classes[0]][1]
    scores = values[np.arange(len(ids)), columns]
    arrays = importances(predictor, sequences, columns) if wanted.importance else {}
    if wanted.mutate:
        arrays["effect"] = mutation_effects(predictor, sequences, columns, scores)
    if wanted.mode is not None:
        arrays["letters"] = letter_scores(predictor, sequences, columns, wanted.mode)
    for rows in arrays.values():
        # Either way, no zero is left with a sign.
        (np.add if sign > 0 else np.subtract)(0.0, rows, out=rows)
    every: dict[str, NDArray[Any]] = {"onehot": onehot(sequences), **arrays}
    return Explained(ids, sequences, [name or "" for name in classes], sign * scores, every)


def importances(predictor: Predictor, sequences: Sequences, columns: Int64s) -> dict[str, Floats]:
    if predictor.has_letter_scores:
        hypothetical = letter_scores(predictor, sequences, columns, HYPOTHETICAL)
        return {"importance": hypothetical * onehot(sequences), "hypothetical": hypothetical}
    by_symbol = np.repeat(columns, sequences.sizes())[:, None]
    shares = np.take_along_axis(predictor.shares(sequences), by_symbol, axis=1)
    return {"importance": shares * onehot(sequences)}


def mutation_effects(
    predictor: Predictor, sequences: Sequences, columns: Int64s, scores: Floats
) -> Floats:
    """Every mutant's score less its record's."""
    left = 1 - onehot(sequences)
    if (effects := _by_column(predictor.mutation_effects, sequences, columns)) is None:
        effects = np.zeros(left.shape)
    else:
        # Only a letter in place of an unknown one is left, since that makes new windows.
        effects *= left
        left[sequences.symbols != UNKNOWN] = 0
    owners = np.repeat(np.arange(len(sequences)), sequences.sizes())
    places, letters = np.nonzero(left)
    for span, mutants in _mutants(sequences, owners[places], places, letters):
        records = owners[places[span]]
        found = predictor.scores(mutants, [""] * len(mutants), predictor.thread_pool).values
        found = found[np.arange(len(found)), columns[records]]
        effects[places[span], letters[span]] = found - scores[records]
    return effects


def _mutants(
    sequences: Sequences, records: Int64s, places: Int64s, letters: Int64s
) -> Iterator[tuple[slice, Sequences]]:
    sizes = sequences.sizes()[records]
    for part in parts(sizes, _MUTANT_SYMBOLS):
        span = slice(part.start, part.stop)
        distinct, copies = np.unique(records[span], return_counts=True)
        pairs = zip(distinct.tolist(), copies.tolist(), strict=True)
        symbols = np.concatenate([np.tile(sequences[record], count) for record, count in pairs])
        offsets = offsets_of(sizes[span])
        symbols[offsets[:-1] + places[span] - sequences.offsets[records[span]]] = letters[span]
        yield span, Sequences(symbols, offsets, sequences.alphabet)


def padded(rows: NDArray[Any], lengths: Int64s, longest: int) -> NDArray[Any]:
    """From symbols × letters to records × letters × positions."""
    result = np.zeros((len(lengths), rows.shape[1], longest), rows.dtype)
    if (lengths == longest).all():
        result.transpose(0, 2, 1)[:] = rows.reshape(len(lengths), longest, rows.shape[1])
    else:
        result.transpose(0, 2, 1)[np.arange(longest) < lengths[:, None]] = rows
    return result


def gathered(batches: Iterable[Explained]) -> Explanation:
    every: Sequence[Explained] = list(batches)
    lengths = np.concatenate([one.sequences.sizes() for one in every])
    longest = int(lengths.max())
    arrays = {
        name: padded(np.concatenate([one.arrays[name] for one in every]), lengths, longest)
        for name in every[0].arrays
    }
    return Explanation(
        [name for one in every for name in one.ids],
        lengths,
        np.concatenate([one.scores for one in every]),
        "".join(every[0].sequences.alphabet.symbols),
        **arrays,
    )
