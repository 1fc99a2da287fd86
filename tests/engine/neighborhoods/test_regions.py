import numpy as np
import pytest
from numpy.testing import assert_array_equal

import skcli
from skcli.engine.neighborhoods.identity import thinned_out
from skcli.files.attachment import Attachment
from skcli.records.alphabets import encode_with
from skcli.records.sequences import Alphabet
from tests.kernels.proteins.cases import blosum, mutated, protein
from tests.oracles import proteins as oracle

RECORDS = {"q1": "MKVLEWQR", "q2": "WQRHHPYM"}
UNLABELED = {"same": "MKVLEWQR", "a": "PPKVLEWPPHHPYMPP", "b": "DDEWQRHHDD"}
# The record itself, two stretches of one hit, and two rounds' stretches of another.
HITS = [("q1", "same", 2, 7), ("q1", "a", 3, 7), ("q1", "a", 10, 14)]
HITS += [("q2", "b", 4, 8), ("q2", "b", 3, 7)]
POOLS = [["MKVLEWQR", "KVLEW", "HHPYM"], ["WQRHHPYM", "EWQRHH"]]
USUAL = "".join(f"{q}\t{s}\t98.5\t5\t0\t0\t1\t5\t{a}\t{b}\t1e-05\t20.4\n" for q, s, a, b in HITS)
SHORT = "".join(f"{q}\t{s}\t{b}\t{a}\n" for q, s, a, b in HITS)
TABLES = {
    "blast-6": USUAL,
    "blast-10": USUAL.replace("\t", ","),
    "blast-7": f"# BLASTP\n# Fields: query acc.ver, subject acc.ver, s. end, s. start\n{SHORT}",
    "diamond": f"# Fields: Query ID, Subject ID, End of alignment in subject, "
    f"Start of alignment in subject\n{SHORT}",
    "diamond-simple": f"qseqid\tsseqid\tsend\tsstart\n{SHORT}",
    "mmseqs": USUAL.replace("98.5", "0.985"),
    "mmseqs-header": f"query\ttarget\ttend\ttstart\n{SHORT}",
}


def fasta(records):
    return Attachment("db.fa", "".join(f">{n}\n{text}\n" for n, text in records.items()).encode())


def gram(table, records=RECORDS, unlabeled=UNLABELED, **options):
    files = {"unlabeled": fasta(unlabeled), "neighbors": Attachment("hits.tsv", table.encode())}
    options = {"algo": "spectrum", "k": 2, "normalize": False, "regions": True} | options
    return skcli.gram(skcli.read(fasta(records)), **files, **options)


def pooled(pools):
    kmers = [[one[i : i + 2] for one in pool for i in range(len(one) - 1)] for pool in pools]
    return [[sum(map(y.count, x)) for y in kmers] for x in kmers]


@pytest.mark.parametrize("name", TABLES)
def test_regions_from_each_kind_of_table(name):
    assert_array_equal(gram(TABLES[name]), pooled(POOLS))


@pytest.mark.parametrize("ends", ["1\t5\t7\t3", "5\t1\t3\t7"])
def test_a_region_on_the_other_strand(ends):
    table = f"q\ts\t100\t5\t0\t0\t{ends}\t0.1\t9\n"
    found = gram(table, {"q": "GGTTA", "r": "GGGG"}, {"s": "GGTAACCGG"})
    assert_array_equal(found, pooled([["GGTTA", "GGTTA"], ["GGGG"]]))


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("q1\ta\n", "line 1: --regions needs the hit's start and end, .* columns 9 and 10"),
        (USUAL.replace("\t10\t", "\t0\t"), "line 3: --regions needs"),
        (USUAL.replace("\t0\t0\t", "\t0\t1e-9\t"), "line 1: --regions needs"),
        (USUAL.replace("\t14\t", "\t17\t"), 'line 3: the region ends at 17, but "a" has 16'),
        (USUAL.replace("\t10\t14", "\t14\t10"), "line 3: the region starts after its end"),
        (f"query\ttarget\tqstart\tqend\n{SHORT}", "line 1: .*none of those names"),
    ],
)
def test_tables_without_sound_regions(table, cause):
    with pytest.raises(skcli.InputError, match=cause):
        gram(table)


def test_options_that_need_neighbours():
    for option in ({"regions": True}, {"max_identity": 0.7}):
        with pytest.raises(skcli.UsageError, match=r"needs .*--neighbors"):
            skcli.gram(["MKV"], algo="spectrum", k=2, **option)


def test_the_filter_follows_the_cut_and_spares_the_record():
    # The stretches are 7 in 10 alike, and the whole hits less.
    unlabeled = {"a": "MKVLEWQRHCGGGGGGG", "b": "MKILDWQKHCPPPPPP"}
    table = "".join(f"q\t{name}\t90\t10\t0\t0\t1\t10\t1\t10\t0.1\t9\n" for name in unlabeled)
    options = {"records": {"q": "MKVLEWQRHC"}, "unlabeled": unlabeled}
    both = ["MKVLEWQRHC", "MKVLEWQRHC", "MKILDWQKHC"]
    assert_array_equal(gram(table, max_identity=0.7, **options), pooled([both[:2]]))
    assert_array_equal(gram(table, max_identity=0.71, **options), pooled([both]))
    whole = gram(table, max_identity=0.7, regions=False, **options)
    assert_array_equal(whole, pooled([[both[0], *unlabeled.values()]]))


def test_the_oracles_recurrence_finds_the_best_alignment():
    rng, scoring = np.random.default_rng(0), (blosum(), 3, 1)
    for x in (protein(6, rng) for _ in range(10)):
        y = mutated(x, 0.6, rng)
        best = max([(0, 0), *oracle.alignments(x, y, *scoring)])
        assert oracle.identical_letters(x, y, *scoring) == best[1]


@pytest.mark.parametrize("name", ["protein", "chars"])
@pytest.mark.parametrize("limit", [0.3, 0.7, 1.0])
def test_the_filter_agrees_with_the_oracle(name, limit):
    rng = np.random.default_rng(5)
    ancestor = protein(90, rng)
    texts = [mutated(ancestor, rng.random() / 2, rng)[rng.integers(50) :] for _ in range(12)]
    texts += [texts[0][5:], protein(140, rng), protein(12, rng)]
    sequences = encode_with(Alphabet(name, (), 20), texts)
    scoring = (blosum(), 11, 1) if name == "protein" else (lambda a, b: 2 if a == b else -3, 7, 2)
    (kept,) = thinned_out([[sequences[i] for i in range(len(texts))]], limit, sequences.alphabet, 1)
    spelt = ["".join(sequences.alphabet.symbols[code] for code in one) for one in kept]
    assert spelt == oracle.filtered(texts, limit, *scoring) and len(kept) < len(texts)
