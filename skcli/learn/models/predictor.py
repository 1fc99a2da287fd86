"""The scores of new records under a fitted SVM."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from skcli.arrays import Floats
from skcli.engine.driver import run_tiles
from skcli.engine.gram import Gram, Values
from skcli.engine.options import make_settings
from skcli.engine.tiling import Tile
from skcli.errors import SkcliError, UsageError, counted, first_few, warn
from skcli.kernels.kmer.weighted_degree import WeightedDegree
from skcli.kernels.scoring import Expansion, Scorable, Scorer
from skcli.learn.models.fitted import Fitted, predicting_kernel
from skcli.learn.models.kmer_scorer import kmer_scorer
from skcli.learn.models.reference import against_reference
from skcli.records.alphabets import encode_with
from skcli.records.records import Records
from skcli.records.sequences import UNKNOWN, Sequences
from skcli.records.texts import Texts
from skcli.team import Team

# Symbols or nodes that one thread scores at a time: enough to hide the cost of a call.
_PART_SIZE = 1 << 18


@dataclass(frozen=True)
class Scores:
    #: Records × outputs, with the bias.
    values: Floats
    #: The records without features, which get the bias alone.
    empty: NDArray[np.bool_]


class Predictor:
    """Builds what it needs on first use, and keeps it for every later batch."""

    def __init__(self, fitted: Fitted, threads: int | None, memory: str | int | None) -> None:
        self.fitted, self.svm = fitted, fitted.svm
        self.kernel = predicting_kernel(fitted.kernel, fitted.exact)
        method = "auto" if fitted.exact else "sample"
        self.settings = make_settings(self.kernel, method, fitted.seed, threads, memory)
        self.team = Team(self.settings.threads)
        self.reference = self.encode(fitted.reference)

    def encode(self, records: Records) -> Any:
        """The records as the kernel takes them."""
        if self.fitted.alphabet is None:
            return records.data
        assert isinstance(records.data, Texts)
        return encode_with(self.fitted.alphabet, records.data.strings)

    @cached_property
    def scorer(self) -> Scorer | None:
        """None unless the score is a weighted sum of the record's own features."""
        if self.fitted.finish.degree != 1:
            return None
        if isinstance(self.kernel, Scorable):
            return self.kernel.scorer(self.reference, self.settings)
        return kmer_scorer(self.kernel, self.reference, self.settings)

    @cached_property
    def expansion(self) -> Expansion:
        assert self.scorer is not None
        coefficients = self.svm.coefficients
        if self.fitted.finish.normalize:
            coefficients = coefficients * self.factors(self.selves(self.reference, self.team))
        return self.scorer.expansion(coefficients)

    def factors(self, selves: Floats) -> Floats:
        """A column of what turns each record's sums into its score."""
        assert self.scorer is not None
        if self.fitted.finish.normalize:
            return np.divide(1, np.sqrt(selves), out=np.zeros(len(selves)), where=selves > 0)[
                :, None
            ]
        return np.ldexp(np.ones((len(selves), 1)), np.int64(2 * self.scorer.scale_exponent))

    @property
    def merges_support(self) -> bool:
        """Whether the kernel has a scorer of its own, which is quicker than any block."""
        return isinstance(self.kernel, Scorable) and self.scorer is not None

    def scores(self, data: Any, ids: list[str], team: Team) -> Scores:
        if self.merges_support:
            sums, selves = _by_parts(self.expansion.sums, data, team), self.selves(data, team)
            sums, empty = sums * self.factors(selves), selves <= 0
        else:
            sums, empty = self._through_blocks(data, ids)
        if not np.isfinite(sums).all():
            raise SkcliError("some scores overflow float64. Train with normalisation.")
        return Scores(sums + self.svm.biases, empty)

    def selves(self, data: Any, team: Team) -> Floats:
        """K(x, x), on the scorer's scale."""
        assert self.scorer is not None
        return _by_parts(self.scorer.self_similarities, data, team)

    @property
    def fixed_length(self) -> int | None:
        """The length that every record must have, if the kernel aligns them."""
        aligned = isinstance(self.kernel, WeightedDegree)
        return int(self.reference.sizes().max()) or None if aligned else None

    def check_lengths(self, data: Any, ids: list[str]) -> None:
        if (length := self.fixed_length) is not None:
            sizes = data.sizes()
            odd = [f"{ids[i]} ({sizes[i]:,})" for i in np.flatnonzero(sizes) if sizes[i] != length]
            if odd:
                raise SkcliError(
                    f"this {self.kernel.name} model takes records of {length:,} symbols, unlike "
                    f"{first_few(odd)}. For longer ones, use skcli scan --window {length}."
                )

    def _through_blocks(self, data: Any, ids: list[str]) -> tuple[Floats, NDArray[np.bool_]]:
        known, first = self.fitted.reference.ids, len(self.reference)
        dataset = against_reference(self.reference, data, known + ids)
        gram = Gram(self.kernel, dataset, self.settings, self.fitted.finish)
        parts: dict[tuple[int, int], Floats] = {}

        def reduce(tile: Tile, values: Values) -> None:
            coefficients = self.svm.coefficients[tile.columns.start : tile.columns.stop]
            parts[tile.rows.start - first, tile.columns.start] = values @ coefficients

        run_tiles(gram, reduce)
        sums = np.zeros((len(ids), len(self.svm.biases)))
        # In a fixed order, whichever thread finished first.
        for row, column in sorted(parts):
            sums[row : row + len(parts[row, column])] += parts[row, column]
        return sums, gram.self_similarities(dataset.rows) <= 0

    def check_explainable(self) -> None:
        if self.fitted.finish.degree != 1:
            cause = "with --degree above 1 a score is not a sum over positions"
        elif getattr(self.kernel, "unlabeled", None) is not None:
            cause = "part of a neighbourhood kernel's score belongs to other records"
        elif self.kernel.takes != "sequences" or self.scorer is None:
            cause = f"it takes substring and the k-mer kernels, not {self.kernel.name}"
        else:
            return
        raise UsageError(f"--explain cannot serve this model: {cause}.")

    def shares(self, sequences: Sequences) -> Floats:
        """Symbols × outputs. A record's rows and the bias add up to its scores."""
        self.check_explainable()
        # A k-mer scorer reads the whole reference on each call, so it shares out its own work.
        whole = None if self.merges_support else self.expansion.shares(sequences)
        shares = _by_parts(self.expansion.shares, sequences, self.team) if whole is None else whole
        factors = self.factors(self.selves(sequences, self.team))
        return shares * np.repeat(factors, sequences.sizes(), axis=0)


