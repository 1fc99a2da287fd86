"""Training with no matrix, for kernels that can multiply by it in linear time."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain, islice

import numpy as np

from skcli.kernels.scoring import Operator
from skcli.learn.dual_solver import MAX_PRODUCTS, NotConverged, solve_classes, solve_regression
from skcli.learn.solvers.problem import Problem, Solved, Solver
from skcli.runtime.thread_pool import ThreadPool


class ProductSolver(Solver):
    """A problem that takes over `max_products` goes, with all later ones, to `fallback`."""

    name = "products"
    method, exact = "table", True

    def __init__(
        self,
        operator: Operator,
        lanes: int,
        max_products: int = MAX_PRODUCTS,
        fallback: Callable[[], Solver] | None = None,
    ) -> None:
        self._operator: Operator | None = operator
        self._lanes, self._max_products, self._fallback = lanes, max_products, fallback

    def solve(self, problems: Iterable[Problem]) -> Iterator[Solved]:
        pending = iter(problems)
        while self.successor is None and (batch := list(islice(pending, self._lanes))):
            try:
                yield from ThreadPool(len(batch)).map(self._solve_one, batch)
                continue
            except NotConverged:
                if self._fallback is None:
                    raise
            self._operator = None
            self.successor, pending = self._fallback(), chain(batch, pending)
        if self.successor is not None:
            yield from self.successor.solve(pending)

    def _solve_one(self, problem: Problem) -> Solved:
        operator, tolerance, most = self._operator, problem.tolerance, self._max_products
        assert operator is not None
        count = len(operator.diagonal)
        targets, penalties = np.zeros(count, problem.targets.dtype), np.zeros(count)
        targets[problem.train], penalties[problem.train] = problem.targets, problem.penalties
        if problem.tube is None:
            found = solve_classes(
                operator, targets, penalties, tolerance=tolerance, max_products=most
            )
        else:
            found = solve_regression(
                operator, targets, penalties, problem.tube, tolerance=tolerance, max_products=most
            )
        test = problem.test
        sums = operator.product(found.coefficients, test) if len(test) else np.zeros(0)
        return Solved(found.coefficients[problem.train], found.bias, sums + found.bias)
