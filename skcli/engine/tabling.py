"""Datasets whose long records go from text to tables of counts, and are never held as codes."""

from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from skcli.kernels.kmer_kernel import KmerKernel
from skcli.records.alphabets import LETTERS, detect_alphabet, encode
from skcli.records.counted_text import CountedText
from skcli.records.dataset import Dataset, assemble
from skcli.records.records import Records
from skcli.records.sequences import Alphabet, Sequences
from skcli.records.texts import Texts
from skcli.records.window_counter import WindowCounter
from skcli.records.window_tables import COUNTING_BYTES
from skcli.runtime.budget import refuse

if TYPE_CHECKING:
    from skcli.engine.request import Request

# Tables that take less than this are never refused, however little memory is given.
_FREE_BYTES = 1 << 26
_READING_BYTES = 1 << 25


class Tabling:
    """Counts for a request. `counter` can be given to a reader before `dataset` is called."""

    def __init__(self, request: "Request") -> None:
        self._request = request
        guessed = request.alphabet == "auto"
        self.counter = self._counter("dna" if guessed else request.alphabet, guessed)

    def _alphabet(self, name: str) -> Alphabet:
        size = self._request.alphabet_size or len(LETTERS[name])
        return Alphabet(name, tuple(LETTERS[name]), int(size))

    def _counter(self, name: str, guessed: bool = False) -> WindowCounter | None:
        kernel, settings = self._request.kernel, self._request.settings
        if name not in LETTERS or not isinstance(kernel, KmerKernel):
            return None
        alphabet = self._alphabet(name)
        if kernel.reverse_complement and name != "dna":
            return None
        tabulator = kernel.tabulator(alphabet, settings)
        if tabulator is None or alphabet.size < len(alphabet.symbols):
            return None
        working = _READING_BYTES + COUNTING_BYTES * tabulator.cells
        memory = max(settings.memory_left() - working, _FREE_BYTES)
        return WindowCounter(name, tabulator, kernel.spacer, memory, guessed)

    def is_counted(self, *parts: Records | None) -> bool:
        texts = [part.data for part in parts if part is not None and isinstance(part.data, Texts)]
        return any(CountedText in map(type, one.strings) for one in texts)

    def has_its_alphabet(self, reference: Records) -> bool:
        """Whether the records that were counted as they were read were rightly taken for DNA."""
        assert isinstance(reference.data, Texts)
        return self._request.alphabet != "auto" or detect_alphabet(reference.data) == "dna"

    def pays(self, name: str, rows: Records | None, columns: Records) -> bool:
        sizes = None if rows is None else rows.data.sizes()
        return self._prefers(name, sizes, columns.data.sizes())

    def _prefers(self, name: str, rows: Any, columns: Any) -> bool:
        kernel, settings = self._request.kernel, self._request.settings
        assert isinstance(kernel, KmerKernel)
        return kernel.prefers_tables(self._alphabet(name), rows, columns, settings)

    def dataset(self, records: Records, against: Records | None) -> Dataset[Any]:
        request, counted = self._request, self.is_counted(records, against)
        encoder = partial(self._encode, counted)
        return assemble(records, against, request.alphabet, request.alphabet_size, encoder)

    def _encode(
        self, counted: bool, texts: Texts, name: str, references: int, size: int | None
    ) -> Sequences:
        counter = self.counter
        if counter is None or counter.alphabet != name:
            counter = self._counter(name)
        if counter is None:
            return encode(texts, name, references, size)
        columns, rows = np.split(texts.sizes(), [references])
        if not (counted or self._prefers(name, rows if len(rows) else None, columns)):
            return encode(texts, name, references, size)
        sequences = counter.encode(texts, name, references, size)
        if not counter.overflowed:
            return sequences
        if not counted:
            return encode(texts, name, references, size)
        limit, what = (
            self._request.settings.memory,
            "keeping the counts of these records",
        )
        others = max(0, limit - counter.memory)
        refuse(others + counter.table_bytes, limit, what, "shorter k-mers")
