"""Scorers of gkm-svm. They give R, which the caller always normalises."""

from functools import cached_property

import numpy as np

from skcli.kernels.base import Settings
from skcli.kernels.gkm_svm.matrix import rbf
from skcli.kernels.scoring import IMPORTANCE, Expansion, Operator, Scorer, inverse_norms
from skcli.kernels.weight_tables.letter_scores import Shares, in_mode
from skcli.kernels.weight_tables.scorer import TableScorer
from skcli.kernels.weight_tables.similarity import USUAL_SYMBOLS, Similarity
from skcli.records.sequences import Sequences
from skcli.runtime.arrays import Floats
from skcli_ext.weight_tables.pairs import Columns


class LinearScorer(TableScorer):
    def operator(self, normalize: bool) -> Operator | None:
        return super().operator(True)


class RbfScorer(Scorer):
    """No table can hold such a model, so blocks give its scores, and this only explains them."""

    merges_support = False

    def __init__(
        self, similarity: Similarity, gamma: float, reference: Sequences, settings: Settings
    ) -> None:
        self.similarity, self.gamma, self.reference = similarity, gamma, reference
        self.window, self._linear = similarity.window, TableScorer(similarity, reference, settings)

    def self_similarities(self, data: Sequences) -> Floats:
        return self._linear.self_similarities(data)

    def expansion(self, coefficients: Floats) -> Expansion:
        return _RbfExpansion(self, coefficients)


class _RbfExpansion(Expansion):
    """Each record is explained as by a linear model, whose coefficients are scaled for it."""

    def __init__(self, scorer: RbfScorer, coefficients: Floats) -> None:
        self._scorer, self._coefficients = scorer, coefficients

    @cached_property
    def _support(self) -> tuple[Columns, Floats]:
        scorer = self._scorer
        norms = inverse_norms(scorer.self_similarities(scorer.reference))
        return scorer.similarity.columns(scorer.reference, USUAL_SYMBOLS), norms

    def _gains(self, record: Sequences) -> Floats:
        """For each support vector: how far the RBF rises from K = 0 to its K, over K."""
        scorer, (columns, norms) = self._scorer, self._support
        cosines = scorer.similarity.block(record, columns)[0] * norms
        cosines *= inverse_norms(scorer.self_similarities(record))
        rise = rbf(cosines, scorer.gamma) * -np.expm1(-scorer.gamma * cosines)
        return np.divide(rise, cosines, out=np.zeros(len(rise)), where=cosines > 0)

    def sums(self, data: Sequences) -> Floats:
        """Without exp(-gamma) times the sum of the coefficients, which training makes 0."""
        shares = self.shares(data)
        return np.array([part.sum(axis=0) for part in np.split(shares, data.offsets[1:-1])])

    def shares(self, sequences: Sequences) -> Floats:
        outputs = range(self._coefficients.shape[1])
        columns = [self.letter_scores(sequences, output, IMPORTANCE) for output in outputs]
        return np.stack([column.sum(axis=1) for column in columns], axis=1)

    def letter_scores(self, sequences: Sequences, output: int, mode: int) -> Floats:
        similarity, (columns, _) = self._scorer.similarity, self._support
        shares = Shares.of(similarity.by_distance, similarity.window, mode).array()
        credit = [np.zeros((0, 4))]
        for index in range(len(sequences)):
            record = sequences.span(range(index, index + 1))
            coefficients = self._coefficients[:, output] * self._gains(record)
            credit.append(columns.credit(*similarity.records(record), shares, coefficients))
        return in_mode(np.concatenate(credit), sequences, mode)
