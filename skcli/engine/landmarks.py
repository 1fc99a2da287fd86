"""Nyström features (Williams and Seeger 2001): φ(x) = K(x, L) · K(L, L)^(-1/2) for landmarks L."""

from dataclasses import dataclass, field, replace
from numbers import Integral
from typing import Any

import numpy as np
from threadpoolctl import threadpool_limits

from skcli.engine.computation import Computation
from skcli.engine.driver import compute_array
from skcli.engine.gram import Values
from skcli.engine.inner_matrix import inner_matrix
from skcli.engine.options import Finish, make_settings
from skcli.engine.plan import Plan, Step
from skcli.engine.tiling import Tile
from skcli.errors import UsageError, counted, warn
from skcli.kernels.base import Kernel, Settings
from skcli.kernels.contigs import contigs_apart
from skcli.readers.inputs import as_records
from skcli.records.alphabets import detect_alphabet, extend
from skcli.records.dataset import assemble
from skcli.records.records import Records
from skcli.records.sequences import Alphabet
from skcli.records.texts import Texts
from skcli.runtime.arrays import Floats, Int64s
from skcli.runtime.dry_run import Stopwatch
from skcli.runtime.progress import Progress
from skcli.runtime.thread_pool import ThreadPool

# Directions weaker than this share of the strongest are rounding noise, or duplicate landmarks.
_WEAKEST = 1e-10
# The matrix of the landmarks, its eigenvectors and the solver's work space.
_BYTES_PER_PAIR = 42
# A dry run decomposes a matrix of this side. The time grows a little less than its cube.
_TIMED_SIDE, _GROWTH = 700, 2.8


def check_landmarks(count: int) -> None:
    if isinstance(count, bool) or not isinstance(count, Integral) or count < 1:
        raise UsageError(f"--landmarks must be a whole number of at least 1, not {count}.")


@dataclass(frozen=True)
class Space:
    """All that is needed to give any record its features."""

    kernel: Kernel
    finish: Finish
    alphabet: str
    alphabet_size: int | None
    seed: int
    exact: bool
    landmarks: Records = field(repr=False)
    #: The landmarks' positions among the records that they were drawn from.
    positions: Int64s = field(repr=False)
    projection: Floats = field(repr=False)
    #: The distinct labels of those records, of which the landmarks may lack some.
    classes: list[str] | None = field(repr=False)
    estimate_fit: str | None = field(default=None, repr=False)

    def computation(self, records: Records, settings: Settings) -> Computation:
        """That of these records' features."""
        records = contigs_apart(self.kernel, records, self.alphabet)
        dataset = assemble(records, self.landmarks, self.alphabet, self.alphabet_size)
        # "auto" might sample where the landmarks' own matrix was exact.
        exact_only = self.exact and settings.method == "auto"
        kernel = self.kernel.exact_kernel() if exact_only else self.kernel
        method = settings.method if self.exact else kernel.estimating_method
        settings = replace(settings, method=method, seed=self.seed, estimate_fit=self.estimate_fit)
        # The projection magnifies rounding, so only its result may be float32.
        finish = replace(self.finish, dtype="float64")
        return Computation(kernel, dataset, settings, finish, Project(self))

    def transform(
        self,
        records: Any,
        *,
        threads: int | None = None,
        memory: str | int | None = None,
        progress: bool = False,
    ) -> Values:
        """The features of what `skcli.read` returns, or of a list of strings, trees or graphs."""
        settings = make_settings(self.kernel, threads=threads, memory=memory)
        plan = self.computation(as_records(records, self.kernel.takes), settings).plan()
        plan.warn_of_empty_records()
        return compute_array(plan, progress)


class Project(Step):
    whole_rows = True
    stores_columns = False
    entry_bytes = 12

    def __init__(self, space: Space) -> None:
        self.space, self.dtype = space, space.finish.dtype
        self.held_bytes = space.projection.nbytes

    def __call__(self, tile: Tile, values: Values) -> Values:
        return (values @ self.space.projection).astype(self.dtype, copy=False)


def draw_positions(total: int, count: int, seed: int) -> Int64s:
    """Uniform, without replacement, from raw bits: only those are the same in every NumPy."""
    keys = np.random.PCG64(seed).random_raw(total)
    return np.sort(np.argsort(keys, kind="stable")[:count]).astype(np.int64)


def fit_space(
    kernel: Kernel,
    records: Records,
    count: int,
    settings: Settings,
    finish: Finish,
    alphabet: str = "auto",
    alphabet_size: int | None = None,
) -> Space:
    if count > len(records):
        warn(
            f"--landmarks {count:,} is more than the {counted(len(records), 'record')}, "
            "so every record is a landmark."
        )
    positions = draw_positions(len(records), count, settings.seed)
    needed = _BYTES_PER_PAIR * len(positions) ** 2
    settings.require_memory(needed, f"--landmarks {count:,}", "fewer landmarks")
    if isinstance(records.data, Texts):
        # From all the records, so that the features approximate their whole matrix.
        alphabet = detect_alphabet(records.data) if alphabet == "auto" else alphabet
        if alphabet_size is None:
            alphabet_size = max(
                2, len(extend(Alphabet(alphabet, (), 0), records.data.strings).symbols)
            )
    landmarks = records.take(positions)
    dataset = assemble(landmarks, None, alphabet, alphabet_size)
    plan = Computation(kernel, dataset, settings, replace(finish, dtype="float64")).plan()
    projection, prepared = _projection(plan), plan.gram.prepared
    identity = alphabet, alphabet_size, settings.seed, prepared.exact
    classes = None if records.labels is None else sorted(set(records.labels))
    fit = prepared.estimate_fit
    return Space(kernel, finish, *identity, landmarks, positions, projection, classes, fit)


def _projection(plan: Plan) -> Floats:
    settings, side = plan.gram.settings, len(plan.gram.dataset)

    def compute(_: int) -> Floats:
        matrix = inner_matrix(plan)
        with Progress("landmarks"), threadpool_limits(settings.threads, "blas"):
            if settings.dry_run is None:
                return _inverse_root(matrix)
            stopwatch, timed = Stopwatch(), min(side, _TIMED_SIDE)
            noise = np.random.default_rng(0).random((timed, timed))
            _inverse_root(noise + noise.T + timed * np.eye(timed))
            seconds = stopwatch.seconds() * ((side / timed) ** _GROWTH - 1)
            settings.dry_run.skip(seconds, _BYTES_PER_PAIR * side**2)
            return np.ones_like(matrix, np.float64)

    ((_, projection),) = plan.gram.saved().pieces(["projection"], compute, ThreadPool())
    return projection.reshape(side, side)


def _inverse_root(matrix: Values) -> Floats:
    """The symmetric root, which is the same whichever eigenvectors a machine's LAPACK picks.

    The matrix is overwritten.
    """
    # Scaled to a unit diagonal, so that the cut-off does not drop landmarks for being small.
    sizes = np.sqrt(np.diag(matrix))
    scales = np.divide(1, sizes, out=np.zeros(len(sizes)), where=sizes > 0)
    matrix *= scales[:, None]
    matrix *= scales
    strengths, directions = np.linalg.eigh(matrix)
    kept = strengths > _WEAKEST * strengths[-1]
    half = directions[:, kept] / strengths[kept] ** 0.25
    return np.ascontiguousarray(scales[:, None] * (half @ half.T), np.float64)
