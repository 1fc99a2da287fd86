import shlex
from pathlib import Path

import pytest

from skcli.engine.gram import Gram
from skcli.kernels import registry
from skcli.results.reading.loading import load
from tests.engine.jobs import KERNELS, random_dna, write_fasta

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.fixture
def reads(cli):
    return write_fasta("reads.fa", [*random_dna(59), "AC"])


@pytest.fixture(params=KERNELS)
def job(request, reads):
    """A command without its output, for an exact kernel and a sampled one."""
    return ["kernel", *KERNELS[request.param], reads]


@pytest.fixture
def plain(cli, job):
    """The matrix of an undisturbed run."""
    cli(*job, "-o", "plain.h5", "--threads", 1)
    stored = load("plain.h5")
    assert stored.exact == ("sample" not in job)
    return stored.K


@pytest.fixture
def computed(monkeypatch):
    """The tiles that this process computes."""
    tiles, values = [], Gram.values

    def noting(gram, tile, thread_pool):
        tiles.append(tile)
        return values(gram, tile, thread_pool)

    monkeypatch.setattr(Gram, "values", noting)
    return tiles


@pytest.fixture(params=registry.KERNELS)
def example_job(request, cli):
    """Each kernel's own example, without its output."""
    *parameters, name = shlex.split(registry.KERNELS[request.param].example)
    return ["kernel", "--algo", request.param, *parameters, EXAMPLES / name]
