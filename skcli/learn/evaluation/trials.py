"""Train and test an SVM on each split of a matrix's records."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from skcli.learn.evaluation.learner import Choice, Learner, level_ancestors
from skcli.learn.evaluation.metrics import Predictions, measure
from skcli.learn.evaluation.protocol import Protocol
from skcli.learn.evaluation.splits import Design, Split
from skcli.learn.evaluation.views import Candidate
from skcli.learn.mmcrf.fitting import working_bytes
from skcli.learn.mmcrf.hierarchy import checked_branches
from skcli.learn.svm import regression_defaults
from skcli.runtime.progress import Progress
from skcli.runtime.thread_pool import ThreadPool


@dataclass(frozen=True)
class Outcome:
    split: Split
    choice: Choice
    predictions: Predictions
    metrics: dict[str, float]
    #: What else was settled inside the training set, as JSON values.
    learnt: dict[str, Any]


def run_trials(
    candidate: Candidate,
    design: Design,
    protocol: Protocol,
    threads: int,
    memory: int,
    progress: Progress,
    needs_merit: bool = False,
) -> list[Outcome]:
    """One outcome a split. Only training records are looked up among the matrix's columns."""
    ancestors = level_ancestors(design.classes, protocol)
    # Threads that take classes share one training block. Those that take splits each need their
    # own, and room to correct it.
    block_bytes = 16 * max(len(split.train) for split in design.splits) ** 2
    by_class = len(design.classes) > 2 and protocol.learner == "svm"
    if protocol.learner == "mmcrf":
        branches = checked_branches(design.classes, protocol.level_separator)
        block_bytes += working_bytes(max(len(split.train) for split in design.splits), branches)
    splitting = ThreadPool(1 if by_class else max(1, min(threads, memory // block_bytes)))
    fitting = ThreadPool(threads if by_class else 1)
    learner = Learner(len(design.classes), protocol, fitting, design.groups, design.classes)

    def run(split: Split) -> Outcome:
        truth = split.truth[split.train]
        choice = learner.choose(candidate, split.train, truth, needs_merit)
        view = candidate.seen_from(split.train, truth)
        svm, reported = learner.fit(view.training, truth, choice.C)
        learnt = view.learnt | reported
        tested = learner.predict(svm, view, split.test, split.train, split.truth[split.test])
        metrics, fitted = measure(tested, ancestors), svm.scores(view.training)
        if design.classes:
            called = np.array(svm.labels(fitted), dtype=np.int64)
            metrics["training_accuracy"] = float(np.mean(called == truth))
        else:
            tube = regression_defaults(truth).tube if protocol.tube is None else protocol.tube
            learnt = learnt | {"tube": tube}
            if np.ptp(truth):
                metrics["training_r2"] = measure(Predictions(truth, fitted), [])["r2"]
        progress.advance(1)
        return Outcome(split, choice, tested, metrics, learnt)

    return splitting.map(run, design.splits)
