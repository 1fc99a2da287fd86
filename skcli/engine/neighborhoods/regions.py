"""The aligned stretches of a hit (Kuksa, Huang and Pavlovic 2009)."""

import numpy as np

from skcli.errors import InputError, counted, quoted
from skcli.readers.hit_table import Region, Row
from skcli.records.sequences import UNKNOWN, Alphabet
from skcli.runtime.arrays import Int32s


def cut_regions(hit: Int32s, rows: list[Row], table: str, alphabet: Alphabet) -> list[Int32s]:
    """Stretches that overlap are one, since each round of a search may list the hit again."""
    for line, _, name, region in rows:
        assert region is not None
        if region.stop > len(hit):
            raise InputError(
                table,
                f"the region ends at {region.stop:,}, but {quoted(name)} has "
                f"{counted(len(hit), 'symbol')}. --unlabeled must be the file that was searched.",
                line,
            )
        if region.reverse and alphabet.name != "dna":
            raise InputError(table, "the region starts after its end, as only in DNA it can.", line)
    merged: list[Region] = []
    for region in sorted((row.region for row in rows if row.region), key=_strand_and_start):
        if merged and merged[-1].reverse == region.reverse and region.start < merged[-1].stop:
            merged[-1] = merged[-1]._replace(stop=max(merged[-1].stop, region.stop))
        else:
            merged.append(region)
    return [
        _other_strand(hit[start:stop]) if reverse else hit[start:stop]
        for start, stop, reverse in merged
    ]


def _strand_and_start(region: Region) -> tuple[bool, int]:
    return region.reverse, region.start


def _other_strand(bases: Int32s) -> Int32s:
    return np.where(bases[::-1] == UNKNOWN, UNKNOWN, 3 - bases[::-1])
