"""The method `scan`: every pair of windows is weighed, at a cost that hardly depends on k or m.

It has four forms: bit-sliced for DNA and long windows (lane_scan.py), anchored on equal symbols for
proteins with windows up to 16 (anchor_scan.py), matches only for large alphabets (match_scan.py),
and scalar, the reference for the others. The first two count every M_d, so one scan serves every m.
"""

from skcli.kernels.hamming.anchor_scan import AnchorScan
from skcli.kernels.hamming.lane_scan import MAX_CODES, LaneScan
from skcli.kernels.hamming.match_scan import MatchScan
from skcli.kernels.hamming.pair_counter import Block, CountingScan, PairCounter, Scan
from skcli.kernels.hamming.problem import PORTABLE_LANES, Problem
from skcli.kernels.unit_costs import ScalarScanCost
from skcli.runtime.arrays import Floats
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.hamming.scan import scan_scalar


class ScalarScan(Scan):
    """One pair of windows at a time."""

    unit_seconds = ScalarScanCost.WINDOW_PAIR

    def __init__(self, problem: Problem) -> None:
        super().__init__(problem)
        close = problem.distance_shares[: problem.weights.max_distance + 1].sum()
        # Testing each pair saves counting it, but only if the test is easy to predict.
        self._skip_far = bool(close < 0.02)
        self._selves = _fastest(problem, PORTABLE_LANES)

    def self_similarities(self, records: range) -> Floats:
        return self._selves.self_similarities(records)

    def add_pairs(self, block: Block, thread_pool: ThreadPool) -> None:
        scan_scalar(
            self.problem.sequences.symbols,
            self.by_matches,
            self._skip_far,
            block.rows,
            block.columns,
            block.symmetric,
            block.sums,
            block.residuals,
        )


def prepare(problem: Problem) -> PairCounter:
    return ScalarScan(problem) if problem.lanes == 1 else _fastest(problem, problem.lanes)


def estimate_seconds(problem: Problem) -> float:
    return prepare(problem).whole_seconds()


def counting_scan(problem: Problem) -> CountingScan | None:
    """The fastest of those that can fill several blocks at once, if there is one."""
    scans = _counting_scans(problem, problem.lanes) if problem.lanes > 1 else []
    return min(scans, key=PairCounter.whole_seconds, default=None)


def _counting_scans(problem: Problem, lanes: int) -> list[CountingScan]:
    scans: list[CountingScan] = [LaneScan(problem, lanes)] if problem.codes <= MAX_CODES else []
    return [*scans, AnchorScan(problem, lanes)] if AnchorScan.serves(problem) else scans


def _fastest(problem: Problem, lanes: int) -> PairCounter:
    scans = [MatchScan(problem), *_counting_scans(problem, lanes)]
    return min(scans, key=PairCounter.whole_seconds)
