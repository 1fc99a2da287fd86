"""The data that several suites share."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

SCOP = "scop-1.59/scop159.fasta.gz"
CTCF = "dna-tfbs/CTCF.train.fasta"
MUSIC = "music-genre/music.genre.txt.gz"


def random_reads(count: int, seed: int = 0, length: int = 100) -> list[str]:
    codes = np.random.default_rng(seed).integers(0, 4, count * length, dtype=np.uint8)
    letters = codes.tobytes().translate(b"ACGT" * 64).decode()
    return [letters[start : start + length] for start in range(0, len(letters), length)]


def write_fasta(path: Path, sequences: Iterable[str]) -> Path:
    with path.open("w") as stream:
        stream.writelines(f">read{i}\n{text}\n" for i, text in enumerate(sequences))
    return path
