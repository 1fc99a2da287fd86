"""What is left of a long record's text once its windows have been counted."""

from typing import Any

from numpy.typing import NDArray


class CountedText(str):
    """Stands in `Texts` for a sequence that is gone, and has its length.

    Its characters are only the sequence's `start`, which is all that tells the alphabet.
    """

    def __init__(self, start: str) -> None:
        #: None once it has been given up for lack of memory.
        self.table: NDArray[Any] | None = None
        self.size = self.unknown = self.breaks = 0
        #: The last letters, with which further windows begin.
        self.tail = b""
        #: A stop is left out if it is the last symbol, so it waits for another.
        self.stop = b""

    def __len__(self) -> int:
        return self.size
