"""The profile and local-alignment kernels, and the identity filter, from their definitions."""

import math
from collections import Counter
from decimal import Decimal
from functools import cache
from itertools import combinations, pairwise, product

import numpy as np

LETTERS = "ARNDCQEGHILKMFPSTWYV"
BACKGROUND = np.ravel(
    [
        [0.0799912015849807, 0.0484482507611578, 0.044293531582512, 0.0578891399707563],
        [0.0171846021407367, 0.0380578923048682, 0.0638169929675978, 0.0760659374742852],
        [0.0223465499452473, 0.0550905793661343, 0.0866897071203864, 0.060458245507428],
        [0.0215379186368154, 0.0396348024787477, 0.0465746314476874, 0.0630028230885602],
        [0.0580394726014824, 0.0144991866213453, 0.03635438623143, 0.0700241481678408],
    ]
)


def profile_counts(percentages, k, sigma):
    """Tries every k-mer on every run of k rows."""
    costs = [-np.log(0.8 * np.array(row) / 100 + 0.2 * BACKGROUND) for row in percentages]
    counts = Counter()
    for start in range(len(costs) - k + 1):
        sums = costs[start]
        for row in costs[start + 1 : start + k]:
            sums = np.add.outer(sums, row)
        counts.update("".join(LETTERS[i] for i in kmer) for kmer in np.argwhere(sums <= sigma))
    return counts


def profile_matrix(profiles, k, sigma):
    counts = [profile_counts(one, k, sigma) for one in profiles]
    return np.array([[sum(n * y[kmer] for kmer, n in x.items()) for y in counts] for x in counts])


def alignments(x, y, score, gap_open, gap_extend):
    """The score and the identical letters of every local alignment but the empty one."""

    def gaps(positions):
        lengths = [b - a - 1 for a, b in pairwise(positions)]
        return sum(gap_open + (n - 1) * gap_extend for n in lengths if n)

    for size in range(1, min(len(x), len(y)) + 1):
        for left, right in product(*(combinations(range(len(one)), size) for one in (x, y))):
            pairs = [(x[i], y[j]) for i, j in zip(left, right, strict=True)]
            total = sum(score(a, b) for a, b in pairs) - gaps(left) - gaps(right)
            yield total, sum(a == b for a, b in pairs)


def alignment_sum(x, y, score, beta, gap_open, gap_extend):
    scores = alignments(x, y, score, gap_open, gap_extend)
    return 1 + math.fsum(math.exp(beta * total) for total, _ in scores)


def alignment_sum_by_recurrence(x, y, score, beta, gap_open, gap_extend):
    """For longer records. Decimals do not overflow."""
    weight = cache(lambda points: (Decimal(beta) * Decimal(points)).exp())
    o, e, total = weight(-gap_open), weight(-gap_extend), Decimal(1)
    above = [(0, 0, 0)] * (len(y) + 1)
    for a in x:
        row = [(0, 0, 0)]
        for j, b in enumerate(y, 1):
            M = weight(score(a, b)) * (1 + sum(above[j - 1]))
            X = o * above[j][0] + e * above[j][1]
            Y = o * (row[-1][0] + row[-1][1]) + e * row[-1][2]
            row.append((M, X, Y))
            total += M
        above = row
    return total


def identical_letters(x, y, score, gap_open, gap_extend):
    """In the best local alignment; of several, the one with most."""

    def plus(cell, points, same=0):
        return cell[0] + points, cell[1] + same

    none = -math.inf, 0
    top, above = (0, 0), [((0, 0), none)] * (len(y) + 1)
    for a in x:
        row, across = [((0, 0), none)], none
        for j, b in enumerate(y, 1):
            down = max(plus(above[j][0], -gap_open), plus(above[j][1], -gap_extend))
            across = max(plus(row[-1][0], -gap_open), plus(across, -gap_extend))
            best = max((0, 0), down, across, plus(above[j - 1][0], score(a, b), a == b))
            row.append((best, down))
            top = max(top, best)
        above = row
    return top[1]


def filtered(neighbors, limit, *scoring):
    kept = []
    for one in sorted(neighbors, key=len, reverse=True):
        if all(identical_letters(one, other, *scoring) / len(one) < limit for other in kept):
            kept.append(one)
    return kept
