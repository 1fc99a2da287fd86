"""The mismatch kernel with the estimator of Farhan, Tariq, Zaman, Shabbir and Khan (2017)."""

from dataclasses import dataclass, fields, replace
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar

from skcli.errors import UsageError
from skcli.kernels.base import Prepared, Settings
from skcli.kernels.hamming.kernel import HammingKernel
from skcli.kernels.hamming.mismatch import Mismatch
from skcli.kernels.parameters import parameter
from skcli.records.dataset import Dataset, against_reference
from skcli.records.sequences import Sequences

if TYPE_CHECKING:
    from skcli.kernels.terms import Terms


@dataclass(frozen=True, kw_only=True)
class ApproxMismatch(Mismatch):
    """The mismatch kernel, estimated where that is much faster than the exact answer.

    With a tolerance, it takes the fastest way whose RMS error over the normalised entries is no
    larger. Without one, it samples sets of hidden positions, but only for a long job and an error
    below 0.001. Sampling a level stops early once its standard deviation is below
    epsilon × √delta. The matrix file says whether the values are exact, and if not, their error.
    """

    name = "approx-mismatch"
    example = "-k 5 -m 1 proteins.fasta"
    methods: ClassVar[dict[str, str]] = HammingKernel.methods | {
        "sample": "Estimates the counts of sort from random sets of positions; not exact",
        "polynomial": "Weighs distant pairs of windows by a polynomial; needs --tolerance",
    }

    samples: int = parameter("Most position sets to draw at each level", default=300, minimum=1)
    epsilon: float = parameter("Tolerated error of a level's count of pairs", default=1.0, above=0)
    delta: float = parameter("Tolerated chance of a larger error", default=0.25, above=0, maximum=1)

    tolerance: float | None = parameter(
        "Tolerated RMS error of the normalised entries", default=None, above=0, maximum=1
    )

    def check_method(self, method: str) -> None:
        super().check_method(method)
        if method == "sample" and self.tolerance is not None:
            raise UsageError("--method sample cannot keep to --tolerance: give only one of them.")
        if method == "polynomial" and self.tolerance is None:
            raise UsageError("--method polynomial needs --tolerance, such as 2e-3.")

    def params(self) -> dict[str, Any]:
        # Stored shards and jobs are known by their parameters, among which this one was not.
        params = super().params()
        if self.tolerance is None:
            del params["tolerance"]
        return params

    @property
    def estimating_method(self) -> str:
        return "sample" if self.tolerance is None else "polynomial"

    @property
    def learns_from_reference(self) -> bool:
        return True

    def exact_kernel(self) -> Mismatch:
        return Mismatch(**{field.name: getattr(self, field.name) for field in fields(Mismatch)})

    def prepare_pooled(self, dataset: Dataset[Sequences], settings: Settings) -> Prepared:
        from skcli.kernels.hamming import planner, sample, tolerance

        problem, method = self.problem(dataset, settings), settings.method
        sampling = self.samples, self.epsilon, self.delta
        if method == "sample":
            return sample.prepare(problem, *sampling)
        if method == "auto" and self.tolerance is None:
            return planner.unasked_sample(problem, *sampling) or planner.prepare_exact(problem)
        if method in ("auto", "polynomial") and self.tolerance is not None:
            if fit := tolerance.choose(problem, self.tolerance, must_pay=method == "auto"):
                return tolerance.Tolerated(problem, fit, self.tolerance)
            problem = replace(problem, settings=replace(settings, method="auto"))
        return planner.prepare_exact(problem)

    def terms(self, reference: Sequences, settings: Settings) -> "tuple[Terms, int]":
        from skcli.kernels.hamming.polynomial import Estimate
        from skcli.kernels.hamming.terms import hamming_terms
        from skcli.kernels.terms import masked_terms

        terms, exponent = super().terms(reference, settings)
        if settings.method != self.estimating_method:
            return terms, exponent
        dataset = against_reference(reference, reference.span(range(1)))
        prepared: Any = self.prepare(dataset, replace(settings, threads=1))
        if isinstance(prepared, Estimate):
            terms = partial(hamming_terms, weights=prepared.problem.weights)
        elif settings.method == "sample":
            masks = [
                ([p for p in range(self.k) if p not in hidden], weight)
                for hidden, weight in prepared.hidden_sets()
            ]
            terms = partial(masked_terms, window=self.k, masks=masks)
        return terms, exponent
