"""Train and test an SVM on each split of a matrix's records."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from skcli.learn.evaluation.metrics import Predictions, ancestors_by_level, measure
from skcli.learn.evaluation.protocol import Protocol
from skcli.learn.evaluation.splits import Design, Split, stratified_folds
from skcli.learn.svm import Svm, fit_classifier
from skcli.runtime.arrays import Int64s
from skcli.runtime.progress import Progress
from skcli.runtime.thread_pool import ThreadPool

_BAND_ENTRIES = 1 << 16

Matrix = NDArray[np.floating]


@dataclass(frozen=True)
class Outcome:
    split: Split
    C: float
    predictions: Predictions
    metrics: dict[str, float]


def run_trials(
    matrix: Matrix,
    design: Design,
    protocol: Protocol,
    threads: int,
    memory: int,
    progress: Progress,
) -> list[Outcome]:
    """One outcome a split. Only training records are looked up among the matrix's columns."""
    ancestors = ancestors_by_level(design.classes, protocol.level_separator)
    # Threads that take classes share one training block. Those that take splits each need their
    # own, and an inner fold's beside it.
    block_bytes = 16 * max(len(split.train) for split in design.splits) ** 2
    by_class = len(design.classes) > 2
    splitting = ThreadPool(1 if by_class else max(1, min(threads, memory // block_bytes)))
    learner = _Learner(len(design.classes), protocol, ThreadPool(threads if by_class else 1))
    criterion = (
        "roc" if design.unit == "task" else "balanced_error" if protocol.balanced else "accuracy"
    )

    def run(split: Split) -> Outcome:
        block, truth = gather(matrix, split.train, split.train), split.truth[split.train]
        cost = learner.best_cost(block, truth, criterion)
        svm = learner.fit(block, truth, cost)
        tested = learner.predict(svm, matrix, split.test, split.train, split.truth[split.test])
        fitted = np.array(svm.labels(svm.scores(block)), dtype=np.int64)
        metrics = measure(tested, ancestors) | {
            "training_accuracy": float(np.mean(fitted == truth))
        }
        progress.advance(1)
        return Outcome(split, cost, tested, metrics)

    return splitting.map(run, design.splits)


def gather(matrix: Matrix, rows: Int64s, columns: Int64s) -> Matrix:
    """A block as float64. Going band by band keeps the temporaries in the cache."""
    block = np.empty((len(rows), len(columns)))
    height = 1 + _BAND_ENTRIES // matrix.shape[1]
    for start in range(0, len(rows), height):
        band = slice(start, start + height)
        # The columns are in range, and clipping is cheaper than checking.
        block[band] = matrix[rows[band]].take(columns, axis=1, mode="clip")
    return block


@dataclass(frozen=True)
class _Learner:
    class_count: int
    protocol: Protocol
    thread_pool: ThreadPool

    def fit(self, block: Matrix, truth: Int64s, cost: float) -> Svm:
        labels = [str(code) for code in truth.tolist()]
        return fit_classifier(
            block, labels, cost, balanced=self.protocol.balanced, thread_pool=self.thread_pool
        )

    def predict(
        self, svm: Svm, matrix: Matrix, rows: Int64s, train: Int64s, truth: Int64s
    ) -> Predictions:
        support = svm.support
        found = gather(matrix, rows, train[support]) @ svm.coefficients[support] + svm.biases
        scores = np.full((len(rows), self.class_count), -np.inf)
        known = [int(code) for code in svm.classes]
        scores[:, known] = np.hstack([-found, found]) if len(known) == 2 else found
        return Predictions(truth, scores)

    def best_cost(self, block: Matrix, truth: Int64s, criterion: str) -> float:
        """The C that does best in cross-validation on the training block; the least if tied."""
        costs = self.protocol.C
        folds = min(self.protocol.inner_folds, int(np.bincount(truth).max()))
        merits: list[list[float]] = []
        if len(costs) > 1 and folds > 1:
            for train, test in stratified_folds(truth, folds, self.protocol.seed):
                if len(set(truth[train].tolist())) < 2:
                    continue
                inner = gather(block, train, train)
                svms = (self.fit(inner, truth[train], cost) for cost in costs)
                tried = [
                    measure(self.predict(s, block, test, train, truth[test]), []) for s in svms
                ]
                if criterion in tried[0]:
                    merits.append([metrics[criterion] for metrics in tried])
        if not merits:
            return costs[len(costs) // 2]
        means = np.mean(merits, axis=0).round(12)
        return costs[means.argmin() if criterion == "balanced_error" else means.argmax()]
