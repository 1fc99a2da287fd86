"""The exact change in R(x, x) for every substitution in DNA, without making the mutants.

A substitution replaces the windows that cover it. With Δ for the new ones less the old, the change
is 2 R(Δ, x) + R(Δ, Δ). The first term is gkmexplain's mode 4 of x against itself. The second is a
sum over the pairs of windows that both cover the position.
"""

import numpy as np

from skcli.kernels.scoring import MUTATION
from skcli.kernels.weight_tables.letter_scores import Shares, in_mode
from skcli.kernels.weight_tables.similarity import Similarity, window_starts
from skcli.records.sequences import Sequences
from skcli.runtime.arrays import Floats, Int64s


def self_changes(similarity: Similarity, sequences: Sequences) -> Floats:
    """Symbols × 4. The rows of unknown symbols mean nothing."""
    shares = Shares.of(similarity.by_distance, similarity.window, MUTATION).array()
    credit, factors = [np.zeros((0, 4))], np.zeros(len(sequences.symbols))
    for index, start in enumerate(sequences.offsets[:-1].tolist()):
        record = sequences.span(range(index, index + 1))
        itself = similarity.columns(record, len(record.symbols))
        credit.append(itself.credit(*similarity.records(record), shares, np.ones(1)))
        profile = similarity.profile(max(0, len(record.symbols) - similarity.window + 1))
        factors[start : start + len(profile)] = profile
    changes = 2 * in_mode(np.concatenate(credit), sequences, MUTATION)
    factors *= window_starts(sequences, similarity.window)
    for shift in range(similarity.window):
        for mirrored in (False, True)[: similarity.strands]:
            _add_overlaps(
                similarity, sequences.symbols.astype(np.int8), factors, shift, mirrored, changes
            )
    return changes


def _add_overlaps(
    similarity: Similarity,
    text: np.ndarray,
    factors: Floats,
    shift: int,
    mirrored: bool,
    changes: Floats,
) -> None:
    """R(Δ, Δ) from each window u and the window v that starts `shift` later, or its mirror."""
    window = similarity.window
    if (count := len(text) - window - shift + 1) <= 0:
        return
    other = 3 - text if mirrored else text

    def in_v(offset: int) -> int:
        """How far from u's start the letter at this offset of v lies."""
        return shift + (window - 1 - offset if mirrored else offset)

    distances = np.zeros(count, np.int8)
    for offset in range(window):
        distances += text[offset:][:count] != other[in_v(offset) :][:count]
    # A substitution moves the distance by 2 at most. The pair v, u adds the same again.
    both = factors[:count] * factors[shift:][:count] * (2 if shift else 1)
    starts: Int64s = np.flatnonzero((distances <= len(similarity.weights) + 1) & (both != 0))
    w, old = np.pad(similarity.weights, (0, window + 1)), distances[starts, None]
    letters = np.arange(4, dtype=np.int8)
    theirs = 3 - letters if mirrored else letters
    for at_u in range(shift, window):
        at_v = window - 1 - (at_u - shift) if mirrored else at_u - shift
        own, met = text[starts + at_u, None], other[starts + in_v(at_u), None]
        by_u = (letters != met).view(np.int8) - (own != met)
        facing = text[starts + at_v, None]
        by_v = (facing != theirs).view(np.int8) - (facing != other[starts + at_u, None])
        by_both = (letters != theirs).view(np.int8) - (own != met) if at_u == at_v else by_u + by_v
        terms = w[old + by_both] - w[old + by_u] - w[old + by_v] + w[old]
        changes[starts + at_u] += both[starts, None] * terms
