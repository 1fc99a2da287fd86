"""Which solver suits a training set, and what it should cost."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from skcli.engine.computation import Computation
from skcli.engine.forecast import forecast
from skcli.engine.gram import warn_of_no_features
from skcli.engine.plan import Plan
from skcli.engine.tiling import Tile
from skcli.errors import UsageError
from skcli.kernels.scoring import Operator
from skcli.kernels.unit_costs import SolverCost
from skcli.learn.dual_solver import MAX_PRODUCTS
from skcli.learn.solvers.matrix import MatrixSolver, matrix_bytes
from skcli.learn.solvers.problem import Solver
from skcli.learn.solvers.products import ProductSolver
from skcli.learn.solvers.rows import RowSolver, Shares
from skcli.runtime.budget import refuse
from skcli.runtime.memory_use import peak_bytes, resident_bytes
from skcli.runtime.progress import Progress

# Typical of a normalised kernel at C = 1.
_PRODUCTS_A_PROBLEM, _PASSES_A_PROBLEM = 100, 3
# What the solver of products holds for each record.
_RECORD_BYTES = 400
# A matrix this quick is not worth avoiding, and LIBSVM is surer on a hard problem.
_QUICK_SECONDS = 0.2


@dataclass(frozen=True)
class Needs:
    #: The solver, in words.
    how: str
    seconds: float
    memory_bytes: int


class Choice:
    """`problems` is how many machines will be fitted, and `folded` whether any is on a fold."""

    def __init__(self, square: Computation, wanted: str, problems: int, folded: bool) -> None:
        self._square, self._wanted, self._problems = square, wanted, problems
        self._settings, self._count = square.settings, len(square.dataset)
        definite = square.kernel.positive_semidefinite
        self._matrix_bytes = matrix_bytes(self._count, folded or not definite)
        self._fits = self._matrix_bytes <= self._settings.memory_left()
        self._warned = False
        if not definite and wanted == "rows":
            raise UsageError(
                f"{square.kernel.name} is not positive semi-definite, and its correction needs "
                "the whole matrix. Drop --solver rows."
            )
        if not self._fits and (wanted == "matrix" or not definite):
            held = self._settings.memory - self._settings.memory_left()
            what = f"training on the matrix of {self._count:,} records"
            remedy = "drop --solver matrix" if definite else "train on fewer"
            refuse(self._matrix_bytes + held, self._settings.memory, what, remedy)
        self._operator = self._worthwhile_operator()

    def _worthwhile_operator(self) -> Operator | None:
        square, forced = self._square, self._wanted == "products"
        if self._wanted not in ("auto", "products"):
            return None
        # Whoever names a method means the matrix to be computed by it.
        if not forced and square.settings.method != "auto" and self._fits:
            return None
        scorer = operator = None
        if square.finish.degree == 1 and not square.kernel.has_neighbors:
            scorer = square.kernel.scorer(square.dataset.data, square.settings)
        if scorer is not None:
            with Progress("self-similarities"):
                operator = scorer.operator(square.finish.normalize)
        if operator is None and forced:
            raise UsageError(
                "--solver products needs a Hamming kernel or a linear gkm-svm whose table of "
                "weights fits --memory, with exact values, no neighbours and --degree 1."
            )
        if operator is None or forced or not self._fits:
            return operator
        excess = max(self._product_seconds(operator), _QUICK_SECONDS) - self._libsvm_seconds
        # If LIBSVM alone would take longer, the kernel need not be prepared.
        return operator if excess < 0 or excess < self._kernel_seconds else None

    @cached_property
    def _plan(self) -> Plan:
        return self._square.plan()

    @property
    def _kernel_seconds(self) -> float:
        return self._plan.seconds(Tile.whole(self._square.dataset)) / self._settings.threads

    @property
    def _libsvm_seconds(self) -> float:
        turns = -(-self._problems // self._settings.threads)
        return SolverCost.LIBSVM_ENTRY * self._count**2 * turns

    def _lanes(self, operator: Operator) -> int:
        fitting = self._settings.memory_left() // self._lane_bytes(operator)
        return max(1, min(self._settings.threads, self._problems, fitting))

    def _lane_bytes(self, operator: Operator) -> int:
        return operator.product_bytes + _RECORD_BYTES * self._count

    def _product_seconds(self, operator: Operator) -> float:
        step = operator.product_seconds + SolverCost.STEP + SolverCost.VARIABLE * self._count
        return _PRODUCTS_A_PROBLEM * step * -(-self._problems // self._lanes(operator))

    def solver(self) -> Solver:
        operator, self._operator = self._operator, None
        if operator is None:
            return self._on_values(self._square)
        self._warn_of_empty_records(operator)
        self.__dict__.pop("_plan", None)
        if self._wanted == "products":
            return ProductSolver(operator, self._lanes(operator), MAX_PRODUCTS)
        # Kernels of low rank, and a large C, take thousands of products.
        most = 10 * _PRODUCTS_A_PROBLEM if self._fits else MAX_PRODUCTS
        exact = replace(self._square, kernel=self._square.kernel.exact_kernel())
        return ProductSolver(operator, self._lanes(operator), most, lambda: self._on_values(exact))

    def _on_values(self, square: Computation) -> Solver:
        plan: Plan = self.__dict__.pop("_plan", None) or square.plan()
        if not self._warned:
            plan.warn_of_empty_records()
        if self._uses_matrix:
            return MatrixSolver(plan)
        method, exact = plan.gram.prepared.method, bool(plan.gram.prepared.exact)
        fit = plan.gram.prepared.estimate_fit
        del plan
        # As in prediction: every batch of rows must be exact, or have the same sample.
        if exact:
            square = replace(square, kernel=square.kernel.exact_kernel())
        else:
            again = square.kernel.estimating_method
            settings = replace(square.settings, method=again, estimate_fit=fit)
            square = replace(square, settings=settings)
        return RowSolver(square, method, exact)

    @property
    def _uses_matrix(self) -> bool:
        return self._fits and self._wanted != "rows"

    def _warn_of_empty_records(self, operator: Operator) -> None:
        self._warned, ids = True, self._square.dataset.ids
        warn_of_no_features([ids[record] for record in np.flatnonzero(operator.diagonal <= 0)])

    def needs(self) -> Needs:
        """For a dry run. How many steps a solver will take can only be guessed."""
        if (operator := self._operator) is not None:
            self._warn_of_empty_records(operator)
            memory = resident_bytes() + self._lanes(operator) * self._lane_bytes(operator)
            memory += operator.held_bytes
            how = "products, with no matrix"
            return Needs(how, self._product_seconds(operator), max(peak_bytes(), memory))
        left, foreseen = self._settings.memory_left(), forecast(self._plan)
        self._plan.warn_of_empty_records()
        prepared = self._plan.gram.prepared
        method = f"method {prepared.method}, {'exact' if prepared.exact else 'estimated'}"
        if self._uses_matrix:
            # LIBSVM keeps its own rows, in single precision, as far as the memory allows.
            held = resident_bytes() + min(left, self._matrix_bytes + 4 * self._count**2)
            seconds = foreseen.seconds + self._libsvm_seconds
            return Needs(f"matrix, {method}", seconds, max(foreseen.memory_bytes, held))
        shares, passes = Shares.of(self._count, left), 1
        if shares.rows < self._count:
            passes = _PASSES_A_PROBLEM * -(-self._problems // shares.problems)
        held = resident_bytes() + min(left, 4 * shares.rows * self._count + shares.engine_bytes)
        # Whole rows hold both triangles.
        seconds = 2 * passes * foreseen.seconds + self._libsvm_seconds
        return Needs(f"rows, {shares.rows:,} at a time, {method}", seconds, held)
