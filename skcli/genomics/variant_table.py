"""The effects of variants as TSV."""

from collections.abc import Iterable
from typing import TextIO

import numpy as np

from skcli.files.spreadsheet_cells import guarded
from skcli.genomics.variant_effects import VariantEffects
from skcli.runtime.progress import Progress
from skcli_ext.matrix.number_text import spell_rows

_PLACE, _SCORES = ("chrom", "pos", "ref", "alt"), ("ref_score", "alt_score", "delta", "delta_svm")


def header(placed: bool) -> str:
    return "\t".join(["id", *_PLACE * placed, *_SCORES]) + "\n"


def write_effects(stream: TextIO, parts: Iterable[VariantEffects], placed: bool) -> int:
    """Returns the number of rows. Numbers keep all their digits, and NA stands for none."""
    count = 0
    with Progress("scoring variants", None) as progress:
        for part in parts:
            values = np.stack([getattr(part, name) for name in _SCORES], axis=1) + 0.0
            numbers = b"\n".join(spell_rows(values, ord("\t"), False)).decode()
            cells = [map(guarded, part.ids)]
            if placed:
                cells += [part.chrom, map(str, part.pos), part.ref, part.alt]  # type: ignore[list-item, arg-type]
            rows = zip(*cells, numbers.replace("nan", "NA")[1:].split("\n\t"), strict=True)
            stream.write(header(placed) * (not count) + "\n".join(map("\t".join, rows)) + "\n")
            count += len(part)
            progress.advance(len(part))
    stream.write(header(placed) * (not count))
    return count
