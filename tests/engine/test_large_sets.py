from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import skcli
from skcli.api import nearest, nystrom
from skcli.engine.landmarks import draw_positions
from skcli.results.reading.describe import describe
from skcli.results.reading.loading import load
from tests.engine.jobs import random_dna, write_fasta

MISMATCH = {"algo": "mismatch", "k": 4, "m": 1}


def ranked(matrix, count, square):
    """Each row's best columns, by sorting. Ties go to the earlier."""
    return [
        sorted(
            (j for j, value in enumerate(row) if value > 0 and not (square and i == j)),
            key=lambda j, row=row: -round(row[j], 9),
        )[:count]
        for i, row in enumerate(matrix.tolist())
    ]


@given(st.integers(2, 70), st.integers(1, 80), st.booleans(), st.booleans(), st.integers(1, 3))
def test_top_k_is_the_top_of_each_sorted_row(size, count, square, normalize, threads):
    rows = random_dna(size, size, shortest=2, longest=9)
    columns = None if square else random_dna(40, shortest=2, longest=9)
    options = {"algo": "spectrum", "k": 3, "normalize": normalize}
    matrix = skcli.gram(rows, columns, **options)
    expected = np.zeros_like(matrix)
    for row, best in enumerate(ranked(matrix, count, square)):
        expected[row, best] = matrix[row, best]
    graph = nearest(rows, columns, top_k=count, threads=threads, memory="4k", **options)
    np.testing.assert_array_equal(graph.toarray(), expected)
    assert graph.nnz == np.count_nonzero(expected)


def test_the_top_k_file(cli, job, plain):
    cli(*job, "--top-k", 3, "--memory", "4k", "-o", "T.h5")
    stored, expected = load("T.h5"), ranked(plain, 3, square=True)
    assert stored.indices.tolist() == [*expected[:-1], [-1, -1, -1]]
    np.testing.assert_array_equal(
        stored.values[:-1], np.take_along_axis(plain, stored.indices, 1)[:-1]
    )
    assert stored.graph.shape == (60, 60) and stored.graph.nnz == describe("T.h5")["edges"] == 177


@pytest.mark.parametrize("normalize", [True, False])
def test_features_give_nystroms_approximation(normalize):
    sequences = [*random_dna(40), *random_dna(5), "A"]
    matrix = skcli.gram(sequences, normalize=normalize, **MISMATCH)
    for count in (1, 12, 46, 99):
        fitted = nystrom(sequences, landmarks=count, normalize=normalize, seed=3, **MISMATCH)
        chosen = fitted.space.positions
        assert fitted.features.shape == (46, min(count, 46)) and len(set(chosen)) == len(chosen)
        inverse = np.linalg.pinv(matrix[np.ix_(chosen, chosen)], 1e-10)
        expected = matrix[:, chosen] @ inverse @ matrix[chosen]
        np.testing.assert_allclose(fitted.features @ fitted.features.T, expected, atol=1e-8)
        np.testing.assert_allclose(
            fitted.transform(sequences[3:5]), fitted.features[3:5], atol=1e-9
        )


def test_landmarks_follow_from_the_seed():
    assert draw_positions(1000, 4, 0).tolist() == [11, 269, 855, 921]
    assert draw_positions(1000, 4, 1).tolist() != [11, 269, 855, 921]


def test_the_alphabets_size_is_that_of_all_the_records():
    tokens = [[i, i + 1, 0, 1, 2, i] for i in range(20)]
    fitted = nystrom(tokens, landmarks=2, algo="mismatch", k=3, m=1)
    chosen, matrix = fitted.space.positions, skcli.gram(tokens, algo="mismatch", k=3, m=1)
    np.testing.assert_allclose(fitted.features @ fitted.features[chosen].T, matrix[:, chosen])


def test_new_records_are_mapped_into_the_same_space(cli, job):
    new = random_dna(7, seed=9)
    write_fasta("new.fa", new, "new")
    cli(*job, "--landmarks", 10, "-o", "F.h5")
    cli(*job[:-1], "new.fa", "--against", job[-1], "--landmarks", 10, "-o", "A.h5")
    Path(job[-1]).unlink()
    cli("project", "F.h5", "new.fa", "-o", "G.h5")
    train, test = load("F.h5"), load("G.h5")
    assert test.col_ids == train.col_ids and test.row_ids[0] == "new0" and test.exact == train.exact
    for other in (load("A.h5").features, train.transform(new), test.transform(new)):
        np.testing.assert_allclose(other, test.features, atol=1e-12)
    # Products with a landmark's features are its kernel values.
    write_fasta("landmarks.fa", train.space.landmarks.data.strings)
    cli(*job[:-1], "new.fa", "--against", "landmarks.fa", "-o", "K.h5")
    products = test.features @ train.features[train.space.positions].T
    np.testing.assert_allclose(products, load("K.h5").K, atol=1e-9)
    assert "is an input" in cli("project", "F.h5", "new.fa", "-o", "F.h5", status=2).stderr
    assert "is a matrix" in cli("project", "K.h5", "new.fa", "-o", "H.h5", status=1).stderr


def test_the_file_holds_the_kernels_own_files(cli, reads):
    Path("weights.txt").write_text("1\n0.5\n3\n")
    options = ["--algo", "substring", "--length-weights", "weights.txt", "--dtype", "float32"]
    cli("kernel", *options, reads, "--landmarks", 6, "-o", "F.h5")
    Path("weights.txt").unlink()
    cli("project", "F.h5", reads, "-o", "G.h5")
    assert load("G.h5").features.dtype == np.float32
    np.testing.assert_allclose(load("G.h5").features, load("F.h5").features, atol=1e-6)


def test_tables_beyond_the_memory_are_refused():
    sequences = ["ACGTA"] * 1100
    with pytest.raises(skcli.UsageError, match=r"--top-k 1000 for 1,100 rows needs 16\.8 MiB"):
        nearest(sequences, top_k=1000, memory="1M", **MISMATCH)
    with pytest.raises(skcli.UsageError, match=r"--landmarks 1,000 needs 40\.1 MiB"):
        nystrom(sequences, landmarks=1000, memory="1M", **MISMATCH)
