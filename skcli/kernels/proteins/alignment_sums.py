"""The local-alignment kernel's blocks: in doubles, and in wide numbers where those overflow."""

import numpy as np

from skcli.kernels.base import Prepared
from skcli.kernels.unit_costs import LocalAlignmentCost
from skcli.kernels.vector_trials import scrambled
from skcli.records.sequences import UNKNOWN, Sequences
from skcli.runtime.arrays import Floats, Int64s, offsets_of
from skcli.runtime.simd import VectorLevel, vector_level
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.proteins.alignment_sums import UNIT_EXPONENT, Aligner

# The natural logarithms of the weights that the loop on doubles can take: of pairs, and of gaps.
_PLAIN_PAIR, _PLAIN_GAP = 40, 690
_BYTES_PER_PAIR, _WIDE_BYTES_PER_LETTER = 64, 72


class AlignmentSums(Prepared):
    method = "dense"

    def __init__(
        self, sequences: Sequences, scores: Floats, gaps: Floats, beta: float, log: bool
    ) -> None:
        known = sequences.symbols != UNKNOWN
        offsets = sequences.offsets - np.flatnonzero(~known).searchsorted(sequences.offsets)
        letters = sequences.symbols[known].astype(np.uint8)
        self._aligner = Aligner(letters, offsets, _exp(beta * scores), _exp(-beta * gaps))
        self._level, self._alphabet_size, self._beta = vector_level(alignments), len(scores), beta
        self._plain = beta * np.abs(scores).max() <= _PLAIN_PAIR and beta * gaps.max() <= _PLAIN_GAP
        self.costs = 1.0 + np.diff(offsets)
        self.unit_seconds = LocalAlignmentCost.CELL if self._plain else LocalAlignmentCost.WIDE_CELL
        self.scale_exponents = None if log else np.zeros(len(sequences), np.int64)

    def self_similarities(self, records: range) -> Floats:
        chosen = np.arange(records.start, records.stop)
        fractions, exponents = self._aligner.pairs(chosen, chosen, self._level)
        if self.scale_exponents is not None:
            # The 1 of the empty alignment must stay in range too, so little is taken out.
            self.scale_exponents[chosen] = np.maximum(exponents - 900, 0) // 2
        return self._values(fractions, exponents, chosen, chosen)

    def block(self, rows: range, columns: range, thread_pool: ThreadPool) -> Floats:
        first, second, triangle = self._by_length(rows), self._by_length(columns), rows == columns
        if self._plain:
            fractions, powers = np.frexp(self._aligner.block(first, second, triangle, self._level))
            exponents = powers - float(UNIT_EXPONENT)
        else:
            fractions, exponents = np.full((2, len(rows), len(columns)), np.inf)
        if triangle:
            unused = np.tri(len(rows), dtype=bool)
            fractions[unused], exponents[unused] = 0, 0
        i, j = np.nonzero(~np.isfinite(fractions))
        fractions[i, j], exponents[i, j] = self._aligner.pairs(first[i], second[j], self._level)
        values = self._values(fractions, exponents, first[:, None], second)
        if triangle:
            values = np.where(unused, values.T, values)
        return values.take(first.argsort(), axis=0).take(second.argsort(), axis=1)

    def block_bytes(self, rows: range, columns: range) -> int:
        height, width = (self.costs[span.start : span.stop].max() for span in (rows, columns))
        lanes = 2 * self._level.bytes * (2 * height + self._alphabet_size * width)
        wide = _WIDE_BYTES_PER_LETTER * (height + width)
        return _BYTES_PER_PAIR * len(rows) * len(columns) + int(max(lanes, wide))

    def _by_length(self, records: range) -> Int64s:
        """Lanes are padded to the longest among them."""
        return records.start + self.costs[records.start : records.stop].argsort(kind="stable")

    def _values(
        self, fractions: Floats, exponents: Floats, rows: Int64s, columns: Int64s
    ) -> Floats:
        """From the sums over the alignments that are not empty."""
        with np.errstate(divide="ignore", under="ignore", over="ignore"):
            if self.scale_exponents is None:
                return np.logaddexp(0, np.log(fractions) + exponents * np.log(2)) / self._beta
            scales = self.scale_exponents[rows] + self.scale_exponents[columns]
            powers = np.clip(exponents - scales, -2000, 2000).astype(np.int64)
            return np.ldexp(fractions, powers) + np.ldexp(1.0, -np.minimum(scales, 2000))


def _exp(logs: Floats) -> Floats:
    """With a last axis of fraction and exponent. Only what a double cannot hold is shifted."""
    shifts = np.where(np.abs(logs) < 700, 0, np.rint(logs / np.log(2)))
    fractions, exponents = np.frexp(np.exp(logs - shifts * np.log(2)))
    return np.stack([fractions, exponents + shifts], axis=-1)


def alignments(level: VectorLevel) -> Floats:
    """The trial of the vector loops."""
    offsets, records = offsets_of(3 + scrambled(19, 20)), np.arange(19)
    letters = scrambled(offsets[-1], 3).astype(np.uint8)
    aligner = Aligner(letters, offsets, _exp(2 * np.eye(3) - 1), _exp(np.array([-2.0, -0.5])))
    fractions, exponents = aligner.pairs(records, records, level)
    return np.vstack([aligner.block(records[:2], records, False, level), fractions * 2**exponents])
