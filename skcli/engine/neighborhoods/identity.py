"""Thins out a record's neighbours, so that a crowd of near copies does not outweigh the rest."""

from itertools import compress

import numpy as np

from skcli.kernels.proteins.amino_acids import blosum62
from skcli.records.alphabets import LETTERS
from skcli.records.sequences import Alphabet
from skcli.runtime.arrays import Int32s, offsets_of
from skcli.runtime.progress import Progress
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.proteins.identity import dissimilar

# A match, a mismatch, a gap's first letter and each further one. Proteins take BLOSUM62 for the
# first two; anything else is scored as BLAST scores DNA.
_PROTEIN_SCORES, _OTHER_SCORES = (0, 0, 11, 1), (2, -3, 7, 2)
_UNKNOWN_SCORE = -1


def thinned_out(
    neighborhoods: list[list[Int32s]], max_identity: float, alphabet: Alphabet, threads: int
) -> list[list[Int32s]]:
    """Longest first, without each that is at least so identical to one that is kept.

    Identity is the identical letters of the best local alignment, over the shorter length.
    """
    table, scores = None, _OTHER_SCORES
    if alphabet.name == "protein":
        known = blosum62(LETTERS["protein"]).astype(np.int32)
        table, scores = np.pad(known, (1, 0), constant_values=_UNKNOWN_SCORE), _PROTEIN_SCORES

    def thin_out(neighbors: list[Int32s]) -> list[Int32s]:
        if len(neighbors) > 1:
            neighbors = sorted(neighbors, key=len, reverse=True)
            offsets = offsets_of([len(one) for one in neighbors])
            # 0.7 × 10 is a little over 7.
            needed = np.ceil(max_identity * np.diff(offsets) * (1 - 1e-12)).astype(np.int64)
            letters = np.concatenate(neighbors)
            kept = dissimilar(letters, offsets, needed, len(alphabet.symbols), table, scores)
            neighbors = list(compress(neighbors, kept))
        progress.advance(1)
        return neighbors

    with Progress("filtering neighbours", len(neighborhoods)) as progress:
        return ThreadPool(threads).map(thin_out, neighborhoods)
