"""The method `trie`: the mismatch tree (Leslie et al. 2002), the baseline of the later papers.

It visits every k-mer within m of some window, so its time grows with the alphabet's size to the m.
"""

import math

import numpy as np

from skcli.errors import UsageError
from skcli.kernels.base import Prepared
from skcli.kernels.hamming.problem import Problem
from skcli.kernels.hamming.sort_levels import most_windows
from skcli.kernels.hamming.windows import window_starts
from skcli.kernels.unit_costs import MismatchTreeCost
from skcli.runtime.arrays import Floats
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.hamming.mismatch_tree import MismatchTree

MAX_HOURS = 12
_INSTANCE_BYTES = 16
# Counts of k-mers can pass the range of floats.
_COUNTLESS = 10**200


def prepare(problem: Problem, m: int) -> "Trie":
    trie = Trie(problem, m)
    dataset = problem.dataset
    seconds = trie.block_seconds(dataset.rows, dataset.columns)
    job = f"-k {problem.window} -m {m} with {problem.sequences.alphabet.size:,} symbols"
    if seconds > 3600 * MAX_HOURS:
        raise UsageError(
            f"--method trie would take about {seconds / 3600:.2g} hours for {job}, and its "
            f"limit is {MAX_HOURS}. --method auto gives the same matrix."
        )
    if problem.weights.by_distance[0] * most_windows(problem) ** 2 >= 2**64:
        raise UsageError(
            f"--method trie counts in 64 bits, which {job} could pass. "
            "--method auto gives the same matrix."
        )
    return trie


class Trie(Prepared):
    method = "trie"
    tile_side = 1024

    def __init__(self, problem: Problem, m: int) -> None:
        self._problem, self._m = problem, m
        self.costs = problem.costs
        branches = problem.codes + (problem.codes != problem.sequences.alphabet.size)
        # Each k-mer prefix within m of a window's own tries that window against every branch.
        prefixes = [
            sum(math.comb(depth, i) * (branches - 1) ** i for i in range(min(m, depth) + 1))
            for depth in range(problem.window + 1)
        ]
        self._window_seconds = (
            MismatchTreeCost.VISIT * branches * min(sum(prefixes[:-1]), _COUNTLESS)
        )
        self._leaves = float(min(branches**problem.window, _COUNTLESS))
        shares = problem.distance_shares[: len(problem.weights.floats)]
        self._shared_leaves = min(float(shares @ problem.weights.floats), prefixes[-1])

    def block_seconds(self, rows: range, columns: range) -> float:
        down, across = map(self._problem.windows.count, (rows, columns))
        share = 0.5 if rows == columns else 1.0
        updates = min(down * across * self._shared_leaves, len(rows) * len(columns) * self._leaves)
        return share * ((down + across) * self._window_seconds + updates * MismatchTreeCost.UPDATE)

    def block_bytes(self, rows: range, columns: range) -> int:
        windows = sum(map(self._problem.windows.count, {rows, columns}))
        per_window = _INSTANCE_BYTES * (self._problem.window + 3)
        return 16 * len(rows) * len(columns) + per_window * windows

    def _tree(self, *spans: range) -> MismatchTree:
        problem = self._problem
        counts = np.concatenate([problem.windows.per_record[s.start : s.stop] for s in spans])
        return MismatchTree(
            problem.sequences.symbols,
            np.concatenate([window_starts(problem.windows, span) for span in spans]),
            np.repeat(np.arange(len(counts), dtype=np.int32), counts),
            problem.window,
            self._m,
            problem.codes,
            problem.sequences.alphabet.size,
        )

    def self_similarities(self, records: range) -> Floats:
        sums = np.zeros((len(records), 1), dtype=np.uint64)
        self._tree(records).add_selves(sums)
        return sums[:, 0].astype(np.float64)

    def block(self, rows: range, columns: range, thread_pool: ThreadPool) -> Floats:
        sums = np.zeros((len(rows), len(columns)), dtype=np.uint64)
        if rows == columns:
            self._tree(rows).add_block(sums, 0)
        elif rows:
            self._tree(rows, columns).add_block(sums, len(rows))
        return sums.astype(np.float64)
