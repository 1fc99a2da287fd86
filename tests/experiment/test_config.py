import tempfile
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from skcli.errors import SkcliError
from skcli.experiment.config import read_config

CONFIG = """\
name: trial
datasets:
  p:
    input: p.fa
    label_pattern: family=(\\w+)
kernels:
  - algo: mismatch
    k: [4, 5]
    m: [0, 1]
evaluate:
  folds: 3
  C: [1e-3, 10]
"""


def test_lists_multiply_out_and_exponents_are_numbers(write_config):
    cells = read_config(write_config(CONFIG)).cells
    assert [cell.kernel for cell in cells] == [
        f"mismatch k={k} m={m}" for k in (4, 5) for m in (0, 1)
    ]
    assert cells[0].evaluations[""].C == (0.001, 10)
    assert cells[0].matrix == Path("results/trial/p_mismatch_k-4_m-0.h5")


def test_paths_variables_aliases_and_words_that_yaml_would_convert(write_config, monkeypatch):
    monkeypatch.setenv("WHERE", "..")
    Path("sub").mkdir()
    text = """\
output: ${UNSET_NAME:-out}
datasets:
  no: &base {input: "${WHERE}/*.fa", label_column: no}
  010: {<<: *base, label_column: 010}
kernels: [{algo: substring, decay: [1e-1, 0.1], max-length: [null, 3], datasets: 010}, substring]
"""
    cells = read_config(write_config(text, "sub/c.yaml")).cells
    assert [(cell.dataset, cell.job.reading.label_column, cell.kernel) for cell in cells] == [
        ("no", "no", "substring"),
        ("010", "010", "substring decay=0.1"),
        ("010", "010", "substring decay=0.1 max_length=3"),
        ("010", "010", "substring"),
    ]
    assert cells[0].job.inputs == ("p.fa",) and cells[0].matrix.parent == Path("sub/out")


@pytest.mark.parametrize(
    ("old", "new", "line", "message"),
    [
        ("kernels:", "kernals:", 6, 'Did you mean "kernels"?'),
        ("mismatch", "mismach", 7, 'Did you mean "mismatch"?'),
        ("algo:", "alg:", 7, "needs an algo"),
        ("label_pattern", "label_patern", 5, 'Did you mean "label_pattern"?'),
        ("(\\w+)", "(\\w+", 5, "label_pattern"),
        ("p.fa", "p.fasta", 4, 'Did you mean "p.fa"?'),
        ("p.fa", "${UNSET_NAME}/p.fa", 4, "UNSET_NAME is not set"),
        ("p.fa", "[${HOME}/p.fa]", 4, "put quotes around"),
        ("[4, 5]", "[4, five]", 8, 'k must be a whole number, not "five"'),
        ("[4, 5]", "[]", 8, "empty list"),
        ("[4, 5]", "[4, 5", 9, "from line 8"),
        ("[0, 1]", "[6, 7]", 7, "m 6 is more than k 4"),
        ("    m: [0, 1]\n", "", 7, "mismatch needs m."),
        ("    m:", "    k:", 9, "given twice, first on line 8"),
        ("    m:", "    decay: 1\n    m:", 9, 'mismatch has no key "decay"'),
        ("    m:", "    method: sorted\n    m:", 7, 'Did you mean "sort"?'),
        ("    m:", "    method: [sort, sorted]\n    m:", 7, 'Did you mean "sort"?'),
        ("    m:", "    datasets: q\n    m:", 9, 'no dataset "q"'),
        ("    m:", "\tm:", 9, "spaces, not tabs"),
        ("[4, 5]", "4, 5", 8, "a list as [3, 5]"),
        ("k: [4, 5]", "k:4", 8, "a space after the colon"),
        ("name: trial", "My trial\n", 1, 'found "My trial"'),
        ("p.fa", "“p.fa”", 4, "curly quotes"),
        ("p.fa", "P.FA", 4, 'Did you mean "p.fa"?'),
        ("p.fa", "p.fa, p.fa", 4, "list of files in [ ]"),
        ("label_pattern: family=(\\w+)", "against_labels: p.fa", 5, "needs against"),
        ("folds: 3", "folds: 1", 11, "folds must be at least 2"),
        ("folds: 3", "learner: mmcrf\n  save_model: true", 10, "saves only SVMs"),
        ("folds: 3", "fold: 3", 11, 'Did you mean "folds"?'),
        ("1e-3", ".inf", 12, "C must be a number"),
        ("name: trial", "name: !!python/tuple [1]", 1, "is not allowed"),
        ("name: trial", "name: &a [*a]", 1, "no finished &a"),
        ("name: trial", "plots: heat", 1, 'Did you mean "heatmap"?'),
        ("name: trial", "memory: lots", 1, "memory must be a size"),
    ],
)
def test_a_mistake_gets_its_line_and_nothing_runs(cli, write_config, old, new, line, message):
    error = cli("run", write_config(CONFIG.replace(old, new)), status=2).stderr
    assert error.startswith(f"error: c.yaml, line {line}: ") and message in error
    assert not Path("results").exists()


