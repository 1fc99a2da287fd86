from pathlib import Path
from unittest.mock import Mock

import numpy as np
import pytest

import skcli
from skcli.experiment.config import read_config
from skcli.experiment.runner import Runner
from skcli.kernels.hamming import shared_scan
from skcli.kernels.hamming.pair_counter import CountingScan
from skcli.kernels.hamming.shared_scan import KeptBlocks

CONFIG = """\
output: out
datasets:
  p: {input: in.fa}
kernels:
  - {algo: mismatch, k: 12, m: [1, 4, 5, 8]}
  - {algo: spectrum, k: 3}
  - {algo: gkm, g: 12, k: 3, normalize: [true, false]}
evaluate: false
plots: false
"""


def run_grid(write_config, letters):
    random = np.random.default_rng(0)
    texts = ["".join(random.choice(list(letters), n)) for n in random.integers(60, 200, 150)]
    Path("in.fa").write_text("".join(f">r{i}\n{text}\n" for i, text in enumerate(texts)))
    experiment = read_config(write_config(CONFIG), 2, None)
    runner = Runner(experiment, quiet=True)
    runner.prepare()
    assert runner.run_all(experiment.cells) == []
    return experiment, texts


def check_matrices(experiment, texts):
    for cell in experiment.cells:
        kernel = cell.job.kernel
        given = {name: kernel.params()[name] for name in cell.given}
        alone = skcli.gram(texts, algo=kernel.name, normalize=cell.job.finish.normalize, **given)
        np.testing.assert_allclose(skcli.load(cell.matrix).K, alone, rtol=1e-13, atol=0)


@pytest.mark.parametrize("letters", ["ACDEFGHIKLMNPQRSTVWY", "ACGT"])
def test_a_grid_is_scanned_once_and_has_the_same_values(write_config, monkeypatch, letters):
    with monkeypatch.context() as patch:
        alone, reading = Mock(), Mock(wraps=shared_scan.Reading)
        patch.setattr(CountingScan, "add_pairs", alone)
        patch.setattr(shared_scan, "Reading", reading)
        experiment, texts = run_grid(write_config, letters)
    assert reading.call_count >= 4 and not alone.called
    assert {path.suffix for path in Path("out").iterdir()} == {".h5", ".json"}
    check_matrices(experiment, texts)


def test_blocks_that_could_not_be_kept_are_computed(write_config, monkeypatch):
    monkeypatch.setattr(KeptBlocks, "keep", lambda *_: None)
    check_matrices(*run_grid(write_config, "ACGT"))


def test_kept_blocks_serve_larger_and_smaller_tiles(tmp_path):
    matrix, kept = np.arange(81.0).reshape(9, 9), KeptBlocks(tmp_path)
    for rows, columns in [
        (range(4), range(4)),
        (range(4), range(4, 9)),
        (range(4, 8), range(8, 9)),
    ]:
        kept.keep(rows, columns, matrix[np.ix_(rows, columns)])
    assert kept.block(range(9), range(9)) is None
    kept.keep(range(4, 8), range(4, 8), matrix[4:8, 4:8].copy())
    assert (np.triu(kept.block(range(9), range(9)), 1) == np.triu(matrix, 1)).all()
    assert (kept.block(range(1, 3), range(5, 7)) == matrix[1:3, 5:7]).all()
    kept.close()
