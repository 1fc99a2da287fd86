"""Top-k graphs that follow the shared features, against a ranking of the whole matrix."""

import random

import numpy as np
import pytest

import skcli
from skcli.engine.nearest import KeepBest
from skcli.kernels.feature_counts import FeatureCounts
from skcli.kernels.sparse_gram import SparseGram
from skcli.kernels.sparse_ranking import Ranker, Scale
from skcli.kernels.unit_costs import SparseRankingCost
from tests.engine.jobs import write_fasta
from tests.oracles import hamming

pytestmark = pytest.mark.filterwarnings("ignore::skcli.SkcliWarning")

KERNELS = [
    {"algo": "spectrum", "k": 3},
    {"algo": "mismatch", "k": 6, "m": 1, "alphabet_size": 20},
    {"algo": "wildcard", "k": 5, "m": 1, "decay": 0.7},
    {"algo": "gkm", "g": 5, "k": 4},
    {"algo": "gapped", "g": 5, "k": 4},
    {"algo": "spatial", "k": 2, "t": 2, "d": 2},
    {"algo": "substring", "min_length": 3},
    {"algo": "subsequence", "p": 4, "max_gaps": 1, "method": "features"},
]
FORMS = [{}, {"normalize": False}, {"degree": 3, "dtype": "float32"}]


def peptides(count, seed=0):
    """Of few lengths and letters, so with many ties; some are equal, empty or share a tag."""
    chance = random.Random(seed)
    made = [
        "".join(chance.choices("DEFHIKLX", k=chance.choice([0, 8, 8, 12]))) for _ in range(count)
    ]
    made = [text + "HHHHHH" * (i % 3 == 0) for i, text in enumerate(made)]
    return made + made[:5]


def ranked(matrix, count, square):
    """Each row's kept columns, in ascending order."""
    matrix = matrix.astype(np.float64) * (1 - np.eye(len(matrix)) if square else 1)
    rounded = np.vectorize(lambda value: float(f"{value:.9e}"))(matrix)
    best = np.argsort(-rounded, axis=1, kind="stable")[:, :count]
    return [sorted(c for c in row if matrix[i, c] > 0) for i, row in enumerate(best.tolist())]


@pytest.fixture
def sparse_tiles(monkeypatch):
    """Makes the sparse route the cheaper, and lists the tiles that take it."""
    monkeypatch.setattr(SparseRankingCost, "DENSE_ENTRY", 1.0)
    tiles, compute = [], KeepBest.compute

    def noting(self, gram, tile, thread_pool):
        assert isinstance(gram.prepared, Ranker)
        tiles.append(tile)
        return compute(self, gram, tile, thread_pool)

    monkeypatch.setattr(KeepBest, "compute", noting)
    return tiles


def assert_same(graph, matrix, count, square):
    columns = np.split(graph.indices, graph.indptr[1:-1])
    assert [row.tolist() for row in columns] == ranked(matrix, count, square)
    np.testing.assert_allclose(graph.data, matrix[graph.nonzero()], rtol=1e-12)


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("kernel", KERNELS, ids=lambda kernel: kernel["algo"])
def test_neighbours_and_ties_are_those_of_the_matrix(kernel, form, sparse_tiles):
    records, options = peptides(90), kernel | form | {"alphabet": "protein"}
    for rows, against in [(records, None), (peptides(30, 1), records)]:
        graph = skcli.nearest(rows, against, top_k=4, **options)
        assert_same(graph, skcli.gram(rows, against, **options), 4, against is None)
    assert sparse_tiles


def test_values_are_the_oracles(sparse_tiles):
    records = peptides(30)
    known = [hamming.letters(text, "DEFHIKL") for text in records]
    graph = skcli.nearest(records, algo="spectrum", k=3, top_k=3, normalize=False)
    assert_same(graph, hamming.matrix(hamming.spectrum, known, k=3), 3, True)


@pytest.mark.parametrize("kernel", [KERNELS[0], KERNELS[4]], ids=["spectrum", "gapped"])
def test_counts_that_do_not_fit_are_made_for_each_tile(kernel, sparse_tiles):
    records = peptides(3000)
    whole = skcli.nearest(records, top_k=3, threads=1, **kernel)
    sparse_tiles.clear()
    tight = skcli.nearest(records, top_k=3, threads=1, memory="1M", **kernel)
    assert len(sparse_tiles) > 1 and (whole != tight).nnz == 0


@pytest.mark.parametrize("kernel", [KERNELS[0], KERNELS[4]], ids=["spectrum", "gapped"])
def test_many_rows_against_few_columns_need_no_batches(kernel, sparse_tiles):
    rows, columns = peptides(1500), peptides(20, 1)
    graph = skcli.nearest(rows, columns, top_k=3, threads=1, memory="1M", **kernel)
    assert_same(graph, skcli.gram(rows, columns, **kernel), 3, False)
    assert sparse_tiles


def test_the_smaller_count_can_be_shared():
    counts = FeatureCounts(
        np.array([0, 2, 3, 5]), np.array([0, 1, 0, 0, 1], np.int32), np.array([3.0, 1, 2, 5, 4]), 2
    )
    every, heaps = range(3), (0, np.zeros((3, 1)), np.full((3, 1), -1), np.zeros(3))
    ranker = SparseGram(counts, "count", "min").ranker(every, every)
    ranker.offer(every, every, Scale(False, 1, False), heaps, heaps)
    assert heaps[1].ravel().tolist() == [4, 2, 4] and heaps[2].ravel().tolist() == [2, 0, 0]


def test_shards_merge_to_the_same_graph(cli, sparse_tiles):
    records = peptides(120)
    job = "kernel", "--algo", "spectrum", "-k", 3, "--top-k", 4, write_fasta("p.fa", records)
    for shard in (1, 2, 3):
        cli(*job, "--shard", f"{shard}/3", "-o", f"{shard}.h5")
    cli("merge", "1.h5", "2.h5", "3.h5", "-o", "K.h5")
    assert any(not tile.diagonal for tile in sparse_tiles)
    assert_same(skcli.load("K.h5").graph, skcli.gram(records, algo="spectrum", k=3), 4, True)


def test_an_interrupted_graph_resumes(cli, sparse_tiles, monkeypatch):
    records, compute = peptides(3000), KeepBest.compute
    job = "kernel", "--algo", "spectrum", "-k", 3, "--top-k", 4, write_fasta("p.fa", records)

    def failing(*arguments):
        if len(sparse_tiles) == 2:
            sparse_tiles.append(None)
            raise skcli.SkcliError("stopped")
        return compute(*arguments)

    monkeypatch.setattr(KeepBest, "compute", failing)
    cli(*job, "--memory", "1M", "--threads", 1, "-o", "K.h5", status=1)
    assert "resumed" in cli(*job, "-o", "K.h5").stderr
    whole = skcli.nearest(records, algo="spectrum", k=3, top_k=4)
    assert (skcli.load("K.h5").graph != whole).nnz == 0


def test_top_neighbors_are_found_the_same_way(tmp_path, request):
    options = {"algo": "spectrum", "k": 3, "top_neighbors": 3, "alphabet": "protein"}
    options["unlabeled"] = write_fasta(tmp_path / "u.fa", peptides(200, 1))
    request.getfixturevalue("monkeypatch").setattr(SparseRankingCost, "DENSE_ENTRY", 0.0)
    dense = skcli.gram(peptides(40), **options)
    tiles = request.getfixturevalue("sparse_tiles")
    assert np.array_equal(skcli.gram(peptides(40), **options), dense) and tiles
