import pytest

import skcli


@pytest.fixture
def read(tmp_path):
    def read(text, **options):
        (tmp_path / "input").write_text(text)
        return skcli.read(tmp_path / "input", **options)

    return read


def all_equal(records, tree):
    return (skcli.gram(records, against=[tree], algo="subtree") > 1 - 1e-12).all()


@pytest.mark.parametrize("support", ["/0.9", "95/", "80//1", "-/0.9", "NA/75"])
def test_support_with_a_missing_measure_is_no_name(read, support):
    assert all_equal(read(f"((a,b){support},c);"), "((a,b),c);")


def test_a_treebank_banner_is_skipped(read):
    records = read("*x*x*x*\n*x* (c) someone *x*\n\n( (S (N a)) )\n" * 2)
    assert len(records) == 2 and all_equal(records, "( (S (N a)) )")


def test_a_literal_bracket_is_an_error(read):
    with pytest.raises(skcli.InputError, match="line 1, column 11: this bracket has no label"):
        read("(S (-LRB- () (N a) (-RRB- )))")


@pytest.mark.parametrize(
    ("good", "bad"),
    [
        *(("((a,b),c);\n", bad) for bad in ("((a,b,c);\n", "(a,b)),(c,d);\n", "((a:x,\n b),c);\n")),
        *(("(S (N a)\n  (V b))\n", bad) for bad in ("(S (N a\n  (V b))\n", "(S a))\n  (V b))\n")),
        ("x\t(S (N a))\n", "x\t(S (N a)\n"),
    ],
)
def test_a_bad_tree_is_skipped_whole(read, good, bad):
    records = read(good + bad + good + bad + good, skip_bad=True)
    assert (len(records), len(records.origins[0].skipped)) == (3, 2)
    assert all_equal(records, good.rpartition("\t")[2])
