"""The shard file: some regions of a result, each stored row by row, one after another."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from skcli.engine.gram import Values
from skcli.engine.shards import Shard
from skcli.engine.tiling import Tile, strips
from skcli.errors import UsageError
from skcli.files.formats import GRAM, NYSTROM, TOP_K
from skcli.results.digests import checksums_of
from skcli.results.reading.checked import CheckedFile
from skcli.results.reading.neighbors import StoredNeighbors
from skcli.results.reading.stored import StoredResult, check_shape, common_fields

#: The attributes that a shard has and a whole result has not.
SHARD_ATTRIBUTES = ("shard", "shards", "job", "part_of")
# Tall bands make long writes of their mirror images.
_BAND_ENTRIES = 1 << 23


@dataclass(frozen=True, eq=False)
class StoredShard(StoredResult):
    shard: Shard
    #: The same for all shards whose values may be joined.
    job: str
    #: The format of the whole.
    part_of: str
    #: In rows and columns of the whole matrix.
    regions: list[Tile] = field(repr=False)

    @classmethod
    def of(cls, file: CheckedFile) -> "StoredShard":
        fields, part_of = common_fields(file), file.attribute("part_of", str)
        try:
            shard = Shard(file.attribute("shard", int), file.attribute("shards", int))
        except UsageError:
            raise file.damaged("its shard number is impossible") from None
        count = np.size(file.contents.header.arrays.get("regions", [])) // 4
        edges = file.numbers("regions", "int64", count, 4).tolist()
        regions, whole = (
            [Tile.with_edges(*four) for four in edges],
            Tile(*map(range, fields["shape"])),
        )
        if part_of not in (GRAM, NYSTROM, TOP_K) or not all(map(whole.contains, regions)):
            raise file.damaged("its regions are not part of a whole")
        if part_of != TOP_K:
            check_shape(file, (sum(region.size for region in regions),))
        job = file.attribute("job", str)
        return cls(**fields, shard=shard, job=job, part_of=part_of, regions=regions)

    @property
    def square(self) -> bool:
        return self.part_of != NYSTROM and super().square

    def pieces(self, entries: int = _BAND_ENTRIES) -> Iterator[tuple[Tile, Tile, Values]]:
        """Bands of each region, with the region. Damage is only known after the last."""
        sums, at = np.zeros(self.shape[0], np.uint64), 0
        for region in self.regions:
            for strip in strips(len(region.rows), entries // len(region.columns)):
                band = Tile(region.rows[strip], region.columns)
                values = self.file.read(at, at + band.size).reshape(band.shape)
                rows = slice(band.rows.start, band.rows.stop)
                sums[rows] += checksums_of(values, band.rows.start, band.columns.start)
                at += band.size
                yield region, band, values
        expected = self.file.row_checksums(self.shape[0])
        if expected is not None and not np.array_equal(sums, expected):
            row = int((sums != expected).argmax()) + 1
            raise self.file.damaged(f"its part of row {row:,} does not match its checksum")

    def verify(self) -> None:
        if self.part_of == TOP_K:
            StoredNeighbors.of(self.file).verify()
        else:
            for _ in self.pieces():
                pass
