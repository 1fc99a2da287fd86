"""Kernels over a finite vocabulary: the motifs of a dictionary, or the words of the text."""

import re
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from skcli.errors import InputError, UsageError, counted, first_few, quoted, warn
from skcli.kernels.substring.occurrences import Occurrences
from skcli.kernels.substring.weights import Weighting
from skcli.kernels.text import Text
from skcli.readers.weight_files import Motif
from skcli.records.alphabets import LETTERS
from skcli.records.sequences import UNKNOWN, Alphabet, Sequences
from skcli.runtime.arrays import Int32s
from skcli_ext.structures.symbol_trie import WILDCARD, SymbolTrie

# Stands for every symbol that no motif spells out. Only a wildcard matches it.
_OTHER = 0


def whole_words(weighting: Weighting, sequences: Sequences) -> Occurrences:
    text, alphabet = weighting.text(sequences), sequences.alphabet
    if alphabet.separator:
        starts = np.flatnonzero(text.symbols != UNKNOWN)
        features, words = text.symbols[starts], list(alphabet.symbols)
        lengths = np.ones(len(words), dtype=np.int32)
    else:
        spaces = _spaces(text, alphabet)
        starts = np.flatnonzero(~spaces & np.roll(spaces, 1))
        points = np.array([*map(ord, alphabet.symbols), ord(" ")], dtype="<u4")
        written = points[text.symbols].tobytes().decode("utf-32-le", "surrogatepass")
        numbers: dict[str, int] = {}
        numbered = (numbers.setdefault(word, len(numbers)) for word in written.split())
        features, words = np.fromiter(numbered, np.int32, len(starts)), list(numbers)
        lengths = np.fromiter(map(len, words), np.int32, len(words))
    weights = weighting.of_lengths(lengths)
    found = Occurrences(text, starts, features, lengths, weights, lambda: words)
    return found.only(weights[features] > 0)


def _spaces(text: Text, alphabet: Alphabet) -> NDArray[np.bool_]:
    """Where the text has white space or the end of a record."""
    if alphabet.name in LETTERS:
        raise UsageError(
            f"--whole-words needs text, but the alphabet is {alphabet.name}, which has no spaces. "
            "If this is text, use --alphabet chars."
        )
    return np.array([*(symbol.isspace() for symbol in alphabet.symbols), True])[text.symbols]


class Dictionary:
    """Motifs in a trie. A text follows its own symbols and the wildcards down it at once."""

    def __init__(
        self,
        source: str,
        motifs: Sequence[Motif],
        weighting: Weighting,
        alphabet: Alphabet,
        only_whole_words: bool,
    ) -> None:
        self._weighting, self._only_whole_words = weighting, only_whole_words
        self._trie = SymbolTrie()
        self._codes: dict[str, int] = {}
        self._names: list[str] = []
        lengths: list[int] = []
        hopeless = []
        for motif in motifs:
            symbols = _symbols(source, motif, alphabet)
            codes = [self._code(symbol) for symbol in symbols]
            number = self._trie.add(np.array([codes], dtype=np.int32))[0]
            if number < len(lengths):
                cause = f"the motif {quoted(motif.spelling)} is on line {motifs[number].line} too."
                raise InputError(source, cause, motif.line)
            lengths.append(len(codes))
            self._names.append(alphabet.separator.join(symbols))
            if alphabet.name in LETTERS and not {*symbols} <= {*LETTERS[alphabet.name], "*"}:
                hopeless.append(motif.spelling)
        if hopeless:
            warn(
                f"{source}: {counted(len(hopeless), 'motif')} with letters outside the "
                f"{alphabet.name} alphabet can never match: {first_few(hopeless)}. "
                "Write * for any symbol."
            )
        self._lengths: Int32s = np.array(lengths, dtype=np.int32)
        self._weights = weighting.of_lengths(self._lengths) * [motif.weight for motif in motifs]

    def _code(self, symbol: str) -> int:
        if symbol == "*":
            return WILDCARD
        return self._codes.setdefault("*" if symbol == r"\*" else symbol, len(self._codes) + 1)

    def occurrences(self, sequences: Sequences) -> Occurrences:
        text, alphabet = self._weighting.text(sequences), sequences.alphabet
        codes = [self._codes.get(symbol, _OTHER) for symbol in alphabet.symbols]
        starts, features = self._trie.occurrences(
            np.array([*codes, UNKNOWN], np.int32)[text.symbols]
        )
        kept, lengths = self._weights[features] > 0, self._lengths[features]
        if self._only_whole_words and alphabet.separator:
            kept &= lengths == 1
        elif self._only_whole_words:
            spaces = _spaces(text, alphabet)
            breaks = np.flatnonzero(spaces)
            kept &= spaces[starts - 1] & (
                breaks[np.searchsorted(breaks, starts)] == starts + lengths
            )
        found = Occurrences(
            text, starts, features, self._lengths, self._weights, lambda: self._names
        )
        return found.only(kept)


def _symbols(source: str, motif: Motif, alphabet: Alphabet) -> list[str]:
    r"""The motif read as a record would be, with * for any symbol and \* for a star."""
    if alphabet.separator:
        return motif.spelling.split()
    if alphabet.name not in LETTERS:
        return re.findall(r"\\\*|.", motif.spelling, re.DOTALL)
    if not re.fullmatch(r"[A-Za-z*]+", motif.spelling):
        raise InputError(
            source,
            f"a {alphabet.name} motif has only letters and *, and a tab comes before its weight; "
            f"found {quoted(motif.spelling)}.",
            motif.line,
        )
    letters = motif.spelling.upper()
    return list(letters.replace("U", "T") if alphabet.name == "dna" else letters)
