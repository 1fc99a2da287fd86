"""The kernel types of LS-GKM (Ghandi et al. 2014; Lee 2016)."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar, NamedTuple, NoReturn

from skcli.errors import UsageError
from skcli.kernels.base import Kernel, Prepared, Settings
from skcli.kernels.hamming.kernel import HammingKernel
from skcli.kernels.hamming.weights import MAX_WINDOW
from skcli.kernels.parameters import parameter
from skcli.kernels.scoring import Scorer
from skcli.records.dataset import Dataset
from skcli.records.sequences import Alphabet, Sequences

if TYPE_CHECKING:
    from skcli.kernels.weight_tables.similarity import Similarity


class KernelType(NamedTuple):
    #: As LS-GKM's model files spell it.
    name: str
    weighting: str
    centered: bool = False
    rbf: bool = False


TYPES = (
    KernelType("gkm_cnt", "counts"),
    KernelType("gkm_estfull", "full"),
    KernelType("gkm_esttrunc", "truncated"),
    KernelType("gkmrbf", "truncated", rbf=True),
    KernelType("wgkm", "truncated", centered=True),
    KernelType("wgkmrbf", "truncated", centered=True, rbf=True),
    KernelType("gkm_cnt_rbf", "counts", rbf=True),
)


@dataclass(frozen=True, kw_only=True)
class GkmSvm(Kernel):
    """The gapped k-mer kernels of LS-GKM, for DNA, with its defaults.

    A pair of windows of length g, on either strand, counts by its Hamming distance, up to d.
    --type 0 counts their shared gapped k-mers. Types 1 and 2 compare estimated g-mer counts, with
    the full and the truncated filter. Type 4 is 2 with more weight near a record's middle. Types
    3, 5 and 6 are exp(gamma (K - 1)) of types 2, 4 and 0. K is always normalised.
    """

    name = "gkm-svm"
    takes = "sequences"
    example = "--type 2 sites.fasta"
    always_normalized: ClassVar[bool] = True
    methods: ClassVar[dict[str, str]] = {
        name: line for name, line in HammingKernel.methods.items() if name != "dense"
    }

    type: int = parameter("LS-GKM's -t", default=2, minimum=0, maximum=len(TYPES) - 1)
    g: int = parameter("Length of a window", default=11, minimum=1, maximum=MAX_WINDOW)
    k: int = parameter("Symbols that must agree", default=7, minimum=1, maximum=MAX_WINDOW)
    d: int = parameter("Most mismatches in a pair of windows that counts", default=3, minimum=0)
    gamma: float = parameter("Gamma of types 3, 5 and 6", default=1.0, above=0, maximum=700)
    center_weight: int = parameter(
        "Weight of the middle window in types 4 and 5", default=50, minimum=1, maximum=65_535
    )
    half_life: float = parameter(
        "Distance at which that weight has halved", default=50.0, above=0, maximum=100_000
    )
    single_strand: bool = parameter("Leave out the reverse complement", default=False)

    @property
    def kernel_type(self) -> KernelType:
        return TYPES[self.type]

    def check(self) -> None:
        if self.k > self.g:
            raise UsageError(
                f"-k {self.k} is more than -g {self.g}: a k-mer must fit in its window."
            )
        if self.d >= self.g:
            raise UsageError(
                f"-d {self.d} must be less than -g {self.g}: a close pair agrees somewhere."
            )

    def check_method(self, method: str) -> None:
        super().check_method(method)
        if self.kernel_type.centered and method not in ("auto", "scan"):
            raise UsageError(
                f"--method {method} cannot weigh windows by their place, as --type {self.type} "
                "does. Use auto or scan."
            )

    def features(self, dataset: Dataset[Sequences], settings: Settings) -> NoReturn:
        raise UsageError(
            "gkm-svm has no explicit features, since -d cuts its weights off. Use --algo gkm for "
            "gapped k-mer counts, or skcli export MODEL --to kmers for a model's weights."
        )

    def contig_spacer(self) -> int:
        if self.kernel_type.centered:
            raise UsageError(
                f"--type {self.type} weighs windows by their place in one sequence, so it cannot "
                "take --per-file. Use --type 2."
            )
        return 1

    # The rest is imported on use: listing the kernels should not load it.

    def similarity(self, alphabet: Alphabet) -> "Similarity":
        from skcli.kernels.gkm_svm.weights import center_weights, distance_weights
        from skcli.kernels.weight_tables.similarity import Similarity

        if alphabet.name != "dna":
            raise UsageError(
                f"gkm-svm needs DNA, but the alphabet is {alphabet.name}. If these records are "
                "DNA, use --alphabet dna. If not, use --algo gkm."
            )
        weights = distance_weights(self.kernel_type.weighting, self.g, self.k, self.d)
        center = center_weights(
            self.center_weight if self.kernel_type.centered else 1, self.half_life
        )
        return Similarity(self.g, weights, not self.single_strand, center)

    def prepare(self, dataset: Dataset[Sequences], settings: Settings) -> Prepared:
        from skcli.kernels.gkm_svm.matrix import GkmMatrix

        gamma = self.gamma if self.kernel_type.rbf else None
        return GkmMatrix(self.similarity(dataset.data.alphabet), gamma, dataset, settings)

    def scorer(self, reference: Sequences, settings: Settings) -> Scorer:
        from skcli.kernels.gkm_svm.scorers import LinearScorer, RbfScorer

        similarity = self.similarity(reference.alphabet)
        if self.kernel_type.rbf:
            return RbfScorer(similarity, self.gamma, reference, settings)
        return LinearScorer(similarity, reference, settings)
