"""A k-mer kernel's score as terms, each owed to some positions of the scored text."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from skcli.kernels.projection_ids import projection_ids
from skcli.kernels.text import Text
from skcli.records.sequences import UNKNOWN
from skcli.runtime.arrays import Floats, Int64s
from skcli.runtime.thread_pool import ThreadPool

NUMBERS_A_BLOCK = 1 << 20

#: The positions of a window on which two must agree, and what it counts if they do.
Mask = tuple[Sequence[int], float]


@dataclass(frozen=True)
class Term:
    """Each start's values are owed, in equal parts, to the positions `start + offsets`."""

    starts: Int64s
    offsets: Sequence[int]
    #: How many symbols from its start a record must have for the term to arise.
    span: int
    values: Floats


@dataclass(frozen=True)
class Support:
    """The reference records, and a row of coefficients for each."""

    text: Text
    coefficients: Floats
    thread_pool: ThreadPool

    def sums_by(self, groups: np.ndarray, starts: Int64s, count: int) -> Floats:
        """The coefficients of the records at `starts`, added up in `count` groups."""
        owners = self.text.owners[starts]
        columns = [np.bincount(groups, column[owners], count) for column in self.coefficients.T]
        return np.stack(columns, axis=1)


Terms = Callable[[Support, Text], Iterator[Term]]


def starts_of(text: Text, known: Iterable[int], span: int) -> Int64s:
    """Where `span` symbols lie within one record, and those at the given offsets are known."""
    count = max(0, len(text.symbols) - span)
    fits = text.owners[:count] == text.owners[span : span + count]
    for offset in known:
        fits &= text.symbols[offset : offset + count] != UNKNOWN
    return np.flatnonzero(fits)


class Agreement:
    """Windows of a text and of the support, ready to be compared on chosen positions."""

    def __init__(self, support: Support, text: Text, known: Sequence[int], span: int) -> None:
        self._support, self._span = support, span
        self._theirs, self._ours = (
            starts_of(support.text, known, span),
            starts_of(text, known, span),
        )
        self._symbols = np.concatenate([support.text.symbols, text.symbols])
        self._starts = np.concatenate([self._theirs, self._ours + len(support.text.symbols)])

    def term(self, positions: Sequence[int], weight: float) -> Term:
        ids, examples = projection_ids(self._symbols, self._starts, positions)
        table = self._support.sums_by(ids[: len(self._theirs)], self._theirs, len(examples))
        values = weight * table[ids[len(self._theirs) :]]
        # What any two windows count, however they differ, belongs to the whole window.
        return Term(self._ours, positions or range(self._span), self._span, values)


def masked_terms(
    support: Support, text: Text, window: int, masks: Iterable[Mask]
) -> Iterator[Term]:
    agreement = Agreement(support, text, range(window), window)
    return support.thread_pool.in_order(lambda mask: agreement.term(*mask), masks)
