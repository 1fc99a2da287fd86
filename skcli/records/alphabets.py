"""From text to symbol codes."""

import string
from collections.abc import Iterator, Sequence
from itertools import chain

import numpy as np

from skcli.errors import SkcliError, UsageError
from skcli.records.bulk import bulk_alphabet, dna_or_protein, voters
from skcli.records.sequences import UNKNOWN, Alphabet, Sequences
from skcli.records.texts import Texts
from skcli.runtime.arrays import Int32s, Int64s, offsets_of

ALPHABETS = ("auto", "dna", "protein", "chars", "words", "tokens")
# In this order, the complement of DNA code c is 3 - c.
LETTERS = {"dna": "ACGT", "protein": "ACDEFGHIKLMNPQRSTVWY"}
MAX_RECORD_LENGTH = 2**31 - 1
MAX_ALPHABET_SIZE = 2**31 - 1

_SKIPPED = (string.whitespace + string.digits + "-.").encode()
_BATCH_CHARACTERS = 1 << 22


def detect_alphabet(texts: Texts) -> str:
    """What `--alphabet auto` means for this reference set."""
    if texts.style == "tokens":
        return "tokens"
    if texts.style == "biological":
        return dna_or_protein(voters(texts.strings))
    return bulk_alphabet(texts.strings)


def encode(texts: Texts, name: str, reference_count: int, size: int | None = None) -> Sequences:
    """Encode all texts, with the alphabet that the first `reference_count` of them use."""
    unsized = extend(Alphabet(name, (), 0), texts.strings[:reference_count])
    sequences = encode_with(unsized, texts.strings)
    if size is None:
        size = max(2, len(unsized.symbols))
    elif size < len(unsized.symbols):
        reference = sequences.span(range(reference_count)).symbols
        used = np.count_nonzero(np.unique(reference) != UNKNOWN)
        if size < used:
            raise UsageError(
                f"--alphabet-size {size} is less than the {used:,} distinct symbols in the data."
            )
    alphabet = Alphabet(name, sequences.alphabet.symbols, size)
    return Sequences(sequences.symbols, sequences.offsets, alphabet)


def extend(alphabet: Alphabet, strings: Sequence[str]) -> Alphabet:
    """Give codes to the symbols that the alphabet lacks. Its codes and its size stay."""
    if alphabet.name in LETTERS:
        return Alphabet(alphabet.name, tuple(LETTERS[alphabet.name]), alphabet.size)
    seen: set[str] = set()
    for text in strings:
        seen.update(text.split() if alphabet.separator else text)
    fresh = sorted(seen.difference(alphabet.symbols))
    return Alphabet(alphabet.name, (*alphabet.symbols, *fresh), alphabet.size)


def encode_with(alphabet: Alphabet, strings: Sequence[str]) -> Sequences:
    """Encode more text. New symbols get new codes, so they still match each other."""
    alphabet = extend(alphabet, strings)
    if alphabet.name in LETTERS:
        symbols, offsets = _encode_letters(alphabet.name, strings)
    elif alphabet.separator:
        symbols, offsets = _encode_words(alphabet.symbols, strings)
    else:
        symbols, offsets = _encode_characters(alphabet.symbols, strings)
    if len(strings) and np.diff(offsets).max() > MAX_RECORD_LENGTH:
        raise SkcliError(f"a record is longer than the limit of {MAX_RECORD_LENGTH:,} symbols.")
    return Sequences(symbols, offsets, alphabet)


def residues(text: str) -> bytes:
    """A biological sequence without what is skipped: spaces, digits, gaps and a final stop."""
    if not text.isascii():
        text = "".join(text.split())
    return text.encode("ascii", "replace").translate(None, _SKIPPED).removesuffix(b"*")


def letter_codes(name: str) -> Int32s:
    """The code of each byte in the DNA or protein alphabet."""
    codes = np.full(256, UNKNOWN, dtype=np.int32)
    for code, letter in enumerate(LETTERS[name]):
        codes[[ord(letter), ord(letter.lower())]] = code
    if name == "dna":
        codes[[ord("U"), ord("u")]] = codes[ord("T")]
    return codes


def _encode_letters(name: str, strings: Sequence[str]) -> tuple[Int32s, Int64s]:
    table = letter_codes(name).astype(np.int8).tobytes()
    symbols = np.empty(sum(map(len, strings)), dtype=np.int32)
    lengths: list[int] = []
    filled = 0
    for batch in _batches(strings):
        cleaned = [residues(text) for text in batch]
        lengths.extend(map(len, cleaned))
        codes = np.frombuffer(b"".join(cleaned).translate(table), np.int8)
        symbols[filled : filled + len(codes)] = codes
        filled += len(codes)
    return symbols[:filled], offsets_of(lengths)


def _encode_words(words: Sequence[str], strings: Sequence[str]) -> tuple[Int32s, Int64s]:
    codes = {word: code for code, word in enumerate(words)}
    lengths: list[int] = []

    def split(text: str) -> list[str]:
        pieces = text.split()
        lengths.append(len(pieces))
        return pieces

    every_word = chain.from_iterable(map(split, strings))
    symbols = np.fromiter(map(codes.__getitem__, every_word), dtype=np.int32)
    return symbols, offsets_of(lengths)


def _encode_characters(characters: Sequence[str], strings: Sequence[str]) -> tuple[Int32s, Int64s]:
    points = [ord(character) for character in characters]
    codes = np.zeros(max(points, default=0) + 1, dtype=np.int32)
    codes[points] = np.arange(len(points))
    wide = "".join(strings).encode("utf-32-le", "surrogatepass")
    return codes[np.frombuffer(wide, "<u4")], offsets_of([len(text) for text in strings])


def _batches(strings: Sequence[str]) -> Iterator[Sequence[str]]:
    """Runs of records small enough that temporary copies of them do not count."""
    ends, start = offsets_of(list(map(len, strings))), 0
    while start < len(strings):
        stop = int(ends.searchsorted(ends[start] + _BATCH_CHARACTERS))
        yield strings[start:stop]
        start = stop
