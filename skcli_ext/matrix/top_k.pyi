from typing import Any

from numpy.typing import NDArray

from skcli.runtime.arrays import Floats, Int32s, Int64s

def offer_block(block: Floats, first_index: int, values: Floats, indices: Int64s) -> None: ...
def offer_products(
    offsets: Int64s,
    features: Int32s,
    counts: NDArray[Any],
    lists: tuple[Int32s, Int64s, Int32s, NDArray[Any]],
    minimum: bool,
    triangle: bool,
    row_scales: Floats,
    column_scales: Floats,
    cosines: bool,
    degree: int,
    narrow: bool,
    row_heaps: tuple[int, Floats, Int64s, Floats],
    column_heaps: tuple[int, Floats, Int64s, Floats] | None,
) -> None: ...
def offer_listed(
    new_values: Floats, new_indices: Int64s, values: Floats, indices: Int64s
) -> None: ...
def sort_heaps(values: Floats, indices: Int64s) -> None: ...
