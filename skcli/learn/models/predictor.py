"""The scores of new records under a fitted SVM."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from skcli.engine.computation import Computation
from skcli.engine.driver import run_plan
from skcli.engine.gram import Values
from skcli.engine.options import make_settings
from skcli.engine.tiling import Tile
from skcli.errors import SkcliError, UsageError, counted, first_few, warn
from skcli.kernels.contigs import contigs_apart
from skcli.kernels.scoring import MUTATION, Expansion, Scorer, inverse_norms
from skcli.learn.models.fitted import Fitted, predicting_kernel
from skcli.records.alphabets import encode_with
from skcli.records.dataset import against_reference
from skcli.records.records import Records
from skcli.records.sequences import UNKNOWN, Sequences
from skcli.records.texts import Texts
from skcli.runtime.arrays import Floats, Int64s
from skcli.runtime.partition import parts
from skcli.runtime.thread_pool import ThreadPool

# Symbols or nodes that one thread scores at a time: enough to hide the cost of a call.
_PART_SIZE = 1 << 18
# Windows scored alone are copied out, this many or this many symbols at a time.
_WINDOWS_A_BATCH, _SYMBOLS_A_BATCH = 1 << 14, 1 << 21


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
        method = "auto" if fitted.exact else self.kernel.estimating_method
        settings = make_settings(self.kernel, method, fitted.seed, threads, memory)
        self.settings = replace(settings, estimate_fit=fitted.estimate_fit)
        self.thread_pool = ThreadPool(self.settings.threads)
        self.normalizes = fitted.finish.normalize or self.kernel.always_normalized
        self.reference = self.encode(fitted.reference)
        self.fixed_length = self.kernel.fixed_length(self.reference)

    def encode(self, records: Records) -> Any:
        """The records as the kernel takes them."""
        if self.fitted.alphabet is None:
            return records.data
        records = contigs_apart(self.kernel, records, self.fitted.alphabet.name)
        assert isinstance(records.data, Texts)
        return encode_with(self.fitted.alphabet, records.data.strings)

    @cached_property
    def scorer(self) -> Scorer | None:
        """None unless the score is a weighted sum of the record's own features."""
        if self.fitted.finish.degree != 1:
            return None
        return self.kernel.scorer(self.reference, self.settings)

    @cached_property
    def expansion(self) -> Expansion:
        assert self.scorer is not None
        coefficients = self.svm.coefficients
        if self.normalizes:
            coefficients = coefficients * self.factors(
                self.selves(self.reference, self.thread_pool)
            )
        return self.scorer.expansion(coefficients)

    def factors(self, selves: Floats) -> Floats:
        """A column of what turns each record's sums into its score."""
        assert self.scorer is not None
        if self.normalizes:
            return inverse_norms(selves)[:, None]
        return np.ldexp(np.ones((len(selves), 1)), np.int64(2 * self.scorer.scale_exponent))

    @cached_property
    def merges_support(self) -> bool:
        """Whether the kernel has a scorer of its own, which is quicker than any block."""
        return self.scorer is not None and self.scorer.merges(len(self.svm.biases))

    @property
    def kmer_length(self) -> int | None:
        """The length of the kernel's windows, if it weighs pairs of them by their distance."""
        return None if self.scorer is None else self.scorer.window

    @property
    def has_letter_scores(self) -> bool:
        return self.kmer_length is not None and self.reference.alphabet.name == "dna"

    def thread_pools(self) -> tuple[ThreadPool, ThreadPool]:
        """The threads across batches, and those within one. Blocks share out their own work."""
        if not self.merges_support:
            return ThreadPool(), self.thread_pool
        # Built now, or each thread would build its own.
        _ = self.expansion
        return self.thread_pool, ThreadPool()

    def scores(self, data: Any, ids: list[str], thread_pool: ThreadPool) -> Scores:
        if self.merges_support:
            sums, selves = (
                _by_parts(self.expansion.sums, data, thread_pool),
                self.selves(data, thread_pool),
            )
            sums, empty = sums * self.factors(selves), selves <= 0
        else:
            sums, empty = self._through_blocks(data, ids)
        if not np.isfinite(sums).all():
            raise SkcliError("some scores overflow float64. Train with normalisation.")
        return Scores(sums + self.svm.biases, empty)

    def selves(self, data: Any, thread_pool: ThreadPool) -> Floats:
        """K(x, x), on the scorer's scale."""
        assert self.scorer is not None
        return _by_parts(self.scorer.self_similarities, data, thread_pool)

    def window_scores(
        self, text: Sequences, starts: Int64s, window: int, thread_pool: ThreadPool
    ) -> Floats:
        """The scores of these stretches of one record, each as if it were a record itself."""
        scorer, sums = self.scorer, None
        if scorer is not None:
            cost = scorer.sliding_cost(window, self.normalizes and self.merges_support)
            if len(starts) * window >= cost * len(text.symbols):
                sums = self.expansion.window_sums(text, window)
        if scorer is None or sums is None:
            batches = _copied_out(text, starts, window)
            return np.concatenate(
                [self.scores(one, [""] * len(one), thread_pool).values for one in batches]
            )
        if not self.normalizes:
            selves = np.ones(len(starts))
        elif (every := scorer.window_self_similarities(text, window)) is not None:
            selves = every[starts]
        else:
            batches = _copied_out(text, starts, window)
            selves = np.concatenate([self.selves(one, thread_pool) for one in batches])
        return sums[starts] * self.factors(selves) + self.svm.biases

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
        plan = Computation(self.kernel, dataset, self.settings, self.fitted.finish).plan()
        products: dict[tuple[int, int], Floats] = {}

        def reduce(tile: Tile, values: Values) -> None:
            coefficients = self.svm.coefficients[tile.columns.start : tile.columns.stop]
            products[tile.rows.start - first, tile.columns.start] = values @ coefficients

        run_plan(plan, reduce)
        sums = np.zeros((len(ids), len(self.svm.biases)))
        # In a fixed order, whichever thread finished first.
        for row, column in sorted(products):
            sums[row : row + len(products[row, column])] += products[row, column]
        return sums, plan.gram.self_similarities(dataset.rows) <= 0

    def check_explainable(self) -> None:
        if self.fitted.finish.degree != 1:
            cause = "with --degree above 1 a score is not a sum over positions"
        elif self.kernel.has_neighbors:
            cause = "part of a neighbourhood kernel's score belongs to other records"
        elif self.kernel.takes != "sequences" or self.scorer is None:
            cause = f"it takes substring and the k-mer kernels, not {self.kernel.name}"
        else:
            return
        raise UsageError(f"--explain cannot serve this model: {cause}.")

    def shares(self, sequences: Sequences) -> Floats:
        """Symbols × outputs. A record's rows and the bias add up to its scores."""
        self.check_explainable()
        # Without a merged support, each call reads all of it, and shares out its own work.
        if not self.merges_support:
            shares = self.expansion.shares(sequences)
            assert shares is not None
        else:
            shares = _by_parts(self.expansion.shares, sequences, self.thread_pool)
        return self._scaled(shares, sequences)

    def letter_scores(self, sequences: Sequences, output: int, mode: int) -> Floats:
        """Symbols × 4, in a mode of gkmexplain. Only if it `has_letter_scores`."""
        work = partial(self.expansion.letter_scores, output=output, mode=mode)
        share = len(sequences.symbols) // self.thread_pool.size + 1
        found = _by_parts(
            work, sequences, self.thread_pool, min(share + len(sequences), _PART_SIZE)
        )
        return self._scaled(found, sequences)

    def mutation_effects(self, sequences: Sequences, output: int) -> Floats | None:
        """Symbols × 4, for known bases; None if each mutant must be scored by itself."""
        if self.scorer is None or self.scorer.self_changes(sequences.span(range(0))) is None:
            return None
        scorer, expansion = self.scorer, self.expansion

        def effects(part: Sequences) -> Floats:
            gains, sizes = expansion.letter_scores(part, output, MUTATION), part.sizes()
            selves = np.repeat(scorer.self_similarities(part), sizes)
            sums = np.repeat(expansion.sums(part)[:, [output]], sizes, axis=0)
            changes = scorer.self_changes(part)
            assert gains is not None and changes is not None
            after = self.factors((selves[:, None] + changes).ravel()).reshape(-1, 4)
            return (sums + gains) * after - sums * self.factors(selves)

        return _by_parts(effects, sequences, self.thread_pool, _PART_SIZE // 4)

    def _scaled(self, shares: Floats, sequences: Sequences) -> Floats:
        factors = self.factors(self.selves(sequences, self.thread_pool))
        shares *= np.repeat(factors, sequences.sizes(), axis=0)
        return shares


def _copied_out(text: Sequences, starts: Int64s, window: int) -> Iterator[Sequences]:
    every = np.lib.stride_tricks.sliding_window_view(text.symbols, window)
    size = max(1, min(_WINDOWS_A_BATCH, _SYMBOLS_A_BATCH // window))
    for first in range(0, len(starts), size):
        rows = every[starts[first : first + size]]
        yield Sequences(rows.ravel(), window * np.arange(len(rows) + 1), text.alphabet)


def _by_parts(
    work: Callable[[Any], Any], data: Any, thread_pool: ThreadPool, size: int = 0
) -> Floats:
    """The rows that `work` gives for runs of the records, which the threads share."""

    def part(records: range) -> Any:
        if len(records) == len(data):
            return data
        if isinstance(data, Sequences):
            return data.span(records)
        return data.take(np.arange(records.start, records.stop))

    runs = parts(data.sizes() + 1, size or _PART_SIZE)
    return np.concatenate(thread_pool.map(lambda records: work(part(records)), runs))


@dataclass
class InputWarnings:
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
