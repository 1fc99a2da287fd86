"""For each pair of some records, how many pairs of their windows have each number of matches."""

import numpy as np

from skcli.kernels.hamming import planner, scan
from skcli.kernels.hamming.pair_counter import CountingScan
from skcli.kernels.hamming.problem import Problem
from skcli.kernels.hamming.weights import Weights
from skcli.runtime.arrays import Floats
from skcli.runtime.thread_pool import ThreadPool


def _at_least(problem: Problem, matches: int) -> Problem:
    """Each pair of windows with so many matches counts one."""
    return problem.with_weights(Weights(problem.window, (1,) * (problem.window + 1 - matches)))


def _way(problem: Problem) -> tuple[float, CountingScan | None]:
    """The seconds, and the scan that counts all at once unless a pass for each number is faster."""
    every = _at_least(problem, 1)
    passes, scanner = scan.estimate_seconds(every) * problem.window / 2, scan.counting_scan(every)
    if scanner is None or passes < scanner.whole_seconds():
        return passes, None
    return scanner.whole_seconds(), scanner


def counting_seconds(problem: Problem) -> float:
    return _way(problem)[0]


def match_counts(problem: Problem, thread_pool: ThreadPool) -> tuple[Floats, Floats]:
    """Of a square problem: [t, pair] in the order of `np.triu_indices`, and [t, record]."""
    records, (_, scanner) = problem.dataset.columns, _way(problem)
    upper, sizes = np.triu_indices(len(records), 1), problem.windows.per_record.astype(np.float64)
    problems = [_at_least(problem, matches) for matches in range(1, problem.window + 1)]
    pairs, selves = (np.empty((problem.window + 1, count)) for count in (len(upper[0]), len(sizes)))
    pairs[0], selves[0] = sizes[upper[0]] * sizes[upper[1]], sizes**2

    def count(matches: int) -> None:
        counter = planner.prepare_exact(problems[matches - 1])
        pairs[matches] = counter.block(records, records, ThreadPool())[upper]
        selves[matches] = counter.self_similarities(records)

    if scanner is None:
        thread_pool.map(count, range(1, problem.window + 1))
    else:
        weights = [one.weights for one in problems]
        for matches, block in enumerate(scanner.blocks(records, records, weights), 1):
            pairs[matches] = block[upper]
            selves[matches] = scan.prepare(problems[matches - 1]).self_similarities(records)
    for counts in (pairs, selves):
        for matches in range(problem.window):
            counts[matches] -= counts[matches + 1]
    return pairs, selves
