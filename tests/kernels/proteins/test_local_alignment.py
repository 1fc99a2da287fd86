import math
from pathlib import Path

import numpy as np
import pytest
from numpy.testing import assert_allclose

import skcli
from skcli.kernels.proteins.alignment_sums import alignments
from skcli.runtime.simd import VectorLevel
from tests.kernels.proteins.cases import blosum, mutated, protein
from tests.oracles import proteins as oracle

pytestmark = pytest.mark.usefixtures("cli")


def gram(*records, **options):
    defaults = {"algo": "local-alignment", "normalize": False, "alphabet": "protein", "threads": 1}
    return skcli.gram(*records, **defaults | options)


def log_form(records, score, beta=0.5, gap_open=11, gap_extend=1):
    values = np.zeros((len(records), len(records)))
    for i, j in zip(*np.triu_indices(len(records)), strict=True):
        total = oracle.alignment_sum_by_recurrence(
            records[i], records[j], score, beta, gap_open, gap_extend
        )
        values[i, j] = values[j, i] = float(total.ln()) / beta
    return values


def test_worked_values(cli):
    Path("two.fa").write_text(">x\nWCAAHW\n>y\nWCHW\n")
    for flags, (xx, xy, yy) in [
        ([], [47.01661137, 27.2137531, 39.01656163]),
        (["--no-log"], [1.620046343e10, 811692.2523, 296714459]),
    ]:
        cli("kernel", "--algo", "local-alignment", "two.fa", "--no-normalize", *flags, "-o", "K.h5")
        assert_allclose(skcli.load("K.h5").K, [[xx, xy], [xy, yy]], rtol=2e-9)


@pytest.mark.parametrize("costs", [(0.5, 11, 1), (0.3, 2, 0.5), (1.0, 0, 0), (0.2, 1, 3)])
def test_the_sum_over_every_alignment(costs, vector_level):
    rng, score = np.random.default_rng(1), blosum()
    records = [protein(length, rng) for length in [3, 0, 1, 6, 2, 5] * 3]
    expected = [[oracle.alignment_sum(x, y, score, *costs) for y in records] for x in records]
    options = dict(zip(["beta", "gap_open", "gap_extend"], costs, strict=True))
    assert_allclose(gram(records, log=False, **options), expected, rtol=1e-12)
    against = gram(records[:2], records, **options)
    assert_allclose(against, np.log(expected[:2]) / costs[0], rtol=1e-12)


@pytest.mark.parametrize("options", [{"beta": 3.5}, {"beta": 200}, {"beta": 3, "gap_open": 10**6}])
def test_values_beyond_doubles(options, vector_level):
    rng = np.random.default_rng(2)
    a, b = protein(40, rng), protein(55, rng)
    # The second alignment of the swapped halves starts far behind the first, and ends ahead.
    records = [a + b, b + a, mutated(a + b, 0.05, rng), protein(9, rng)]
    expected = log_form(records, blosum(), **options)
    assert expected[0, 2] * options["beta"] > 1000
    assert_allclose(gram(records, **options), expected, rtol=1e-12)
    logs = expected * options["beta"]
    cosines = np.exp(logs - np.add.outer(logs.diagonal(), logs.diagonal()) / 2)
    found = gram(records, log=False, normalize=True, **options)
    assert_allclose(found, cosines, rtol=1e-9, atol=1e-300)
    with pytest.raises(skcli.SkcliError, match="outside the range"):
        gram(records, log=False, **options)


def test_a_protein_of_30000_letters():
    long, score = protein(30_000, np.random.default_rng(3)), blosum()
    # Without gaps, all other alignments are nothing beside the whole diagonal and its stretches.
    total, ending_here = -math.inf, -math.inf
    for letter in long:
        ending_here = 0.5 * score(letter, letter) + np.logaddexp(0, ending_here)
        total = np.logaddexp(total, ending_here)
    assert_allclose(gram([long], gap_open=10**6), total / 0.5, rtol=1e-11)


def test_unknown_letters_are_dropped_and_empty_records_are_zero():
    found = gram(["WCXAABHW", "WCAAHW", "XX", "WCHW"], normalize=True)
    assert found[0, 1] == 1 and found[0, 3] == found[1, 3] and not found[2].any()


def test_normalising_keeps_values_above_one():
    Path("swap.mat").write_text("A C G T\nA 0\nC 6 0\nG 0 0 0\nT 0 0 0 0\n")
    options = {"matrix": "swap.mat", "alphabet": "dna"}
    plain = gram(["AAA", "CCC"], **options)
    expected = plain[0, 1] / math.sqrt(plain[0, 0] * plain[1, 1])
    assert expected > 2
    assert gram(["AAA", "CCC"], normalize=True, **options)[1, 0] == pytest.approx(expected)


def test_other_matrices_by_name_and_from_a_file(cli):
    rng, score = np.random.default_rng(4), blosum("PAM250")
    records = [protein(12, rng) for _ in range(4)]
    rows = [" ".join([a, *(str(score(a, b)) for b in oracle.LETTERS)]) for a in oracle.LETTERS]
    Path("own.mat").write_text("\n".join(["# PAM", " ".join(oracle.LETTERS), *rows]))
    for matrix in ("pam250", "own.mat"):
        assert_allclose(gram(records, matrix=matrix), log_form(records, score), rtol=1e-12)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("A C\nA 1 2\nC 3 1", "line 3: C with A scores 3, but A with C scores 2"),
        ("A C\nA 1 x\nC 3 1", 'line 2: expected a score within ±10,000, found "X"'),
        ("A C\nA 1 2", "has 2 columns, but 1 rows"),
        ("A C\nA 1 2\nC 2 1", "has no scores for G, T"),
        (">x\nACGT", "line 1: expected the letters of the columns"),
    ],
)
def test_a_faulty_matrix(text, cause):
    Path("bad.mat").write_text(text)
    with pytest.raises(skcli.InputError, match=cause):
        gram(["WC"], matrix="bad.mat")


def test_refusals():
    with pytest.raises(skcli.UsageError, match=r"read as dna.*--alphabet protein"):
        gram(["GATTACA"], alphabet="auto")
    with pytest.raises(skcli.UsageError, match='Did you mean "BLOSUM62"'):
        gram(["WC"], matrix="BLOSUM622")


def test_every_level_passes_the_trial(vector_level):
    assert_allclose(alignments(vector_level), alignments(VectorLevel.SCALAR), rtol=1e-12)
