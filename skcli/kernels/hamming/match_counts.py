"""For each pair of some records, how many pairs of their windows have each number of matches."""

import numpy as np

from skcli.kernels.hamming import planner, scan
from skcli.kernels.hamming.anchor_scan import AnchorScan
from skcli.kernels.hamming.pair_counter import Block
from skcli.kernels.hamming.problem import Problem
from skcli.kernels.hamming.weights import Weights
from skcli.runtime.arrays import Floats
from skcli.runtime.thread_pool import ThreadPool


def counting_passes(problem: Problem) -> float:
    """About how many times a scan's time the counts take."""
    return 1.5 if _in_one_pass(problem) else problem.window / 2


def _in_one_pass(problem: Problem) -> AnchorScan | None:
    scanner = scan.prepare(problem.with_weights(Weights(problem.window, (1,) * problem.window)))
    return scanner if isinstance(scanner, AnchorScan) else None


def match_counts(problem: Problem, thread_pool: ThreadPool) -> Floats:
    """[t, i, j], on and above the diagonal of a square problem whose records all have windows."""
    window, records = problem.window, problem.dataset.columns
    counts = np.zeros((window + 1, len(records), len(records)))
    if scanner := _in_one_pass(problem):
        runs = problem.windows.table(records)
        scanner.add_weighted(
            Block(runs, runs, True, counts[0], None), np.eye(window + 1), list(counts)
        )
        for record in records:
            runs, own = (
                problem.windows.table(records[record : record + 1]),
                np.zeros((window + 1, 1, 1)),
            )
            scanner.add_weighted(
                Block(runs, runs, True, own[0], None), np.eye(window + 1), list(own)
            )
            counts[:, record, record] = own.ravel()
        return counts

    def count_at_least(matches: int) -> None:
        weights = Weights(window, (1,) * (window + 1 - matches))
        counter = planner.prepare_exact(problem.with_weights(weights))
        counts[matches] = np.triu(counter.block(records, records, ThreadPool()), 1)
        np.fill_diagonal(counts[matches], counter.self_similarities(records))

    counts[0] = np.triu(np.outer(problem.windows.per_record, problem.windows.per_record))
    thread_pool.map(count_at_least, range(1, window + 1))
    for matches in range(window):
        counts[matches] -= counts[matches + 1]
    return counts
