"""LS-GKM's kernels, gkmexplain and deltaSVM, by brute force from their definitions."""

import math
from fractions import Fraction
from functools import cache
from itertools import product
from math import comb

import numpy as np

DEFAULTS = {"type": 2, "g": 11, "k": 7, "d": 3, "gamma": 1, "center_weight": 50, "half_life": 50}


def distance(u, v):
    return sum(a != b for a, b in zip(u, v, strict=True))


def other_strand(text):
    return text[::-1].translate(str.maketrans("ACGT", "TGCA"))


@cache
def weights(kind, g, k, d):
    def estimate(m):
        terms = ((j, i) for j in range(k + 1) for i in range(j + 1))
        total = sum((-1) ** i * 3 ** (j - i) * comb(m, i) * comb(g - m, j - i) for j, i in terms)
        return Fraction(total, 4**g)

    if kind in (0, 6):
        return [float(comb(g - m, k)) for m in range(d + 1)]
    if kind == 1:
        return [float(estimate(m)) for m in range(d + 1)]
    h = [float(estimate(m)) * all(estimate(i) > 0 for i in range(m + 1)) for m in range(g + 1)]
    found = []
    for m in range(d + 1):
        # How many z lie at each pair of distances from u and v, one letter at a time.
        counts = {(0, 0): 1}
        for u, v in zip("A" * g, "C" * m + "A" * (g - m), strict=True):
            longer = {}
            for ((a, b), count), z in product(counts.items(), "ACGT"):
                key = a + (z != u), b + (z != v)
                longer[key] = longer.get(key, 0) + count
            counts = longer
        found.append(sum(count * h[a] * h[b] for (a, b), count in counts.items()))
    return found


class Oracle:
    def __init__(self, single_strand=False, **params):
        vars(self).update(DEFAULTS | params, single_strand=single_strand)
        self.w = weights(self.type, self.g, self.k, self.d) + [0.0] * (self.g + 2)
        self.rbf = self.type in (3, 5, 6)

    def windows(self, text, both=False):
        """Each known window's place, letters and weight."""
        text, found = text.upper(), []
        count, most = len(text) - self.g + 1, self.center_weight
        for i in range(count):
            decay = math.exp((-math.log(2) * abs(count // 2 - i)) / self.half_life)
            p = min(most, math.floor(most * decay + 1)) if self.type in (4, 5) else 1
            if set(window := text[i : i + self.g]) <= set("ACGT"):
                found.append((i, window, p))
                if both and not self.single_strand:
                    found.append((i, other_strand(window), p))
        return found

    def similarity(self, x, y):
        ours, theirs = self.windows(x), self.windows(y, both=True)
        if not ours or not theirs:
            return 0.0
        u, v = (np.array([list(one[1].encode()) for one in side]) for side in (ours, theirs))
        p, q = (np.array([one[2] for one in side]) for side in (ours, theirs))
        return float(p @ np.array(self.w)[(u[:, None] != v).sum(axis=2)] @ q)

    def norm(self, x, y):
        selves = self.similarity(x, x), self.similarity(y, y)
        return 1 / math.sqrt(math.prod(selves)) if min(selves) > 0 else 0.0

    def value(self, x, y):
        cosine = self.similarity(x, y) * self.norm(x, y)
        return math.exp(self.gamma * (cosine - 1)) if self.rbf else cosine

    def matrix(self, rows, columns):
        return np.array([[self.value(x, y) for y in columns] for x in rows])

    def explanation(self, x, support, coefficients, mode):
        """Positions × ACGT."""
        result, w, g = np.zeros((len(x), 4)), self.w, self.g
        for s, a in zip(support, coefficients, strict=True):
            factor, cosine = a * self.norm(x, s), self.similarity(x, s) * self.norm(x, s)
            if self.rbf:
                rise = math.exp(self.gamma * (cosine - 1)) - math.exp(-self.gamma)
                factor *= rise / cosine if cosine > 0 else 0
            for (i, u, p), (_, v, q) in product(self.windows(x), self.windows(s, both=True)):
                if (m := distance(u, v)) > self.d + (mode in (2, 4)):
                    continue
                for o in range(g):
                    row, letter, c = result[i + o], "ACGT".index(v[o]), factor * p * q
                    if mode <= 2 and u[o] == v[o]:
                        row[letter] += c * w[m] / (g - m)
                    elif mode in (1, 2):
                        row[letter] += c * w[m - 1] / (g - m + 1)
                    elif mode > 2 and u[o] == v[o]:
                        row[np.arange(4) != letter] += c * (w[m + 1] - w[m])
                    elif mode > 2:
                        row[letter] += c * (w[m - 1] - w[m])
        return result
