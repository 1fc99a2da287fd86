"""The mismatch kernel with the estimator of Farhan, Tariq, Zaman, Shabbir and Khan (2017)."""

from dataclasses import dataclass, fields, replace
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar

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
    """The mismatch kernel, estimated only if that is much faster than the exact answer.

    The estimate counts the pairs of windows that agree outside a random sample of sets of hidden
    positions. It is unbiased, and one seed gives one matrix. Sampling a level stops early once its
    standard deviation is below epsilon × √delta. The matrix file says whether the values are exact,
    and if not, their estimated error.
    """

    name = "approx-mismatch"
    example = "-k 5 -m 1 proteins.fasta"
    methods: ClassVar[dict[str, str]] = HammingKernel.methods | {
        "sample": "Estimates the counts of sort from random sets of positions; not exact"
    }

    samples: int = parameter("Most position sets to draw at each level", default=300, minimum=1)
    epsilon: float = parameter("Tolerated error of a level's count of pairs", default=1.0, above=0)
    delta: float = parameter("Tolerated chance of a larger error", default=0.25, above=0, maximum=1)

    @property
    def learns_from_reference(self) -> bool:
        return True

    def exact_kernel(self) -> Mismatch:
        return Mismatch(**{field.name: getattr(self, field.name) for field in fields(Mismatch)})

    def prepare_pooled(self, dataset: Dataset[Sequences], settings: Settings) -> Prepared:
        from skcli.kernels.hamming import planner, sample

        problem, method = self.problem(dataset, settings), settings.method
        if method == "sample" or (
            method == "auto" and planner.sampling_pays(problem, self.samples)
        ):
            return sample.prepare(problem, self.samples, self.epsilon, self.delta)
        return planner.prepare_exact(problem)

    def terms(self, reference: Sequences, settings: Settings) -> "tuple[Terms, int]":
        from skcli.kernels.terms import masked_terms

        terms, exponent = super().terms(reference, settings)
        if settings.method == "sample":
            dataset = against_reference(reference, reference.span(range(1)))
            sampled: Any = self.prepare(dataset, replace(settings, threads=1))
            masks = [
                ([p for p in range(self.k) if p not in hidden], weight)
                for hidden, weight in sampled.hidden_sets()
            ]
            terms = partial(masked_terms, window=self.k, masks=masks)
        return terms, exponent
