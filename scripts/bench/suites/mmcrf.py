"""The hierarchical learner against the flat one, on one fold of the reactions."""

from collections.abc import Iterator

import numpy as np

import skcli
from scripts.bench.harness import Row, data_path, once, within
from skcli.learn.folds import make_folds
from skcli.learn.mmcrf.fitting import TOLERANCE, fit_mmcrf
from skcli.learn.mmcrf.hierarchy import branches_of
from skcli.learn.svm import fit_classifier, solvers


def one_fold() -> Iterator[Row]:
    records = skcli.read(data_path("enzyme-reactions/enzymemap-ec.tsv.gz"), label_column="ec3")
    matrix = skcli.gram(records, algo="path", indicator=True, direction="max", degree=2)
    classes, truth = np.unique(np.array(records.labels), return_inverse=True)
    train, _ = next(iter(make_folds(truth, 5, 0, None)))
    block, truth = matrix[np.ix_(train, train)], truth[train]
    branches, labels = branches_of(classes.tolist(), "."), classes[truth].tolist()
    solvers()

    def row(cost: float) -> Row:
        ours = once(lambda: fit_mmcrf(block, truth, branches, cost))
        flat = once(lambda: fit_classifier(block, labels, cost))
        assert ours.result.gap <= TOLERANCE
        work = f"MMCRF, one fold of {len(records):,} reactions, C = {cost:g}"
        return within(work, ours.seconds, flat.seconds, "one-against-rest SVM", 10)

    yield from map(row, (1, 10))


BENCHMARKS = [one_fold]
