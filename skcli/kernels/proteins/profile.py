"""The profile kernel."""

from dataclasses import dataclass
from typing import ClassVar

from skcli.kernels.base import Kernel, Prepared, Settings
from skcli.kernels.feature_counts import FeatureCounts
from skcli.kernels.parameters import parameter
from skcli.records.dataset import Dataset
from skcli.records.profiles import Profiles


@dataclass(frozen=True, kw_only=True)
class Profile(Kernel):
    """Counts the k-mers that a protein's profile makes likely (Kuang et al. 2005).

    Its inputs are PSI-BLAST's ASCII PSSMs, which skcli homologs --profiles also writes. A letter
    costs -ln(0.8 p + 0.2 b), where p is its frequency at that position and b its background. Each
    run of k positions adds 1 to every k-mer that costs at most sigma there.
    """

    name = "profile"
    takes = "profiles"
    methods: ClassVar[dict[str, str]] = {
        "trie": "Depth first through the k-mers, with the windows that can afford each."
    }
    example = "-k 5 --sigma 7.5 profiles/"

    k: int = parameter("k-mer length", default=5, minimum=1, maximum=64)
    sigma: float = parameter("The most that a k-mer may cost", default=7.5, above=0)

    def prepare(self, dataset: Dataset[Profiles], settings: Settings) -> Prepared:
        from skcli.kernels.proteins.profile_trie import ProfileGram

        prepared = ProfileGram(dataset.data, self.k, self.sigma)
        prepared.keep_leaves(settings)
        return prepared

    def features(self, dataset: Dataset[Profiles], settings: Settings) -> FeatureCounts:
        from skcli.kernels.proteins.profile_trie import ProfileGram

        return ProfileGram(dataset.data, self.k, self.sigma).features(settings)
