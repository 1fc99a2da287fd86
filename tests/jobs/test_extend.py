import shutil
from pathlib import Path

import h5py
import numpy as np
import pytest

import skcli
from skcli.engine.gram import Gram
from skcli.engine.options import Finish
from skcli.engine.request import Request
from skcli.kernels.registry import KERNELS, make_kernel
from skcli.readers.inputs import as_records
from skcli.results.record_hashes import record_hashes
from tests.engine.jobs import EXACT, SAMPLED, random_dna, write_fasta
from tests.samples import sample_params, sample_records

TEXTS = random_dna(60, longest=30)
SPECTRUM = ["kernel", "--algo", "spectrum", "-k", 3]
EXTEND = ["--extend", "old.h5", "-o", "K.h5"]


@pytest.fixture
def old(cli):
    write_fasta("all.fa", TEXTS)
    cli(*SPECTRUM, write_fasta("old.fa", TEXTS[:50]), "-o", "old.h5")


@pytest.fixture
def tiles(monkeypatch):
    """The tiles that were computed."""
    seen, values = [], Gram.values
    monkeypatch.setattr(
        Gram, "values", lambda gram, tile, pool: seen.append(tile) or values(gram, tile, pool)
    )
    return seen


def refusal(cli, *arguments, status=1):
    for mode in ([], ["--dry-run"]):
        message = cli(*arguments, *EXTEND, *mode, status=status).stderr
    assert not Path("K.h5").exists() and not Path("K.h5.partial").exists()
    return message


def drop_record_hashes(monkeypatch):
    monkeypatch.setattr("skcli.jobs.plan.RECORD_CHECKSUMS", "checksums/other")


@pytest.mark.parametrize(
    "options",
    [
        SPECTRUM[1:],
        [*EXACT, "--no-normalize", "--memory", "4k"],
        [*EXACT, "--degree", 2, "--dtype", "float32", "--threads", 3],
        ["--algo", "subsequence", "-p", 3],
        ["--algo", "gkm-svm", "-g", 6, "-k", 4, "-d", 2],
    ],
)
def test_only_the_new_entries_are_computed_and_the_values_are_the_same(cli, options, tiles):
    labels = ["--label-pattern", "class=(.)"]
    cli("kernel", *options, write_fasta("old.fa", TEXTS[:50]), "-o", "old.h5")
    cli("kernel", *options, *labels, write_fasta("all.fa", TEXTS), "-o", "fresh.h5")
    tiles.clear()
    assert "10 records added" in cli("kernel", *options, *labels, "all.fa", *EXTEND).stderr
    assert tiles and all(tile.columns.start >= 50 for tile in tiles)
    grown, fresh = skcli.load("K.h5"), skcli.load("fresh.h5")
    np.testing.assert_allclose(grown.K, fresh.K, rtol=1e-12)
    np.testing.assert_array_equal(grown.row_self, fresh.row_self)
    assert (grown.row_ids, grown.row_labels) == (fresh.row_ids, fresh.row_labels)
    assert grown.square and grown.inputs[-1]["name"] == "old.h5"


def test_an_extended_or_merged_matrix_is_extended_again_even_by_nothing(cli):
    for number in (1, 2):
        cli(
            *SPECTRUM,
            write_fasta("a.fa", TEXTS[:9]),
            "--shard",
            f"{number}/2",
            "-o",
            f"{number}.h5",
        )
    cli("merge", "1.h5", "2.h5", "-o", "old.h5")
    for count in (10, 40, 40):
        cli(*SPECTRUM, write_fasta("a.fa", [text.lower() for text in TEXTS[:count]]), *EXTEND)
        expected = skcli.gram(TEXTS[:count], algo="spectrum", k=3)
        np.testing.assert_allclose(skcli.load("K.h5").K, expected, rtol=1e-12)
        Path("K.h5").replace("old.h5")


