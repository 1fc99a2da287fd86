"""Which method computes a matrix: the one whose estimated time is least."""

from skcli.kernels.base import Prepared
from skcli.kernels.hamming import filter, scan, sort
from skcli.kernels.hamming.problem import Problem
from skcli.kernels.hamming.shared_scan import GridSettings

# Below this, estimating the other methods would take longer than they could save.
_BRIEF_SECONDS = 0.002

# Sampling gives up exactness only for a job that is long, and that it makes much shorter.
_WORTH_SAMPLING_SECONDS = 30.0
_SAMPLING_GAIN = 4.0
# Unasked, an error must be below 1e-3, and its estimate can be low by half.
_UNASKED_ERROR = 5e-4


def prepare_exact(problem: Problem) -> Prepared:
    method, settings = problem.settings.method, problem.settings
    if isinstance(settings, GridSettings) and (
        scanner := settings.scan.prepare(problem, fastest_exact)
    ):
        return scanner
    if method == "auto":
        method, _ = fastest_exact(problem)
    prepared: Prepared = {"sort": sort, "scan": scan, "filter": filter}[method].prepare(problem)
    return prepared


def fastest_exact(problem: Problem) -> tuple[str, float]:
    seconds = {"scan": scan.estimate_seconds(problem)}
    if seconds["scan"] > _BRIEF_SECONDS:
        seconds["filter"] = filter.estimate_seconds(problem)
        seconds["sort"] = sort.estimate_seconds(problem, within=min(seconds.values()))
    return min(seconds.items(), key=lambda item: item[1])


def sampling_pays(problem: Problem, samples: int) -> bool:
    """Whether to estimate. It follows from the reference records and the parameters alone."""
    from skcli.kernels.hamming import sample

    nominal = problem.nominal()
    # The estimates that probe the data come last, and only while they can change the answer.
    exact = scan.estimate_seconds(nominal)
    if exact > _WORTH_SAMPLING_SECONDS:
        exact = min(exact, filter.estimate_seconds(nominal))
    if exact <= _WORTH_SAMPLING_SECONDS:
        return False
    sampled = sample.estimate_seconds(nominal, samples, within=exact / _SAMPLING_GAIN)
    bar = max(_WORTH_SAMPLING_SECONDS, _SAMPLING_GAIN * sampled)
    return exact > bar and sort.estimate_seconds(nominal, within=bar) > bar


def unasked_sample(problem: Problem, samples: int, epsilon: float, delta: float) -> Prepared | None:
    """The estimate, if it pays and if its error on the reference records is small."""
    from skcli.kernels.hamming import sample

    if not sampling_pays(problem, samples):
        return None
    sampled = sample.prepare(problem, samples, epsilon, delta)
    return sampled if sampled.reference_error() <= _UNASKED_ERROR else None