def runs(sizes: NDArray[np.integer], limit: int) -> Iterator[range]:
    """Consecutive records of about `limit` in size together, and at least one."""
    ends = np.cumsum(sizes + 1)
    start = 0
    while start < len(sizes):
        before = ends[start - 1] if start else 0
        stop = max(start + 1, int(np.searchsorted(ends, before + limit, side="right")))
        yield range(start, stop)
        start = stop


def _by_parts(work: Callable[[Any], Any], data: Any, team: Team) -> Floats:
    """The rows that `work` gives for runs of the records, which the threads share."""

    def part(records: range) -> Any:
        if len(records) == len(data):
            return data
        if isinstance(data, Sequences):
            return data.span(records)
        return data.take(np.arange(records.start, records.stop))

    parts = runs(data.sizes(), _PART_SIZE)
    return np.concatenate(team.map(lambda records: work(part(records)), parts))


@dataclass
class Oddities:
    """What is worth one warning at the end of a stream."""

    empty_ids: list[str] = field(default_factory=list)
    symbols: int = 0
    unknown: int = 0
    alphabet: str = ""

    def count_symbols(self, data: Any) -> None:
        if isinstance(data, Sequences):
            self.alphabet = data.alphabet.name
            self.symbols += len(data.symbols)
            self.unknown += int(np.count_nonzero(data.symbols == UNKNOWN))

    def warn(self) -> None:
        if self.unknown > 0.05 * self.symbols:
            warn(
                f"{self.unknown / self.symbols:.1%} of the letters are unknown in the model's "
                f"{self.alphabet} alphabet and match nothing."
            )
        if self.empty_ids:
            warn(
                f"the score is the bias alone for {counted(len(self.empty_ids), 'record')} with no "
                f"features (empty or too short): {first_few(self.empty_ids)}."
            )
