"""A protein's profile from its alignments, written as PSI-BLAST writes its own."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from skcli.homology.mmseqs import Hit
from skcli.kernels.proteins.amino_acids import BACKGROUND, blosum62
from skcli.readers.profiles.pssm import TITLE
from skcli.records.profiles import AMINO_ACIDS
from skcli.runtime.arrays import Floats

_NONE = len(AMINO_ACIDS)
_CODES = np.full(256, _NONE, np.uint8)
_CODES[list(AMINO_ACIDS.encode())] = range(_NONE)

# The weight of the pseudocounts, and the chance of each letter given another (Altschul 1997).
_PSEUDOCOUNTS = 10
_SUBSTITUTIONS = BACKGROUND * 2 ** (blosum62() / 2)
_SUBSTITUTIONS /= _SUBSTITUTIONS.sum(axis=1, keepdims=True)

_HEAD = (
    f"\n{TITLE}, weighted observed percentages, information per position, and "
    "relative weight of gapless real matches to pseudocounts\n"
    + " " * 9
    + "".join(f"{letter:>4}" for letter in 2 * AMINO_ACIDS)
    + "\n"
)
_ROW = "%5d %s  " + "%4d" * _NONE + " " + "%4d" * _NONE + "  %4.2f %4.2f\n"
# Those of BLOSUM62 with gaps of 11 + n.
_STATISTICS = """
                      K         Lambda
Standard Ungapped    0.1340     0.3176
Standard Gapped      0.0410     0.2670
PSI Ungapped         0.1340     0.3176
PSI Gapped           0.0410     0.2670
"""


def pssm_text(query: str, hits: Sequence[Hit]) -> str:
    frequencies, distinct = _frequencies(_alignment(query, hits))
    observed = np.full(len(query), max(0.0, distinct.mean() - 1) if query else 0.0)
    mixed = observed[:, None] * frequencies + _PSEUDOCOUNTS * frequencies @ _SUBSTITUTIONS
    mixed = np.where(distinct[:, None] > 0, mixed / (observed[:, None] + _PSEUDOCOUNTS), BACKGROUND)
    bits = np.log2(mixed / BACKGROUND)
    numbers = np.rint(np.hstack([2 * bits, 100 * frequencies])).astype(int).tolist()
    ends = np.stack([np.abs((mixed * bits).sum(axis=1)), observed / _PSEUDOCOUNTS], axis=1).tolist()
    rows = (
        _ROW % (at, letter, *row, *end)
        for at, (letter, row, end) in enumerate(zip(query, numbers, ends, strict=True), 1)
    )
    return _HEAD + "".join(rows) + _STATISTICS


def _alignment(query: str, hits: Sequence[Hit]) -> NDArray[np.uint8]:
    """The query and its hits × the query's positions. What a hit inserts is left out."""
    letters = np.zeros((1 + len(hits), len(query)), np.uint8)
    letters[0] = np.frombuffer(query.encode(), np.uint8)
    for row, hit in zip(letters[1:], hits, strict=True):
        aligned = np.frombuffer(hit.aligned_target.encode(), np.uint8)
        kept = aligned[np.frombuffer(hit.aligned_query.encode(), np.uint8) != ord("-")]
        row[hit.query_start : hit.query_start + len(kept)] = kept
    return _CODES[letters]


def _frequencies(alignment: NDArray[np.uint8]) -> tuple[Floats, NDArray[np.int64]]:
    """Each position's weighted frequencies, and how many letters it has.

    The weights are Henikoff and Henikoff's (1994), so that many close relatives count as few. A
    position shares one vote equally among its letters, and a letter's share among its sequences.
    """
    length = alignment.shape[1]
    cells = alignment + (_NONE + 1) * np.arange(length)

    def tally(weights: Floats) -> Floats:
        sums = np.bincount(cells.ravel(), np.repeat(weights, length), (_NONE + 1) * length)
        return sums.astype(np.float64).reshape(length, _NONE + 1)

    counts, present = tally(np.ones(len(alignment))), alignment != _NONE
    distinct = np.count_nonzero(counts[:, :_NONE], axis=1)
    shares = present / (counts.ravel()[cells] * np.maximum(distinct, 1))
    weighted = tally(shares.sum(axis=1) / np.maximum(present.sum(axis=1), 1))[:, :_NONE]
    totals = weighted.sum(axis=1, keepdims=True)
    return weighted / np.where(totals > 0, totals, 1), distinct
