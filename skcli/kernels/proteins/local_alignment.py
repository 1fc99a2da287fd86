"""The local-alignment kernel, and its substitution matrices."""

from dataclasses import dataclass
from itertools import product
from typing import ClassVar

import numpy as np

from skcli.errors import InputError, UsageError
from skcli.files.attachment import Attachment
from skcli.kernels.base import Kernel, Prepared, Settings
from skcli.kernels.feature_counts import FeatureCounts
from skcli.kernels.parameters import parameter
from skcli.kernels.proteins.amino_acids import blosum62
from skcli.records.alphabets import LETTERS
from skcli.records.dataset import Dataset
from skcli.records.sequences import Sequences
from skcli.runtime.arrays import Floats
from skcli.runtime.extras import require

_NAMED = ("BLOSUM45", "BLOSUM50", "BLOSUM62", "BLOSUM80", "BLOSUM90", "PAM30", "PAM70", "PAM250")


@dataclass(frozen=True, kw_only=True)
class LocalAlignment(Kernel):
    """Sums over all local alignments of two proteins (Saigo et al. 2004).

    K is the sum of exp(beta × score), to which the empty alignment adds 1. A gap of n letters costs
    gap-open + (n - 1) × gap-extend. Letters outside the alphabet are dropped first.

    The values are ln(K) / beta, which nears the Smith-Waterman score as beta grows. That form is
    not positive semi-definite, which evaluate and train correct.
    """

    name = "local-alignment"
    takes = "sequences"
    methods: ClassVar[dict[str, str]] = {
        "dense": "A dynamic programme for each pair, several pairs to a vector."
    }
    example = "--beta 0.5 proteins.fasta"
    positive_semidefinite = False

    beta: float = parameter(
        "How far the best alignments outweigh the rest", default=0.5, minimum=1e-6, maximum=1000
    )
    gap_open: float = parameter(
        "The cost of a gap's first letter", default=11.0, minimum=0, maximum=10**9
    )
    gap_extend: float = parameter(
        "The cost of each further one", default=1.0, minimum=0, maximum=10**9
    )
    matrix: Attachment | str = parameter(
        f"{', '.join(_NAMED)}, or a file of scores in NCBI's layout",
        default="BLOSUM62",
        choices=_NAMED,
    )
    log: bool = parameter("Give K itself, not ln(K) / beta", default=True)

    def check(self) -> None:
        self._scores()

    def prepare(self, dataset: Dataset[Sequences], settings: Settings) -> Prepared:
        from skcli.kernels.proteins.alignment_sums import AlignmentSums

        (alphabet, scores), found = self._scores(), dataset.data.alphabet.name
        if found != alphabet:
            raise UsageError(
                f"the --matrix of {self.name} is for {alphabet}, but the records are read as "
                f"{found}. If that is wrong, set --alphabet {alphabet}."
            )
        gaps = np.array([self.gap_open, self.gap_extend])
        return AlignmentSums(dataset.data, scores, gaps, self.beta, self.log)

    def features(self, dataset: Dataset[Sequences], settings: Settings) -> FeatureCounts:
        raise UsageError(
            f"{self.name} has no explicit features, since it sums over the alignments of each "
            "pair. Use skcli kernel."
        )

    def _scores(self) -> tuple[str, Floats]:
        """The alphabet that the matrix is for, and the scores in the order of its codes."""
        letters = LETTERS["protein"]
        if self.matrix == "BLOSUM62":
            return "protein", blosum62(letters)
        if isinstance(self.matrix, str):
            library = require("Bio.Align.substitution_matrices", "formats", self.matrix)
            return "protein", np.array(library.load(self.matrix).select(letters), dtype=np.float64)
        from skcli.readers.substitution_matrix import read_scores

        scores = read_scores(self.matrix)
        # Of these, no code for an ambiguous base is one.
        alphabet = "protein" if any((one, one) in scores for one in "EFILPQ") else "dna"
        letters = LETTERS[alphabet]
        if missing := [one for one in letters if (one, one) not in scores]:
            raise InputError(self.matrix.name, f"has no scores for {', '.join(missing)}.")
        table = np.array([scores[pair] for pair in product(letters, letters)])
        return alphabet, table.reshape(len(letters), -1)
