"""Joins sequences into one record, with enough unknown symbols between them to keep them apart."""

from collections.abc import Sequence

import numpy as np

from skcli.errors import UsageError
from skcli.records.alphabets import MAX_RECORD_LENGTH
from skcli.records.sequences import UNKNOWN, Alphabet, Sequences
from skcli.runtime.arrays import Int32s, offsets_of


def join_pools(pools: Sequence[Sequence[Int32s]], alphabet: Alphabet, spacer: int) -> Sequences:
    sizes = [sum(map(len, members)) + spacer * (len(members) - 1) for members in pools]
    if max(sizes, default=0) > MAX_RECORD_LENGTH:
        raise UsageError(
            f"a record pooled with its neighbours or its other strand has {max(sizes):,} symbols, "
            f"and the limit is {MAX_RECORD_LENGTH:,}."
        )
    offsets = offsets_of(sizes)
    symbols = np.full(offsets[-1], UNKNOWN, dtype=np.int32)
    for start, members in zip(offsets.tolist(), pools, strict=False):
        for member in members:
            symbols[start : start + len(member)] = member
            start += len(member) + spacer
    return Sequences(symbols, offsets, alphabet)


def check_dna(alphabet: Alphabet) -> None:
    if alphabet.name != "dna":
        raise UsageError(f"--reverse-complement needs DNA, but the alphabet is {alphabet.name}.")


def both_strands(sequences: Sequences, spacer: int) -> Sequences:
    """Each record pooled with its reverse complement."""
    check_dna(sequences.alphabet)
    codes = np.where(sequences.symbols == UNKNOWN, UNKNOWN, 3 - sequences.symbols)
    complements = Sequences(codes, sequences.offsets, sequences.alphabet)
    pools = [(sequences[i], complements[i][::-1]) for i in range(len(sequences))]
    return join_pools(pools, sequences.alphabet, spacer)
