"""What runs on a Dask worker."""

import pickle
import threading
import time
import warnings
from dataclasses import replace
from typing import Any
from weakref import WeakValueDictionary

from threadpoolctl import threadpool_limits

from skcli.engine.batches import Batched
from skcli.engine.computation import Computation
from skcli.engine.gram import Gram
from skcli.engine.plan import Plan, Step
from skcli.engine.tiling import Tile
from skcli.errors import SkcliError, SkcliWarning
from skcli.kernels import vector_trials
from skcli.runtime.resources import usable_memory
from skcli.runtime.simd import vector_level
from skcli.runtime.thread_pool import ThreadPool

_JOBS: "WeakValueDictionary[str, WorkerJob]" = WeakValueDictionary()
_LOOK_SECONDS = 0.5


def pack(plan: Plan) -> bytes:
    gram = plan.gram
    # A batched kernel holds nothing compiled, so it can travel with its self-similarities.
    recipe = gram.kernel, gram.dataset, gram.settings, gram.finish
    content = gram if isinstance(gram.prepared, Batched) else recipe
    return pickle.dumps((content, gram.prepared.exact, plan.step), pickle.HIGHEST_PROTOCOL)


def receive(name: str, packed: bytes) -> None:
    """Keep a job on this worker for as long as Dask keeps this task.

    Tiles find it by name. Were it their dependency, Dask would drop it from a worker that is idle
    for a moment, and send it again. Were it this task's result, Dask would try to spill it to disk,
    and to copy it from a worker that retires.
    """
    from distributed import get_worker

    worker, job = get_worker(), WorkerJob(packed)
    task, _JOBS[name] = worker.get_current_task(), job

    def keep(_: WorkerJob) -> None:
        while task in worker.state.tasks:
            time.sleep(_LOOK_SECONDS)

    threading.Thread(target=keep, args=[job], daemon=True).start()


class WorkerJob:
    """A job's records and kernel on one worker. The first tile prepares the kernel."""

    def __init__(self, packed: bytes) -> None:
        self._packed, self._lock = packed, threading.Lock()
        self._opened: tuple[Gram, Step] | None = None

    def open(self, threads: int, memory: int) -> tuple[Gram, Step]:
        with self._lock:
            if self._opened is None:
                self._opened = _unpack(self._packed, threads, memory)
            return self._opened


def _unpack(packed: bytes, threads: int, memory: int) -> tuple[Gram, Step]:
    gram, exact, step = pickle.loads(packed)
    # The worker's own threads run the tiles.
    threadpool_limits(1, "blas")
    if isinstance(gram, Gram):
        gram.level = vector_level(vector_trials.cosines)
        return gram, step
    kernel, dataset, settings, finish = gram
    with warnings.catch_warnings(action="ignore", category=SkcliWarning):
        settings = replace(settings, threads=threads, memory=memory)
        gram = Computation(kernel, dataset, settings, finish, step).plan().gram
    if gram.prepared.exact != exact:
        raise SkcliError("a worker disagrees on whether to sample. Choose with --method.")
    return gram, step


def compute_tile(name: str, tile: Tile, threads: int, memory: int) -> tuple[Any, float] | None:
    """The tile's result and the seconds it took, or None if this worker lacks the records."""
    if (job := _JOBS.get(name)) is None:
        return None
    gram, step = job.open(threads, memory)
    started = time.perf_counter()
    result = step.compute(gram, tile, ThreadPool())
    return result, time.perf_counter() - started


def memory_limit(dask_worker: Any) -> int:
    return int(dask_worker.memory_manager.memory_limit or usable_memory())
