"""The records from which neighbours are drawn. They are streamed, never all held at once."""

from collections.abc import Iterator, Set
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from skcli.errors import warn
from skcli.files.attachment import Attachment
from skcli.readers.format import ReadOptions
from skcli.readers.inputs import stream_records
from skcli.records.alphabets import LETTERS, detect_alphabet, encode_with
from skcli.records.sequences import Alphabet, Sequences
from skcli.records.texts import Texts
from skcli.runtime.arrays import Int64s


@dataclass(frozen=True)
class Unlabeled:
    file: Attachment
    #: That of the records. Symbols it lacks get new codes, and its size stays.
    alphabet: Alphabet

    @property
    def name(self) -> str:
        return self.file.name

    def sizes(self) -> Int64s:
        """The characters of each. Reading it all also finds a fault before the long work starts."""
        return np.fromiter(map(len, self.strings()), np.int64)

    def warn_of_another_alphabet(self) -> None:
        _, texts = next(self._batches())
        style = "tokens" if texts.style == "tokens" else "biological"
        found = detect_alphabet(Texts(texts.strings, style))  # type: ignore[arg-type]
        if self.alphabet.name in LETTERS and found != self.alphabet.name:
            warn(
                f"{self.name}: looks like {found}, but is read in the records' alphabet, which is "
                f"{self.alphabet.name}. Check --unlabeled."
            )

    def directory(self) -> tuple[list[str], list[int]]:
        """Every record's id, and a hash of its sequence."""
        ids: list[str] = []
        hashes: list[int] = []
        for batch_ids, texts in self._batches():
            ids += batch_ids
            hashes += map(hash, texts.strings)
        return ids, hashes

    def fetch(self, wanted: Set[int]) -> Sequences:
        """The records at these positions, in the file's order."""
        chosen = [text for position, text in enumerate(self.strings()) if position in wanted]
        return encode_with(self.alphabet, chosen)

    def strings(self) -> Iterator[str]:
        return chain.from_iterable(texts.strings for _, texts in self._batches())

    def _batches(self) -> Iterator[tuple[list[str], Texts]]:
        options = ReadOptions(kind="sequences", alphabet=self.alphabet.name)
        for batch in stream_records([self.file], options):
            assert isinstance(batch.data, Texts)
            yield batch.ids, batch.data


class Cursor:
    """Reads on from where it stopped, and starts again only to go back."""

    def __init__(self, unlabeled: Unlabeled) -> None:
        self._unlabeled, self._strings, self._position = unlabeled, unlabeled.strings(), 0

    def chunks(self, wanted: range, characters: int, records: int) -> Iterator[Sequences]:
        """These records, about so many characters and at most so many records at a time."""
        if wanted.start < self._position:
            self._strings, self._position = self._unlabeled.strings(), 0
        held: list[str] = []
        size, first = 0, self._position
        texts = islice(self._strings, wanted.start - first, wanted.stop - first)
        for position, text in enumerate(texts, wanted.start + 1):
            self._position = position
            held.append(text)
            size += len(text)
            if size >= characters or len(held) == records or position == wanted.stop:
                yield encode_with(self._unlabeled.alphabet, held)
                held, size = [], 0
