"""Random proteins, profiles and their files."""

import numpy as np
import pytest

from tests.oracles.proteins import LETTERS


def blosum(name="BLOSUM62"):
    matrix = pytest.importorskip("Bio.Align.substitution_matrices").load(name)
    scores = {(a, b): int(matrix[a][b]) for a in LETTERS for b in LETTERS}
    return lambda a, b: scores[a, b]


def protein(length, rng):
    return "".join(rng.choice(list(LETTERS), length))


def mutated(text, share, rng):
    """Mostly substitutions, with a few insertions and deletions."""
    sizes = rng.choice([0, 1, 2], len(text), p=[0.1, 0.8, 0.1])
    return "".join(
        protein(size, rng) if rng.random() < share else letter
        for letter, size in zip(text, sizes, strict=True)
    )


def random_profile(length, rng):
    common = np.where(np.arange(20) < 5, 0.4, 0.02)
    return np.rint(100 * rng.dirichlet(common, length)).astype(int).reshape(length, 20)


def row(**percentages):
    return [percentages.get(letter, 0) for letter in LETTERS]


def pssm(rows, own=None, columns=LETTERS):
    lines = ["", "Last position-specific scoring matrix computed", "  " + "  ".join(2 * columns)]
    for at, percentages in enumerate(rows):
        cells = " ".join(str(percentages[LETTERS.index(letter)]) for letter in columns)
        lines.append(f"{at + 1:5} {own[at] if own else 'A'} {' -1' * 20} {cells}  0.50 0.10")
    return "\n".join([*lines, "", "    K   Lambda", "Standard Ungapped 0.13 0.31", ""])
