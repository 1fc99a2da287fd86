"""Progress on standard error: a bar on a terminal, a plain line now and then in a log."""

import sys
import time
from typing import Any, Self

LOG_INTERVAL_SECONDS = 30.0


class Progress:
    """Use in a `with` block, and `advance` it until `total` is done."""

    def __init__(self, title: str, total: float, shown: bool = True) -> None:
        self._title, self._total, self._shown, self._done = title, total or 1.0, shown, 0.0
        self._started = self._logged = time.monotonic()
        self._bar: Any = None
        if shown and sys.stderr.isatty():
            from tqdm import tqdm

            layout = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
            self._bar = tqdm(desc=title, total=self._total, bar_format=layout, leave=False)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def advance(self, amount: float) -> None:
        self._done = min(self._total, self._done + amount)
        now = time.monotonic()
        if self._bar is not None:
            self._bar.update(self._done - self._bar.n)
        elif self._shown and now - self._logged >= LOG_INTERVAL_SECONDS:
            self._logged, share = now, self._done / self._total
            print(f"{self._title}: {share:.0%} in {now - self._started:.0f} s", file=sys.stderr)
