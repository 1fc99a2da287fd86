"""The records from which neighbours are drawn. They are streamed, never all held at once."""

from collections.abc import Iterator, Set
from dataclasses import dataclass
from itertools import chain

from skcli.errors import warn
from skcli.files.attachment import Attachment
from skcli.readers.format import ReadOptions
from skcli.readers.inputs import stream_records
from skcli.records.alphabets import LETTERS, detect_alphabet, encode_with
from skcli.records.sequences import Alphabet, Sequences
from skcli.records.texts import Texts


@dataclass(frozen=True)
class Unlabeled:
    file: Attachment
    #: That of the records. Symbols it lacks get new codes, and its size stays.
    alphabet: Alphabet

    @property
    def name(self) -> str:
        return self.file.name

    def __len__(self) -> int:
        """Reading it all also finds a fault in the file before the long work starts."""
        return sum(len(ids) for ids, _ in self._batches())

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

    def chunks(self, characters: int, records: int) -> Iterator[Sequences]:
        """All records in order, about so many characters and at most so many records at a time."""
        held: list[str] = []
        size = 0
        for text in self._strings():
            held.append(text)
            size += len(text)
            if size >= characters or len(held) == records:
                yield encode_with(self.alphabet, held)
                held, size = [], 0
        if held:
            yield encode_with(self.alphabet, held)

    def fetch(self, wanted: Set[int]) -> Sequences:
        """The records at these positions, in the file's order."""
        chosen = [text for position, text in enumerate(self._strings()) if position in wanted]
        return encode_with(self.alphabet, chosen)

    def _strings(self) -> Iterator[str]:
        return chain.from_iterable(texts.strings for _, texts in self._batches())

    def _batches(self) -> Iterator[tuple[list[str], Texts]]:
        options = ReadOptions(kind="sequences", alphabet=self.alphabet.name)
        for batch in stream_records([self.file], options):
            assert isinstance(batch.data, Texts)
            yield batch.ids, batch.data
