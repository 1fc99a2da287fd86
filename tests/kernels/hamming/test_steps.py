"""A block that is saved between its steps comes out the same from wherever it is taken up."""

import numpy as np
import pytest

from skcli.kernels.checkpoint import Checkpoint
from skcli.kernels.hamming import filter, polynomial, sort
from skcli.kernels.hamming.weights import mismatch_weights, wildcard_weights
from skcli.runtime.thread_pool import ThreadPool
from tests.kernels.hamming.problems import problem_of


class Killed(Exception):
    pass


class KilledAfterEachStep(Checkpoint):
    def __init__(self):
        self.done, self.saved, self.recipe = 0, None, None

    def steps(self, recipe, count, sums, triangle=False):
        assert self.recipe in (None, repr(recipe))
        self.recipe = repr(recipe)
        for array, saved in zip(sums, self.saved or (), strict=False):
            array[:] = np.triu(saved) if triangle else saved
        yield self.done
        self.done, self.saved = self.done + 1, [array.copy() for array in sums]
        if self.done < count:
            raise Killed


def estimate(problem):
    return polynomial.Estimate(problem, polynomial.Fit((2**-12, 2**-11, 2**-10), 6))


@pytest.mark.parametrize(
    ("prepare", "weights"),
    [
        (sort.prepare, mismatch_weights(7, 3, 20)),
        (sort.prepare, wildcard_weights(7, 3, 0.7)),
        (sort.prepare, mismatch_weights(6, 5, 2**20)),
        (filter.prepare, mismatch_weights(10, 3, 20)),
        (estimate, mismatch_weights(8, 5, 20)),
    ],
)
@pytest.mark.parametrize("threads", [1, 2])
def test_a_block_survives_a_kill_after_every_step(monkeypatch, prepare, weights, threads):
    for module in (sort, filter, polynomial):
        monkeypatch.setattr(module, "STEP_SECONDS", 1e-5)
    random = np.random.default_rng(0)
    records = np.where(random.random((24, 60)) < 0.4, random.integers(0, 20, (24, 60)), range(60))
    prepared, thread_pool = prepare(problem_of(records % 20, weights)), ThreadPool(threads)
    assert prepared.in_steps
    for rows, columns in [(range(24), range(24)), (range(9), range(9, 24))]:
        checkpoint, block = KilledAfterEachStep(), None
        while block is None:
            try:
                block = prepared.block_in_steps(rows, columns, thread_pool, checkpoint)
            except Killed:
                continue
        wanted, first = prepared.block(rows, columns, ThreadPool()), 1 if rows == columns else -24
        assert checkpoint.done > 1
        np.testing.assert_allclose(np.triu(block, first), np.triu(wanted, first), rtol=1e-13)