@pytest.mark.parametrize("name", sorted(KERNELS))
def test_every_kernel_plans_the_same_new_values_and_hashes_each_record_alone(name):
    kernel = make_kernel(name, sample_params(KERNELS[name]))
    request, given = Request(kernel, finish=Finish()), sample_records(kernel)
    whole, first, last = (
        request.computation(as_records(part, kernel.takes))
        for part in (given, given[:4], given[4:])
    )
    hashes = record_hashes(whole.dataset.data).tolist()
    assert len(set(hashes)) == len(given)
    assert hashes == [*record_hashes(first.dataset.data), *record_hashes(last.dataset.data)]
    if not kernel.learns_from_reference:
        expected, plan = skcli.gram(given, algo=name, **kernel.params()), whole.plan(known=4)
        corner = skcli.gram(given[:4], algo=name, **kernel.params())
        np.testing.assert_allclose(corner, expected[:4, :4], rtol=1e-12)
        for tile in plan.tiles():
            place = np.ix_(tile.rows, tile.columns)
            np.testing.assert_allclose(plan.compute(tile), expected[place], rtol=1e-12)


def test_python_extends_from_a_file_or_a_list(old, tiles):
    expected = skcli.gram(TEXTS, algo="spectrum", k=3)
    tiles.clear()
    for records in (TEXTS, skcli.read("all.fa")):
        grown = skcli.gram(records, algo="spectrum", k=3, extend="old.h5")
        np.testing.assert_allclose(grown, expected, rtol=1e-12)
    assert all(tile.columns.start >= 50 for tile in tiles)
    with pytest.raises(skcli.InputError, match="changed since: r0, r1"):
        skcli.gram(TEXTS[::-1], algo="spectrum", k=3, extend="old.h5")


def test_a_change_that_keeps_the_self_similarity_is_refused(cli, old):
    write_fasta("changed.fa", [*TEXTS[:7], TEXTS[7][::-1], *TEXTS[8:]])
    assert "changed since: r7." in refusal(cli, *SPECTRUM, "changed.fa")


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["--algo", "spectrum", "-k", 4], 1, "its k is 3, not 4"),
        (EXACT, 1, "its algo is spectrum, not mismatch"),
        ([*SPECTRUM[1:], "--no-normalize"], 1, "its normalize is True"),
        ([*SPECTRUM[1:], "--degree", 2], 1, "its degree is 1"),
        ([*SPECTRUM[1:], "--dtype", "float32"], 1, "its dtype is float64"),
        ([*SPECTRUM[1:], "--alphabet", "protein"], 1, "its alphabet is dna"),
        (SAMPLED, 2, "learns from the whole set"),
        (["--algo", "substring", "--tfidf"], 2, "learns from the whole set"),
        ([*SPECTRUM[1:], "--against", "old.fa"], 2, "square"),
        ([*SPECTRUM[1:], "--top-k", 2], 2, "--top-k"),
        ([*SPECTRUM[1:], "--shard", "1/2"], 2, "--shard"),
    ],
)
def test_other_options_are_refused(cli, old, arguments, status, words):
    assert words in refusal(cli, "kernel", *arguments, "all.fa", status=status)


def test_other_ids_fewer_records_and_the_old_file_as_output_are_refused(cli, old):
    assert 'record 1 is "r0"' in refusal(cli, *SPECTRUM, write_fasta("x.fa", TEXTS, "x"))
    assert "input only 9" in refusal(cli, *SPECTRUM, write_fasta("x.fa", TEXTS[:9]))
    cli(*SPECTRUM, "all.fa", "--extend", "old.h5", "-o", "old.h5", "--force", status=2)
    assert skcli.load("old.h5").shape == (50, 50)


def test_a_new_symbol_matters_only_where_the_alphabets_size_does(cli):
    Path("old.txt").write_text("b c d b\nc d d b\n")
    Path("all.txt").write_text("b c d b\nc d d b\na b c d\n")
    mismatch = ["kernel", "--algo", "mismatch", "-k", 2, "-m", 1, "--alphabet", "words"]
    cli(*mismatch, "old.txt", "-o", "old.h5")
    assert "size, which was 3 and is now 4" in refusal(cli, *mismatch, "all.txt")
    for job in ([*mismatch, "--alphabet-size", 9], [*SPECTRUM, "--alphabet", "words"]):
        cli(*job, "old.txt", "-o", "old.h5")
        cli(*job, "all.txt", "-o", "fresh.h5")
        cli(*job, "all.txt", *EXTEND)
        np.testing.assert_array_equal(skcli.load("K.h5").K, skcli.load("fresh.h5").K)


