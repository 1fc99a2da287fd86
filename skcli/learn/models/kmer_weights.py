"""The weights of deltaSVM (Lee et al. 2015): the score of each window, taken as a whole record."""

from collections.abc import Iterator

import numpy as np

from skcli.errors import UsageError, warn
from skcli.kernels.weight_tables.similarity import window_starts
from skcli.learn.models.predictor import Predictor
from skcli.records.alphabets import LETTERS
from skcli.records.sequences import Sequences
from skcli.runtime.arrays import Floats
from skcli.runtime.partition import parts
from skcli.runtime.progress import Progress
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.matrix.number_text import spell_rows

MAX_LISTED = 2**30
_LISTED_AT_ONCE, _SYMBOLS_AT_ONCE = 1 << 16, 1 << 17


def kmer_length(predictor: Predictor) -> int:
    if predictor.kmer_length is None:
        raise UsageError(
            f"this {predictor.kernel.name} model has no k-mer weights. They need a kernel with "
            "windows of one length, such as gkm-svm, gkm, mismatch or spectrum, and no --degree."
        )
    return predictor.kmer_length


def kmer_sums(predictor: Predictor, sequences: Sequences) -> Floats:
    """Records × outputs: the sum of the weights of each record's windows, each with the bias."""
    length, outputs = kmer_length(predictor), len(predictor.svm.biases)
    across, within = predictor.thread_pools()

    def add_up(records: range) -> Floats:
        part = sequences.span(records)
        starts = np.flatnonzero(window_starts(part, length))
        if not len(starts):
            return np.zeros((len(part), outputs))
        text = Sequences(part.symbols, part.offsets[[0, -1]], part.alphabet)
        weights = predictor.window_scores(text, starts, length, within)
        owners = np.repeat(np.arange(len(part)), np.diff(starts.searchsorted(part.offsets)))
        return np.stack([np.bincount(owners, column, len(part)) for column in weights.T], axis=1)

    found = across.map(add_up, parts(sequences.sizes() + 1, _SYMBOLS_AT_ONCE))
    return np.concatenate([np.zeros((0, outputs)), *found])


def kmer_weight_lines(predictor: Predictor, column: int, sign: float) -> Iterator[bytes]:
    """`k-mer<TAB>weight` in alphabetical order; of two strands that score alike, only the first."""
    length, alphabet, kernel = (
        kmer_length(predictor),
        predictor.reference.alphabet,
        predictor.kernel,
    )
    radix = len(alphabet.symbols)
    if alphabet.name not in LETTERS or radix**length > MAX_LISTED:
        raise UsageError(
            f"--to kmers lists up to {MAX_LISTED:,} k-mers of DNA or protein, but this model has "
            f"{radix:,}^{length} over {alphabet.name}."
        )
    both = getattr(kernel, "reverse_complement", not getattr(kernel, "single_strand", True))
    if alphabet.name == "dna" and not both:
        warn(
            "this model reads one strand, so every k-mer is listed. A program that gives a k-mer's "
            "weight to its reverse complement too, as deltaSVM does, will be wrong."
        )
    letters = np.frombuffer(LETTERS[alphabet.name].encode(), np.uint8)
    powers = radix ** np.arange(length, dtype=np.int32)
    across, within = predictor.thread_pools()

    def lines(first: int) -> bytes:
        numbers = np.arange(first, min(first + _LISTED_AT_ONCE, radix**length), dtype=np.int32)
        digits = np.stack([numbers // power % radix for power in powers[::-1].tolist()], axis=1)
        if both:
            digits = digits[numbers <= radix**length - 1 - digits @ powers]
        return _spelt(predictor, digits, letters, (column, sign), within) if len(digits) else b""

    with Progress("scoring k-mers", radix**length) as progress:
        for text in across.in_order(lines, range(0, radix**length, _LISTED_AT_ONCE)):
            progress.advance(_LISTED_AT_ONCE)
            yield text


def _spelt(
    predictor: Predictor,
    digits: np.ndarray,
    letters: np.ndarray,
    score: tuple[int, float],
    thread_pool: ThreadPool,
) -> bytes:
    (count, length), (column, sign) = digits.shape, score
    kmers = Sequences(digits.ravel(), length * np.arange(count + 1), predictor.reference.alphabet)
    weights = sign * predictor.scores(kmers, [""] * count, thread_pool).values[:, [column]]
    names = letters[digits].view(f"S{length}").ravel().tolist()
    return b"\n".join(map(bytes.__add__, names, spell_rows(weights, ord("\t"), False))) + b"\n"
