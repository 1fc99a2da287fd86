import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from skcli_ext.substring.suffix_tree import SuffixTree


def text_of(codes):
    return np.array([*codes, -1], dtype=np.int32)


def spelled(text, tree):
    starts, depths = tree.strings()
    return [tuple(text[s : s + d].tolist()) for s, d in zip(starts, depths, strict=True)]


def windows(text):
    codes = text.tolist()
    spans = ((i, j) for i in range(len(codes)) for j in range(i, len(codes) + 1))
    return {tuple(codes[i:j]) for i, j in spans if -1 not in codes[i:j]}


def texts(symbols):
    return st.lists(st.sampled_from(symbols), max_size=40).map(text_of)


text_pairs = st.sampled_from([[0], [0, 1], [-1, 0, 1, 1, 1], [-1, 0, 254, 255, 70_000]]).flatmap(
    lambda symbols: st.tuples(texts(symbols), texts([*symbols, *symbols, 256]))
)


def test_table_1_1_of_the_paper():
    text = text_of(b"ababc")
    tree = SuffixTree(text)
    names = [bytes(codes).decode() for codes in spelled(text, tree)]
    names = [name + "$" * (node < tree.leaf_count) or "root" for node, name in enumerate(names)]
    lengths, _, ceilings = (column[:-1] for column in tree.match(text_of(b"bcbab")))
    assert lengths.tolist() == [2, 1, 3, 2, 1]
    # The paper abbreviates the third leaf to bab$.
    assert [names[node] for node in ceilings] == ["bc$", "c$", "babc$", "ab", "b"]
    assert [names[node] for node in tree.parents()[ceilings]] == ["b", "root", "b", "root", "root"]


@given(text_pairs)
def test_matching_statistics_are_the_longest_matches(pair):
    text, query = pair
    tree = SuffixTree(text)
    strings, present = spelled(text, tree), windows(text)
    for i, (length, floor, ceiling) in enumerate(zip(*tree.match(query), strict=True)):
        match = tuple(query[i : i + length].tolist())
        assert match in present
        assert (*match, query[i + length]) not in present
        assert strings[ceiling][:length] == match
        assert strings[floor] == match[: len(strings[floor])]
        assert floor == (ceiling if strings[floor] == match else tree.parents()[ceiling])


@given(text_pairs)
def test_equal_substrings_and_only_they_share_a_ceiling_and_a_length(pair):
    text = pair[0]
    tree = SuffixTree(text)
    depths = tree.strings()[1]
    spans = [(p, length) for p in range(len(text)) for length in range(depths[p] + 1)]
    starts, lengths = (np.array(column, dtype=np.int32) for column in zip(*spans, strict=True))
    ceilings = tree.ancestors(starts, lengths)
    loci = {(c, n, tuple(text[p : p + n])) for c, (p, n) in zip(ceilings, spans, strict=True)}
    assert len(loci) == len({locus[:2] for locus in loci}) == len(windows(text))


@pytest.mark.parametrize("kind", ["one letter", "two letters", "fibonacci", "words"])
def test_a_long_text_matches_itself_and_is_small(kind):
    n, rng = 100_000, np.random.default_rng(0)
    older, fibonacci = [1], [0]
    while len(fibonacci) < n:
        older, fibonacci = fibonacci, fibonacci + older
    sizes = {"one letter": 1, "two letters": 2, "words": 5000}
    text = text_of(fibonacci[:n] if kind == "fibonacci" else rng.integers(sizes[kind], size=n))
    tree = SuffixTree(text)
    assert tree.nbytes <= 31 * n
    assert np.array_equal(tree.match(text)[0], np.arange(n, -1, -1))


@pytest.mark.parametrize("codes", [[], [0], [-2, -1], [2**31 - 1, -1]])
def test_texts_that_loops_could_not_trust_are_refused(codes):
    with pytest.raises(ValueError, match=r"-1|range"):
        SuffixTree(np.array(codes, dtype=np.int32))


@pytest.mark.parametrize("symbols", [2, 20, 1000])
def test_walks_that_take_turns_agree_with_one_walk(symbols):
    rng = np.random.default_rng(symbols)
    text = text_of(rng.integers(symbols, size=40_000))
    pieces = [text[start : start + 60] for start in rng.integers(39_000, size=30)]
    query = text_of(np.concatenate([*pieces, text[:400], rng.integers(-1, symbols, size=500)]))
    tree = SuffixTree(text)
    together = np.array(tree.match(query))
    for start in np.flatnonzero(together[0] < 40):
        alone = np.array(tree.match(text_of(query[start : start + 40])))
        assert together[:, start].tolist() == alone[:, 0].tolist()
