"""Threads that share a list of tasks."""

import queue
import threading
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeVar

from skcli.errors import warn

Task = TypeVar("Task")
Result = TypeVar("Result")


@dataclass(frozen=True)
class ThreadPool:
    size: int = 1

    def map(self, work: Callable[[Task], Result], tasks: Iterable[Task]) -> list[Result]:
        """The results in the order of the tasks."""
        if self.size == 1:
            return [work(task) for task in tasks]
        results = dict(self.finishing(lambda item: (item[0], work(item[1])), enumerate(tasks)))
        return [results[index] for index in range(len(results))]

    def in_order(self, work: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
        """The same as a stream, with at most one result for each thread held at once."""
        pending = iter(tasks)
        while group := list(islice(pending, self.size)):
            yield from ThreadPool(len(group)).map(work, group)

    def finishing(self, work: Callable[[Task], Result], tasks: Iterable[Task]) -> Iterator[Result]:
        """The results as they come. Leaving the loop starts no further task.

        The caller only waits, so it hears Ctrl-C while compiled loops run. Unlike an executor's,
        these threads are daemons and do not hold up the exit.
        """
        pending, lock, stopped = iter(tasks), threading.Lock(), threading.Event()
        outcomes: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        nothing: Any = object()

        def serve() -> None:
            try:
                while not stopped.is_set():
                    with lock:
                        task = next(pending, nothing)
                    if task is nothing:
                        break
                    outcomes.put(("result", work(task)))
            except BaseException as error:
                stopped.set()
                outcomes.put(("error", error))
            finally:
                outcomes.put(("end", None))

        running, failure = _start(serve, self.size), None
        if not running:
            yield from map(work, pending)
        try:
            while running:
                kind, value = outcomes.get()
                if kind == "end":
                    running -= 1
                elif kind == "error":
                    # Wait for the others: they may be writing to what the caller will close.
                    failure = failure or value
                else:
                    yield value
        finally:
            stopped.set()
        if failure is not None:
            raise failure


def _start(serve: Callable[[], None], wanted: int) -> int:
    """As many threads as the system allows. Any number of them can do the work."""
    for started in range(wanted):
        try:
            threading.Thread(target=serve, daemon=True).start()
        except RuntimeError:
            warn(
                "the system refused a thread, so fewer do the work. Lower --threads, or raise "
                "ulimit -v or ulimit -u."
            )
            return started
    return wanted