def test_all_mistakes_are_shown_at_once(cli, write_config):
    text = CONFIG.replace("p.fa", "q.fa").replace("mismatch", "x").replace("3\n", "x\n")
    lines = cli("run", write_config(text), status=2).stderr.splitlines()
    assert [line.split(":")[1] for line in lines] == [f" c.yaml, line {n}" for n in (4, 7, 11)]


DOUBLING = "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(60))
HUNDRED = str(list(range(1, 101)))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("# padding\n" * 30000, "262,144 characters"),
        (DOUBLING, "100,000 values"),
        ("a: &a x\nb: [" + "*a, " * 1001 + "]", "1,000 aliases"),
        ("[" * 2000, "20 deep"),
        (CONFIG.replace("[4, 5]", f"4\n    degree: {HUNDRED}\n    seed: {HUNDRED}"), "10,000 jobs"),
        ("# nothing\n", "is empty"),
    ],
    ids=["size", "expansion", "aliases", "depth", "jobs", "empty"],
)
def test_limits(cli, write_config, text, message):
    assert message in cli("run", write_config(text), status=2).stderr


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("line_end", ["\r\n", "\r"])
def test_configs_as_editors_save_them(write_config, encoding, line_end):
    clean = read_config(write_config(CONFIG))
    text = "# Expérience\n---\n\n" + CONFIG.replace("kernels", "Kernels").replace("C:", "c:")
    Path("my config.yml").write_bytes(text.replace("\n", f"  {line_end}").encode(encoding))
    assert read_config("my config.yml").cells == clean.cells


def test_keywords_in_any_case_and_spaces_from_a_web_page(write_config):
    text = "datasets: {p: {input: p.fa, alphabet: DNA, format: FASTA}}\nplots: PCA\nkernels:\n"
    text += "  - {algo: Mismatch, k: 3, m: 1, method: Sort, dtype: Float32}\n"
    clean = read_config(write_config(text.lower()))
    assert read_config(write_config(text.replace(" ", "\xa0"))) == clean


def test_paths_from_windows_and_macos(write_config):
    path = Path("mes données [1]/donne\u0301es/e\u0301.fa")
    path.parent.mkdir(parents=True)
    path.touch()
    text = "datasets:\n  p: données\\é.fa\nkernels: substring\noutput: out\\1"
    experiment = read_config(write_config(text, "mes données [1]/c.yaml"))
    assert experiment.cells[0].job.inputs == (str(path),)
    assert experiment.output == Path("mes données [1]/out/1")


def test_names_cannot_leave_the_folder_or_collide(write_config):
    names = ["../up", "/abs", "a b", "a-b", "A-b", "é", "è", ".", "-rf", "x" * 300, "x" * 301]
    datasets = "".join(f'  "{name}": p.fa\n' for name in names)
    cells = read_config(write_config(f"datasets:\n{datasets}kernels: substring")).cells
    assert len({cell.matrix.name.lower() for cell in cells}) == len(names)
    for cell in cells:
        assert cell.matrix.parent == Path("results/c")
        assert cell.matrix.name[0] not in ".-" and len(cell.matrix.name) < 140


PIECES = [*"[]{}:,-&*!|>\"'#%?\\\n\t ", "<<", "null", "1e999", "${X}", "\\U1234abcd", "é", "\n  "]


@given(st.lists(st.tuples(st.integers(0, len(CONFIG)), st.sampled_from(PIECES)), max_size=3))
def test_a_damaged_config_is_read_or_refused(edits):
    text = CONFIG
    for position, piece in edits:
        text = text[:position] + piece + text[position + 1 :]
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "p.fa").touch()
        Path(folder, "c.yaml").write_text(text, encoding="utf-8")
        try:
            assert read_config(f"{folder}/c.yaml").cells
        except SkcliError as error:
            assert "c.yaml" in str(error)
