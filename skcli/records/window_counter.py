"""Counts the windows of long DNA or protein records while their text passes."""

from collections.abc import Iterator

import numpy as np

from skcli.errors import SkcliError
from skcli.records.alphabets import MAX_RECORD_LENGTH, encode, letter_codes, residues
from skcli.records.bulk import dna_or_protein, voters
from skcli.records.contigs import BREAK, widened
from skcli.records.counted_text import CountedText
from skcli.records.texts import Texts
from skcli.records.window_tables import Counted, TabledSequences, Tabulator, narrowed
from skcli.runtime.progress import Progress
from skcli_ext.kmer.letters import are_letters

_PIECE = 1 << 16
_START = 1 << 12


class WindowCounter:
    """Turns long records into `CountedText`. Beyond `memory`, it only adds up what they need."""

    def __init__(
        self, alphabet: str, tabulator: Tabulator, spacer: int, memory: int, guessed: bool = False
    ) -> None:
        self.alphabet, self.memory, self.long = alphabet, memory, tabulator.long
        self._tabulator, self._spacer, self._guessed = tabulator, spacer, guessed
        self._codes = letter_codes(alphabet)
        #: The memory of all the tables, and whether any had to be given up.
        self.table_bytes, self.overflowed = 0, False
        self._open: CountedText | None = None

    def condense(self, pieces: list[str]) -> str:
        """Join pieces of a record. A counted one is its start, or else a whole contig."""
        if CountedText not in map(type, pieces):
            text = "".join(pieces)
            if len(text) < self.long or not self._is_worth_counting(text):
                return text
        first, *rest = pieces
        whole = first if isinstance(first, CountedText) else CountedText(_start_of(pieces))
        self._reopen(whole)
        waiting = [] if whole is first else [first]
        for piece in rest:
            if isinstance(piece, CountedText):
                self._add_text(whole, "".join(waiting))
                self._add_contig(whole, piece)
                waiting = []
            else:
                waiting.append(piece)
        self._add_text(whole, "".join(waiting))
        if whole.size > MAX_RECORD_LENGTH:
            raise SkcliError(f"a record is longer than the limit of {MAX_RECORD_LENGTH:,} symbols.")
        return whole

    def close(self) -> None:
        """Put the latest record's table away in its narrowest type."""
        if self._open is not None and self._open.table is not None:
            self._open.table = narrowed(self._open.table)
            self.table_bytes += self._open.table.nbytes
            if self.table_bytes > self.memory:
                self._open.table, self.overflowed = None, True
        self._open = None

    def encode(self, texts: Texts, name: str, references: int, size: int | None) -> TabledSequences:
        """`encode`, but with a table for each long record."""
        assert name == self.alphabet
        self._guessed, strings = False, list(texts.strings)
        waiting = [i for i, text in enumerate(strings) if len(text) >= self.long]
        with Progress("counting", sum(len(strings[i]) for i in waiting)) as progress:
            for index in waiting:
                progress.advance(len(strings[index]))
                if not isinstance(strings[index], CountedText):
                    strings[index] = self.condense([strings[index]])
        self.close()
        counted = [
            Counted(text.table, text.size, text.unknown)
            if isinstance(text, CountedText) and text.table is not None
            else None
            for text in strings
        ]
        short = ["" if isinstance(text, CountedText) else text for text in strings]
        rest = encode(Texts(short, texts.style), name, references, size)
        return TabledSequences(rest.symbols, rest.offsets, rest.alphabet, self._tabulator, counted)

    def _is_worth_counting(self, text: str) -> bool:
        """Whether it is long once its gaps are gone, and in the alphabet if that is a guess."""
        if self._guessed and dna_or_protein(voters([text])) != self.alphabet:
            return False
        size = 0
        for piece in _pieces(text):
            size += len(piece) if are_letters(piece) else len(residues(piece))
            if size >= self.long:
                return True
        return len(residues(text)) >= self.long

    def _reopen(self, record: CountedText) -> None:
        if record is not self._open:
            self.close()
            self._open = record
            if record.table is None:
                record.table = np.zeros(self._tabulator.cells, np.uint32)
            else:
                self.table_bytes -= record.table.nbytes
                record.table = record.table.astype(np.uint32, copy=False)

    def _add_text(self, record: CountedText, text: str) -> None:
        assert record.table is not None
        for piece in _pieces(widened(text, self._spacer)):
            if are_letters(piece):
                kept = piece.encode()
            else:
                kept = residues(piece + "*")
                record.breaks += piece.count(BREAK)
            kept = record.stop + kept
            record.stop = b"*" if kept.endswith(b"*") else b""
            kept = kept.removesuffix(b"*")
            unknown = self._tabulator.add_letters(record.tail, kept, self._codes, record.table)
            reach = self._tabulator.span - 1
            record.tail = (record.tail + kept[-reach:])[-reach:] if reach else b""
            record.size += len(kept)
            record.unknown += unknown

    def _add_contig(self, record: CountedText, contig: CountedText) -> None:
        if record.table is not None and contig.table is not None:
            record.table += contig.table
            self.table_bytes -= contig.table.nbytes
        record.size += contig.size
        record.breaks += contig.breaks
        record.unknown += contig.unknown
        record.tail, contig.table = b"", None


def _start_of(pieces: list[str]) -> str:
    return "".join(piece[:_START] for piece in pieces[:_START])[:_START]


def _pieces(text: str) -> Iterator[str]:
    return (text[start : start + _PIECE] for start in range(0, len(text), _PIECE))