def test_genomes_that_are_read_as_counts(cli):
    genomes = random_dna(4, 1, 40_000, 41_000)
    cli(*SPECTRUM, write_fasta("old.fa", genomes[:3]), "-o", "old.h5")
    changed = write_fasta("changed.fa", [genomes[0][::-1], *genomes[1:]])
    assert "changed since: r0." in refusal(cli, *SPECTRUM, changed)
    cli(*SPECTRUM, write_fasta("all.fa", genomes + TEXTS), *EXTEND)
    expected = skcli.gram(genomes + TEXTS, algo="spectrum", k=3)
    np.testing.assert_allclose(skcli.load("K.h5").K, expected, rtol=1e-12)


def test_without_record_hashes_the_bytes_of_the_input_vouch(cli, monkeypatch):
    with monkeypatch.context() as patch:
        drop_record_hashes(patch)
        cli(*SPECTRUM, write_fasta("old.fa", TEXTS[:50]), "-o", "old.h5")
    write_fasta("changed.fa", [TEXTS[0][::-1], *TEXTS[1:]])
    assert "no hash of each record" in refusal(cli, *SPECTRUM, "changed.fa")
    Path("longer.fa").write_text(Path("old.fa").read_text() + "ACGT\n>x\nACGT\n")
    assert "other values: r49" in refusal(cli, *SPECTRUM, "longer.fa")
    expected = skcli.gram(TEXTS, algo="spectrum", k=3)
    for inputs in (
        [write_fasta("all.fa", TEXTS)],
        ["old.fa", write_fasta("b.fa", TEXTS[50:], "x")],
    ):
        cli(*SPECTRUM, *inputs, *EXTEND)
        np.testing.assert_allclose(skcli.load("K.h5").K, expected, rtol=1e-12)


def test_a_file_of_the_first_release_never_vouches_for_other_bytes(cli):
    shutil.copy(Path(__file__).parents[1] / "formats" / "gram-1.h5", "old.h5")
    Path("a.fa").write_text("".join(f">{i}\nACGTA\n" for i in skcli.load("old.h5").row_ids))
    assert "unchanged (four.fa)" in refusal(cli, *SPECTRUM, "a.fa")


def test_damage_to_the_old_values_is_not_copied(cli, old):
    with h5py.File("old.h5", "r+") as file:
        file["K"][3, 4] = 0.123
    assert "row 4" in cli(*SPECTRUM, "all.fa", *EXTEND, status=1).stderr
    assert not Path("K.h5").exists()


def test_a_dry_run_writes_nothing_and_an_interrupted_run_resumes(cli, monkeypatch, tiles):
    job = ["kernel", *EXACT, "--memory", "4k", "--threads", 1]
    cli(*job, write_fasta("old.fa", TEXTS[:30]), "-o", "old.h5")
    job += [write_fasta("all.fa", TEXTS), *EXTEND]
    assert "30 records added" in cli(*job, "--dry-run").stdout and not Path("K.h5").exists()
    values, done = Gram.values, iter(range(3))

    def interrupted(*arguments):
        if next(done, None) is None:
            raise KeyboardInterrupt
        return values(*arguments)

    tiles.clear()
    with monkeypatch.context() as patch:
        patch.setattr(Gram, "values", interrupted)
        cli(*job, status=130)
    assert "resumed at" in cli(*job).stderr and len(tiles) == len(set(tiles)) > 3
    np.testing.assert_array_equal(
        skcli.load("K.h5").K, skcli.gram(TEXTS, algo="mismatch", k=4, m=1)
    )
