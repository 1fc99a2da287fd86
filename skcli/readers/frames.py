"""Data frames of any library that narwhals knows, read as tables."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from skcli.errors import UsageError
from skcli.readers.delimited import Row
from skcli.readers.format import ReadOptions
from skcli.readers.table_columns import choose_columns
from skcli.readers.tables import Table
from skcli.readers.workbooks import cell_text
from skcli.records.collection import Kind

NAME = "the data frame"
_SAMPLE_ROWS = 1000


def is_frame(given: Any) -> bool:
    """By its attributes, so that lists and paths do not load narwhals."""
    return any(hasattr(type(given), name) for name in ("columns", "collect_schema"))


def is_null(value: Any) -> bool:
    """None, NaN, or the NA and NaT of pandas."""
    nan = isinstance(value, float | np.floating) and value != value
    return nan or value is None or type(value).__name__ in ("NAType", "NaTType")


def written(values: Sequence[Any]) -> list[str]:
    return ["" if is_null(value) else cell_text(value) for value in values]


class Frame:
    """The cells that hold a frame's records, with its ids and labels."""

    def __init__(self, given: Any, options: ReadOptions) -> None:
        self._frame = frame = _opened(given)
        self.kind: Kind = options.kind or "sequences"
        self.details: dict[str, str] = {}
        self.ids: list[str] | None = _row_names(frame)
        self.labels: list[str] | None = None
        if not len(frame) or not frame.columns:
            raise UsageError("there are no records.")
        if options.column is None and all(dtype.is_numeric() for dtype in frame.schema.values()):
            self.cells: list[Any] = list(frame.to_numpy())
            return
        spread = frame[:: 1 + len(frame) // _SAMPLE_ROWS]
        columns = [written(spread.get_column(name).to_list()) for name in frame.columns]
        rows = [Row(0, list(cells)) for cells in zip(*columns, strict=True)]
        table = Table(NAME, [str(name) for name in frame.columns], rows, len(columns))
        if table.width == 1 and options.column is None:
            options = replace(options, column=table.title(0))
        chosen = choose_columns(table, options)
        self.kind, self.details = chosen.kind, chosen.named(table)
        self.cells = self._column(chosen.content)
        if chosen.ids is not None:
            self.ids = written(self._column(chosen.ids))
        if chosen.labels is not None:
            self.labels = written(self._column(chosen.labels))

    def _column(self, index: int) -> list[Any]:
        return list(self._frame.get_column(self._frame.columns[index]).to_list())


def _opened(given: Any) -> Any:
    import narwhals

    try:
        frame = narwhals.from_native(given)
    except (TypeError, ValueError) as error:
        raise UsageError(f"cannot read this {type(given).__name__} as a table: {error}") from error
    return frame.collect() if isinstance(frame, narwhals.LazyFrame) else frame


def _row_names(frame: Any) -> list[str] | None:
    """The index of pandas, if it holds names."""
    import narwhals

    index = narwhals.maybe_get_index(frame)
    names = [] if index is None else list(index)
    return names if names and all(isinstance(name, str) for name in names) else None
