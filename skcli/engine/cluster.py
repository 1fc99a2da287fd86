"""Runs a matrix's tiles on Dask workers. Their results come back here to be stored."""

import queue
import secrets
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import CancelledError
from dataclasses import dataclass
from itertools import islice
from typing import Any

from skcli.engine.connection import check_versions
from skcli.engine.driver import Sink
from skcli.engine.plan import Plan, tile_memory
from skcli.engine.remote import compute_tile, memory_limit, pack, receive
from skcli.engine.tiling import Tile
from skcli.errors import SkcliError, warn
from skcli.runtime.thread_pool import ThreadPool

_SURVEY_SECONDS, _PATIENCE_SECONDS, _FETCH_SECONDS = 0.25, 10.0, 60.0
_LOCAL_WAIT_SECONDS = 60.0
# A worker's thread has its next tile at hand when it finishes one.
_TILES_PER_THREAD = 2
# Results cross the network whole, and several wait in a worker's memory.
_LARGEST_TILE_BYTES = 1 << 28


@dataclass(frozen=True)
class _Worker:
    threads: int
    memory: int


def _fetch(future: Any) -> Any:
    """None if its worker died after finishing it, and no other has stepped in."""
    try:
        return future.result(_FETCH_SECONDS)
    except TimeoutError:
        return None


class Cluster:
    """A `Runner`. Workers may come and go while it runs."""

    def __init__(self, client: Any, memory: int, wait_seconds: float, local: bool) -> None:
        self._client, self._memory, self._wait_seconds = client, memory, wait_seconds
        self._local = local
        if local:
            # No queue stands before these workers, and nothing replaces them.
            self._wait_seconds = min(wait_seconds, _LOCAL_WAIT_SECONDS)
        self._workers: dict[str, _Worker] = {}
        self._ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        self._demand: Any = None
        self._surveyed, self._last_had_workers = 0.0, time.monotonic()

    def __call__(self, plan: Plan, tiles: Iterator[Tile], sink: Sink) -> Iterator[Tile]:
        from distributed import KilledWorker

        try:
            yield from self._run(plan, tiles, sink)
        except KilledWorker as error:
            raise SkcliError(
                "one tile has brought down several Dask workers, perhaps for lack of memory. Run "
                "the command again with a lower --memory, and it carries on."
            ) from error
        except CancelledError as error:
            raise self._lost() from error

    def _lost(self) -> SkcliError:
        return SkcliError("lost the Dask scheduler. The same command carries on from here.")

    def _ask(self, question: Any, *arguments: Any, **options: Any) -> Any:
        """Call the client. Its network errors must not pass for errors of the disk."""
        try:
            return question(*arguments, **options)
        except Exception as error:
            if isinstance(error, OSError) or self._client.status != "running":
                raise self._lost() from error
            raise

    def _run(self, plan: Plan, tiles: Iterator[Tile], sink: Sink) -> Iterator[Tile]:
        self._last_had_workers = time.monotonic()
        # Nothing is sent before the workers are known to be able to read it.
        while not self._survey(plan):
            time.sleep(_SURVEY_SECONDS / 5)
        name, packed = secrets.token_hex(16), self._submit(bytes, pack(plan))
        deliveries: dict[str, Any] = {}
        running: dict[Any, tuple[Tile, str]] = {}
        loads: Counter[str] = Counter()
        waiting = list(islice(tiles, 1))
        while waiting or running:
            self._survey(plan)
            deliveries = {
                address: deliveries.get(address)
                or self._submit(receive, name, packed, workers=[address])
                for address in self._workers
            }
            for address in self._free_places(deliveries, loads):
                if not waiting:
                    break
                tile, worker = waiting.pop(), self._workers[address]
                waiting += islice(tiles, 0 if waiting else 1)
                # Only a preference, so that Dask moves the tiles of a worker that dies.
                where = {"workers": [address], "allow_other_workers": True}
                arguments = name, tile, worker.threads, worker.memory
                running[self._submit(compute_tile, *arguments, **where)] = tile, address
                loads[address] += 1
            try:
                future = self._ended.get(timeout=_SURVEY_SECONDS)
            except queue.Empty:
                continue
            if future not in running:
                if future.status == "error" and future in [packed, *deliveries.values()]:
                    future.result()
                continue
            tile, address = running.pop(future)
            loads[address] -= 1
            outcome = self._ask(_fetch, future)
            future.release()
            if outcome is None:
                waiting.append(tile)
                continue
            plan.observe(tile, outcome[1])
            sink(tile, outcome[0])
            yield tile

    def _submit(self, *call: Any, **where: Any) -> Any:
        future = self._ask(self._client.submit, *call, pure=False, **where)
        future.add_done_callback(self._ended.put)
        return future

    def _free_places(self, deliveries: dict[str, Any], loads: Counter[str]) -> Iterator[str]:
        """Workers that have the records and room for a tile, those with an idle thread first."""
        for depth in range(1, _TILES_PER_THREAD + 1):
            for address, worker in self._workers.items():
                if deliveries[address].status == "finished":
                    yield from [address] * (depth * worker.threads - loads[address])

    def _survey(self, plan: Plan) -> bool:
        """Notice who came and went, and size the tiles to the workers. Returns if there are any."""
        now = time.monotonic()
        if now - self._surveyed < _SURVEY_SECONDS:
            return bool(self._workers)
        self._surveyed, present = now, self._ask(self._client.nthreads)
        self._workers = {
            address: worker
            for address, threads in present.items()
            if (worker := self._workers.get(address) or self._admit(address, threads, plan))
        }
        # An adaptive cluster starts workers only for a task that waits, so give it an empty one.
        if not self._workers and (self._demand is None or self._demand.done()):
            self._demand = self._submit(int)
        if self._workers:
            self._last_had_workers, workers = now, self._workers.values()
            plan.lanes = max(plan.lanes * self._local, sum(worker.threads for worker in workers))
            plan.thread_pool = ThreadPool()
            budgets = [tile_memory(one.memory, plan.held_bytes) // one.threads for one in workers]
            plan.lane_bytes = min(_LARGEST_TILE_BYTES, min(budgets) // _TILES_PER_THREAD)
        elif now - self._last_had_workers > self._wait_seconds:
            raise SkcliError(
                f"the Dask scheduler has had no workers for {self._wait_seconds:g} s. Start some "
                "with dask worker, or raise --wait-for-workers."
            )
        elif now - self._last_had_workers > _PATIENCE_SECONDS:
            warn(f"the Dask scheduler has no workers. Waiting up to {self._wait_seconds:g} s.")
        return bool(self._workers)

    def _admit(self, address: str, threads: int, plan: Plan) -> _Worker | None:
        def run(*call: Any) -> Any:
            return self._client.run(*call, workers=[address])[address]

        try:
            check_versions(f"the worker at {address}", run)
            limit = run(memory_limit)
        except (OSError, KeyError):
            return None  # It has gone again.
        if self._local:
            return _Worker(threads, self._memory // plan.gram.settings.threads)
        # Dask spills and pauses well before a worker's limit.
        return _Worker(threads, min(self._memory, limit // 2))
