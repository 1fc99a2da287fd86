from typing import Any, TypeAlias

from numpy.typing import NDArray

from skcli.runtime.arrays import Floats, Int32s, Int64s

_Counts: TypeAlias = NDArray[Any]
_Lists: TypeAlias = tuple[Int32s, Int64s, Int32s, _Counts]

PANEL_BYTES: int

def spread(offsets: Int64s, features: Int32s, counts: _Counts, panels: _Counts) -> None: ...
def invert(offsets: Int64s, features: Int32s, counts: _Counts, feature_count: int) -> _Lists: ...
def fill_rows(
    sums: _Counts,
    panels: _Counts,
    common: tuple[Int64s, Int32s, _Counts],
    lists: _Lists,
    listed: tuple[Int64s, Int32s, _Counts],
    minimum: bool,
    triangle: bool,
    row_scales: Floats | None,
    column_scales: Floats | None,
    values: Floats,
    level: int,
) -> None: ...
