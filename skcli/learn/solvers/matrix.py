"""LIBSVM, through scikit-learn, on the whole matrix in memory."""

from collections.abc import Iterable, Iterator

import numpy as np

from skcli.engine.driver import compute_array
from skcli.engine.plan import Plan
from skcli.learn.definiteness import shift_diagonal
from skcli.learn.dual_solver import NotConverged
from skcli.learn.solvers.problem import Problem, Solved, Solver
from skcli.learn.svm import MAX_ITERATIONS, check_single_precision, run_libsvm, solvers, unconverged
from skcli.runtime.arrays import Floats, Int64s
from skcli.runtime.progress import Progress
from skcli.runtime.thread_pool import ThreadPool

_QUEUED_A_THREAD = 8


def matrix_bytes(records: int, copied: bool) -> int:
    """A fold needs its own copy of nearly all, and so does the search for an eigenvalue."""
    return (16 if copied else 8) * records**2


class MatrixSolver(Solver):
    name = "matrix"

    def __init__(self, plan: Plan) -> None:
        # Loaded now, so that its memory is counted.
        solvers()
        gram = plan.gram
        self.method, self.exact = gram.prepared.method, bool(gram.prepared.exact)
        self.estimate_fit = gram.prepared.estimate_fit
        self._threads, left = gram.settings.threads, gram.settings.memory_left()
        self._matrix = np.ascontiguousarray(compute_array(plan), np.float64)
        self._spare = max(0, left - self._matrix.nbytes)
        check_single_precision(self._matrix)
        if not gram.kernel.positive_semidefinite:
            with Progress("smallest eigenvalue"):
                self.shift = shift_diagonal(self._matrix)

    def values(self, rows: Int64s, columns: Int64s) -> Floats:
        """Positions ascend, so the whole matrix needs no copy."""
        whole = len(rows) == len(columns) == len(self._matrix)
        return self._matrix if whole else self._matrix[np.ix_(rows, columns)]

    def solve(self, problems: Iterable[Problem]) -> Iterator[Solved]:
        blocks: dict[int, tuple[object, Floats]] = {}
        for batch in self._batches(problems):
            # Each block keeps its positions alive, so that no other array gets their id.
            blocks = {key: blocks[key] for one in batch if (key := id(one.train)) in blocks}
            for one in batch:
                if id(one.train) not in blocks:
                    blocks[id(one.train)] = one.train, self._block(one)
            yield from self._solve_batch(batch, blocks)

    def _batches(self, problems: Iterable[Problem]) -> Iterator[list[Problem]]:
        """Enough for the threads, on no more training sets than the memory can hold."""
        most = max(1, min(self._threads, self._spare // (2 * self._matrix.nbytes)))
        batch: list[Problem] = []
        for problem in problems:
            sets = {id(one.train) for one in [*batch, problem]}
            if len(sets) > most or len(batch) == _QUEUED_A_THREAD * self._threads:
                yield batch
                batch = []
            batch.append(problem)
        if batch:
            yield batch

    def _block(self, problem: Problem) -> Floats:
        if len(problem.train) == len(self._matrix):
            return self._matrix
        block = np.empty((len(problem.train),) * 2)
        for row, record in zip(block, problem.train.tolist(), strict=True):
            # The columns are in range, and clipping is cheaper than checking.
            self._matrix[record].take(problem.train, out=row, mode="clip")
        return block

    def _solve_batch(
        self, batch: list[Problem], blocks: dict[int, tuple[object, Floats]]
    ) -> Iterator[Solved]:
        threads = min(self._threads, len(batch))
        copies = sum(block.nbytes for _, block in blocks.values() if block is not self._matrix)
        cache = (self._spare - copies) // threads

        def work(at: int) -> tuple[int, Solved]:
            return at, self._solve_one(batch[at], blocks[id(batch[at].train)][1], cache)

        found = dict(ThreadPool(threads).finishing(work, range(len(batch))))
        return (found[at] for at in range(len(batch)))

    def _solve_one(self, problem: Problem, block: Floats, cache: int) -> Solved:
        options = {"tol": problem.tolerance}
        if problem.tube is not None:
            options["epsilon"] = problem.tube
        name = "SVC" if problem.tube is None else "SVR"
        coefficients, bias, converged = run_libsvm(
            name, options, block, problem.targets, problem.penalties, cache
        )
        if not converged:
            raise NotConverged(unconverged(MAX_ITERATIONS))
        weights = np.zeros(len(self._matrix))
        weights[problem.train] = coefficients
        sums = [np.einsum("i,i", self._matrix[row], weights) for row in problem.test.tolist()]
        return Solved(coefficients, bias, np.array(sums, np.float64) + bias)
