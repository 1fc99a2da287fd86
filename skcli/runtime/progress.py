"""Progress on standard error: a bar on a terminal, a plain line now and then in a log.

Any layer wraps a step that may be long in `with Progress(title)`. A command decides once, with
`showing`, whether steps are seen. A thread of its own reports them, so a step that is one long
call is seen too, and a short one never is.
"""

import contextlib
import sys
import threading
import time
from collections.abc import Iterator
from typing import Any, Self

QUIET_SECONDS, LOG_INTERVAL_SECONDS = 1.5, 30.0
_TICK_SECONDS = 0.2
_BAR, _CLOCK = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}<{remaining}", "{desc}: {elapsed}"


class Progress:
    """A step. Use it in a `with` block and, if its `total` is known, `advance` it from any thread.

    It is seen if it is `shown`, or inside `showing` or a step that is seen.
    """

    def __init__(self, title: str, total: float | None = None, shown: bool = False) -> None:
        self.title, self.total, self._shown = title, total, shown
        self.done, self.started = 0.0, time.monotonic()
        self._lock = threading.Lock()

    def __enter__(self) -> Self:
        _REPORTER.begin(self, self._shown)
        return self

    def __exit__(self, *_: object) -> None:
        _REPORTER.end(self)

    def advance(self, amount: float) -> None:
        with self._lock:
            self.done += amount

    @property
    def share(self) -> float:
        return min(1.0, self.done / (self.total or 1.0))


@contextlib.contextmanager
def showing(shown: bool = True) -> Iterator[None]:
    """Show the steps of all threads meanwhile."""
    _REPORTER.want(shown)
    try:
        yield
    finally:
        _REPORTER.want(-shown)


class _Reporter:
    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._wanted, self._ticking = 0, False
        self._steps: list[Progress] = []
        self._current: Progress | None = None
        self._bar: Any = None
        self._logged = 0.0

    def want(self, change: int) -> None:
        with self._lock:
            self._wanted += change

    def begin(self, step: Progress, shown: bool) -> None:
        with self._lock:
            if shown or self._wanted or self._steps:
                self._steps.append(step)
                if not self._ticking:
                    self._ticking = True
                    threading.Thread(target=self._tick, daemon=True).start()

    def end(self, step: Progress) -> None:
        with self._lock:
            if step in self._steps:
                self._steps.remove(step)
            if step is self._current:
                self._turn_to(None)

    def _tick(self) -> None:
        while True:
            time.sleep(_TICK_SECONDS)
            with self._lock:
                if not self._steps:
                    self._ticking = False
                    return
                # A closed standard error is no reason to stop the work.
                with contextlib.suppress(OSError, ValueError):
                    self._report(time.monotonic())

    def _report(self, now: float) -> None:
        """Of nested steps, the outermost that knows how far it is; failing that, the innermost."""
        long = [step for step in self._steps if now - step.started >= QUIET_SECONDS]
        if not long:
            return
        step = next((one for one in long if one.total is not None), long[-1])
        fresh = step is not self._current
        if fresh:
            self._turn_to(step)
        if self._bar is not None:
            self._bar.n = step.share
            self._bar.refresh()
        elif fresh or now - self._logged >= LOG_INTERVAL_SECONDS:
            state = "running for" if step.total is None else f"{step.share:.0%} in"
            print(f"{step.title}: {state} {now - step.started:.0f} s", file=sys.stderr, flush=True)
            self._logged = now

    def _turn_to(self, step: Progress | None) -> None:
        if self._bar is not None:
            self._bar.close()
        self._current, self._bar = step, None
        if step is not None and sys.stderr.isatty():
            from tqdm import tqdm

            layout = _CLOCK if step.total is None else _BAR
            self._bar = tqdm(desc=step.title, total=1.0, bar_format=layout, leave=False)
            self._bar.start_t -= time.monotonic() - step.started


_REPORTER = _Reporter()
