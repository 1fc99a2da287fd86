import numpy as np
import pytest

import skcli
from skcli.kernels.base import Settings
from skcli.kernels.hamming import ApproxMismatch, Mismatch, planner
from skcli.kernels.hamming.weights import mismatch_weights
from skcli.readers.inputs import as_records
from skcli.records.dataset import assemble
from tests.kernels.hamming.problems import problem_of


@pytest.fixture(scope="module")
def scop(data):
    return assemble(skcli.read(data / "scop-1.59/scop159.fasta.gz"))


@pytest.mark.parametrize(("k", "m", "method"), [(5, 1, "sort"), (16, 4, "filter"), (24, 9, "scan")])
def test_each_method_has_its_ground(scop, k, m, method):
    assert Mismatch(k=k, m=m).prepare(scop, Settings()).method == method


def test_the_headline_job_is_exact(scop):
    assert ApproxMismatch(k=16, m=4).prepare(scop, Settings()).exact


def test_the_sample_of_distances_resembles_the_data():
    records = np.random.default_rng(0).integers(0, 4, (50, 200))
    problem = problem_of(records, mismatch_weights(8, 1, 4))
    np.testing.assert_allclose(problem.agreement[:5], 0.25 ** np.arange(5), rtol=0.15)


def random_texts(count, length, seed):
    codes = np.random.default_rng(seed).integers(0, 20, (count, length))
    letters = np.frombuffer(b"ACDEFGHIKLMNPQRSTVWY", np.uint8)[codes]
    return as_records([row.tobytes().decode() for row in letters], "sequences")


def test_sampling_is_decided_by_the_reference_alone(monkeypatch):
    kernel = ApproxMismatch(k=26, m=13, samples=1)
    many, few = random_texts(100, 20_000, 1), random_texts(3, 50, 2)
    for level, settings in [("", Settings()), ("scalar", Settings(threads=64, memory=2**20))]:
        monkeypatch.setenv("SKCLI_SIMD", level)
        for rows, reference, sampled in [(few, many, True), (many, few, False)]:
            problem = kernel.problem(assemble(rows, reference), settings)
            assert planner.sampling_pays(problem, kernel.samples) == sampled


def test_auto_samples_when_told_that_it_pays(monkeypatch):
    dataset, kernel = assemble(random_texts(8, 60, 3)), ApproxMismatch(k=12, m=6, samples=5)
    assert kernel.prepare(dataset, Settings()).exact
    monkeypatch.setattr(planner, "sampling_pays", lambda problem, samples: True)
    assert kernel.prepare(dataset, Settings()).method == "sample"
    assert kernel.prepare(dataset, Settings(method="scan")).exact
    assert kernel.exact_kernel().prepare(dataset, Settings()).exact


def test_auto_does_not_sample_where_the_error_would_be_large(monkeypatch):
    reads = np.random.default_rng(0).choice(list("ACGT"), (42, 100))
    reads = as_records(["".join(read) for read in reads], "sequences")
    kernel = ApproxMismatch(k=14, m=3, samples=30)
    monkeypatch.setattr(planner, "sampling_pays", lambda problem, samples: True)
    assert kernel.prepare(assemble(reads), Settings("sample")).estimated_error > 1e-3
    for dataset in (assemble(reads), assemble(reads[:2], reads[2:])):
        assert kernel.prepare(dataset, Settings()).exact
