"""The Python interface."""

from dataclasses import dataclass, field, fields
from typing import Any

from skcli.engine.driver import compute_array, run_plan
from skcli.engine.gram import Values
from skcli.engine.landmarks import Project, Space, check_landmarks
from skcli.engine.nearest import KeepBest, Ranking, check_top_k, sparse_graph
from skcli.engine.options import Finish, make_settings
from skcli.engine.plan import Plan
from skcli.engine.request import Request
from skcli.errors import UsageError, suggestion
from skcli.files.output import StrPath
from skcli.kernels.registry import make_kernel
from skcli.readers.format import ReadOptions
from skcli.readers.inputs import as_records, read_given, read_records
from skcli.readers.python_objects import holds_records
from skcli.records.records import Records
from skcli.runtime.progress import showing


def gram(
    records: Any,
    against: Any = None,
    *,
    algo: str,
    normalize: bool = True,
    degree: int = 1,
    dtype: Any = "float64",
    method: str = "auto",
    seed: int = 0,
    threads: int | None = None,
    memory: str | int | None = None,
    alphabet: str = "auto",
    alphabet_size: int | None = None,
    progress: bool = False,
    extend: StrPath | None = None,
    **params: Any,
) -> Values:
    """The kernel matrix of `records`, with `against` as its columns if given.

    Either is what `read` returns, a data frame, or a list of strings, token lists, trees or graphs.
    The other arguments are the options of `skcli kernel`; `params` are the kernel's own, such as k.
    """
    kernel = make_kernel(algo, params)
    settings = make_settings(kernel, method, seed, threads, memory)
    request = Request(kernel, settings, Finish(normalize, degree, dtype), alphabet, alphabet_size)
    with showing(progress):
        if extend is not None:
            from skcli.jobs.extension import Extension

            return Extension(extend, request, against is not None).array(records)
        return compute_array(_plan(request, records, against), progress)


def read(*paths: Any, **options: Any) -> Records:
    """The records of one or more files, with their `ids`, `headers` and `labels`.

    In place of files it takes one data frame, array or series, or Biopython's records. The options
    are the input options of `skcli kernel`, such as `format` and `label_column`.
    """
    known = [field.name for field in fields(ReadOptions)]
    for name in options.keys() - known:
        raise UsageError(f'read has no option "{name}".{suggestion(name, known)}')
    if any(map(holds_records, paths)):
        if len(paths) > 1:
            raise UsageError(
                "read takes several files, but only one data frame or list of records."
            )
        return read_given(paths[0], ReadOptions(**options))
    listed = [one for path in paths for one in (path if isinstance(path, list | tuple) else [path])]
    return read_records(listed, ReadOptions(**options))


@dataclass(frozen=True)
class Nystrom:
    """`features @ features.T` approximates the kernel matrix."""

    features: Values = field(repr=False)
    space: Space

    @property
    def landmark_ids(self) -> list[str]:
        return self.space.landmarks.ids

    def transform(
        self, records: Any, *, threads: int | None = None, memory: str | int | None = None
    ) -> Values:
        """The features of new records, in the same space."""
        return self.space.transform(records, threads=threads, memory=memory)


def nystrom(
    records: Any,
    *,
    algo: str,
    landmarks: int,
    normalize: bool = True,
    degree: int = 1,
    dtype: Any = "float64",
    method: str = "auto",
    seed: int = 0,
    threads: int | None = None,
    memory: str | int | None = None,
    alphabet: str = "auto",
    alphabet_size: int | None = None,
    progress: bool = False,
    **params: Any,
) -> Nystrom:
    """Nyström features from that many landmarks. The other arguments are those of `gram`."""
    kernel, finish = make_kernel(algo, params), Finish(normalize, degree, dtype)
    settings = make_settings(kernel, method, seed, threads, memory)
    check_landmarks(landmarks)
    request = Request(kernel, settings, finish, alphabet, alphabet_size, None, landmarks)
    with showing(progress):
        plan = _plan(request, records)
    assert isinstance(plan.step, Project)
    return Nystrom(compute_array(plan, progress), plan.step.space)


def nearest(
    records: Any,
    against: Any = None,
    *,
    algo: str,
    top_k: int,
    normalize: bool = True,
    degree: int = 1,
    dtype: Any = "float64",
    method: str = "auto",
    seed: int = 0,
    threads: int | None = None,
    memory: str | int | None = None,
    alphabet: str = "auto",
    alphabet_size: int | None = None,
    progress: bool = False,
    **params: Any,
) -> Any:
    """The matrix of `gram` as a SciPy CSR array that keeps each row's `top_k` largest entries.

    A record is not its own neighbour, and neither is one whose similarity to it is 0.
    """
    kernel, finish = make_kernel(algo, params), Finish(normalize, degree, dtype)
    settings = make_settings(kernel, method, seed, threads, memory)
    check_top_k(top_k)
    request = Request(kernel, settings, finish, alphabet, alphabet_size, top_k)
    with showing(progress):
        plan = _plan(request, records, against)
    assert isinstance(plan.step, KeepBest)
    dataset = plan.gram.dataset
    ranking = Ranking(len(dataset.rows), plan.step.count)
    run_plan(plan, ranking.put, progress)
    best = ranking.finish()
    return sparse_graph(best.values.astype(finish.dtype), best.indices, len(dataset.columns))


def _plan(request: Request, records: Any, against: Any = None) -> Plan:
    kind = request.kernel.takes
    columns = None if against is None else as_records(against, kind)
    plan = request.computation(as_records(records, kind), columns, count_long=True).plan()
    plan.warn_of_empty_records()
    return plan
