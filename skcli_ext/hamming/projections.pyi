import numpy as np
from numpy.typing import NDArray

class ShapeTree:
    """Distinct, non-empty masks with their weights. Masks of one length have one weight."""

    def __init__(self, masks: NDArray[np.uint64], weights: NDArray[np.uint64]) -> None: ...

class Tile:
    """Records as runs of at least `window` symbols below `radix`.

    The first `rows` records are the rows and the rest the columns; with no rest, it is square.
    """

    def __init__(
        self,
        symbols: NDArray[np.int32],
        run_starts: NDArray[np.int64],
        run_stops: NDArray[np.int64],
        run_offsets: NDArray[np.int64],
        rows: int,
        window: int,
        radix: int,
    ) -> None: ...
    @property
    def shape(self) -> tuple[int, int]: ...
    def self_sums(self, shapes: ShapeTree) -> NDArray[np.uint64]: ...
    def key_self_sums(self, masks: NDArray[np.uint64], weight: int) -> NDArray[np.uint64]:
        """The same as `self_sums`, for masks short enough for tables."""

    def survey_keys(self, mask: int) -> tuple[int, int, int]:
        """The fields of `KeySurvey` in sort/keys.h."""

    def probe(self, shapes: ShapeTree, within_records: bool) -> NDArray[np.float64]:
        """For each length of shape, the fields of `Work` in sort/probe.h."""

class Refinement:
    """Adds to the block as any number of threads call `work`."""

    def __init__(self, tile: Tile, shapes: ShapeTree, block: NDArray[np.uint64]) -> None: ...
    def work(self, buffer_bytes: int) -> None: ...

class Tables:
    """Adds to the block as any number of threads call `project`, and then `multiply`."""

    def __init__(
        self,
        tile: Tile,
        masks: NDArray[np.uint64],
        weight: int,
        counted: bool,
        level: int,
        block: NDArray[np.uint64],
    ) -> None: ...
    def project(self) -> None: ...
    def multiply(self, threads: int) -> None: ...

class BitTables:
    """The same as `Tables`, and faster if records seldom repeat a key."""

    def __init__(
        self,
        tile: Tile,
        masks: NDArray[np.uint64],
        weight: int,
        level: int,
        block: NDArray[np.uint64],
    ) -> None: ...
    def project(self) -> None: ...
    def multiply(self, threads: int) -> None: ...

MAX_INDEXED_WINDOWS: int

class BitIndex:
    """Whole rows of the pairs under one mask. Its tiles are square: just some records each."""

    def __init__(self, columns: Tile, mask: int, level: int) -> None: ...
    def fill(
        self,
        rows: Tile,
        row_scales: NDArray[np.float64] | None,
        column_scales: NDArray[np.float64] | None,
        values: NDArray[np.float64],
    ) -> None:
        """Writes cosines if there are scales, which are the inverse norms."""

def to_floats(block: NDArray[np.uint64], start: int, stop: int, above_diagonal: bool) -> None:
    """Replace the integers of some rows by the bits of the nearest float64."""
