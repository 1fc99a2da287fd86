"""The scorer of every kernel that is a `Similarity`."""

import threading
from fractions import Fraction
from functools import cached_property
from math import comb

import numpy as np

from skcli.kernels.base import Settings
from skcli.kernels.scoring import IMPORTANCE, Expansion, Operator, Scorer
from skcli.kernels.term_scorer import sliding_sums
from skcli.kernels.unit_costs import WeightTableCost
from skcli.kernels.weight_tables.letter_scores import OffsetTables, Shares, in_mode
from skcli.kernels.weight_tables.mutations import self_changes
from skcli.kernels.weight_tables.products import TableOperator
from skcli.kernels.weight_tables.similarity import USUAL_SYMBOLS, Similarity, window_starts
from skcli.kernels.weight_tables.table import Tables
from skcli.records.sequences import Sequences
from skcli.runtime.arrays import Floats
from skcli.runtime.partition import parts
from skcli.runtime.thread_pool import ThreadPool
from skcli_ext.weight_tables.pairs import MAX_CODES, Columns

# A table that takes longer than this to build must save more than that on a usual job.
_BRIEF_SECONDS = 0.01
# Past this length, a kernel's own methods compare a record with itself sooner than the search does.
_LONG_RECORD = 2048
_PART_SYMBOLS = 1 << 18


class TableScorer(Scorer):
    """`general` is the kernel's way without a table, if it has a better one than the search."""

    def __init__(
        self,
        similarity: Similarity,
        reference: Sequences,
        settings: Settings,
        general: Scorer | None = None,
    ) -> None:
        self.similarity, self.reference, self.general = similarity, reference, general
        self.tables, self.memory = Tables(similarity, reference.alphabet), settings.memory_left()
        self.window, self._threads = similarity.window, settings.threads
        self.scale_exponent = 0 if general is None else general.scale_exponent
        self.merges_support = self.merges(1)
        self._one_at_a_time = threading.Lock()

    def pays(self, tables: int) -> bool:
        """Whether to build so many. It follows from the model alone, so that scores repeat."""
        pairs = USUAL_SYMBOLS * self.similarity.strands * len(self.reference.symbols)
        saved = max(_BRIEF_SECONDS, WeightTableCost.PAIR * pairs)
        return self.tables.fit(1, self.memory) and tables * self.tables.build_seconds <= saved

    def merges(self, outputs: int) -> bool:
        return self.tables.fit(outputs, self.memory) and self.pays(outputs)

    def operator(self, normalize: bool) -> Operator | None:
        if not self.tables.fit(1, self.memory) or (self.scale_exponent and not normalize):
            return None
        records = self.reference
        spans = [records.span(span) for span in parts(records.sizes() + 1, _PART_SYMBOLS)]
        selves = np.concatenate(ThreadPool(self._threads).map(self.self_similarities, spans))
        return TableOperator(self.tables, records, selves, normalize, self.memory)

    def self_similarities(self, data: Sequences) -> Floats:
        sizes, selves = data.sizes(), np.zeros(len(data))
        if self.general is not None:
            long = (sizes > _LONG_RECORD) | (len(data.alphabet.symbols) > MAX_CODES)
            if long.any():
                selves[long] = self.general.self_similarities(data.take(np.flatnonzero(long)))
        else:
            long = self._sooner_by_table(sizes.astype(np.float64))
            for record in np.flatnonzero(long).tolist():
                one = data.span(range(record, record + 1))
                with self._one_at_a_time:
                    (selves[record],) = self.tables.totals(self.tables.build(one, np.ones(1)), one)
        selves[~long] = self.similarity.selves(data, np.flatnonzero(~long))
        return selves

    def _sooner_by_table(self, sizes: Floats) -> np.ndarray:
        if not self.tables.fit(2, self.memory):
            return np.zeros(len(sizes), bool)
        searching = WeightTableCost.PAIR * self.similarity.strands / 2 * sizes**2
        return (sizes > _LONG_RECORD) & (searching > self.tables.build_seconds)

    def sliding_cost(self, window: int, mostly_norms: bool) -> float:
        if not mostly_norms:
            return super().sliding_cost(window, mostly_norms)
        length, radix = self.similarity.window, self.tables.radix
        reach = range(len(self.similarity.by_distance))
        close = sum(comb(length, m) * (radix - 1) ** m for m in reach) / radix**length
        # Sliding takes the close pairs one by one, and separate windows count them in vectors.
        slower = self.similarity.is_centered or window > _LONG_RECORD
        return 3 + 40 * close + slower * window / 200

    def window_self_similarities(self, record: Sequences, window: int) -> Floats | None:
        if len(record.alphabet.symbols) > MAX_CODES:
            return None
        return self.similarity.sliding_selves(record, window)

    def self_changes(self, sequences: Sequences) -> Floats | None:
        return (
            self_changes(self.similarity, sequences) if sequences.alphabet.name == "dna" else None
        )

    def expansion(self, coefficients: Floats) -> Expansion:
        return TableExpansion(self, coefficients)


class TableExpansion(Expansion):
    def __init__(self, scorer: TableScorer, coefficients: Floats) -> None:
        self._scorer, self._similarity = scorer, scorer.similarity
        self._by_output = np.ascontiguousarray(coefficients.T)
        tables, reference, memory = scorer.tables, scorer.reference, scorer.memory * 3 // 4
        self._built: list[Floats] = []
        if scorer.merges(len(self._by_output)):
            self._built = [tables.build(reference, column) for column in self._by_output]
        memory -= sum(table.nbytes for table in self._built)
        window = scorer.similarity.window
        by_offset = window > 1 and 24 * tables.cells <= memory and scorer.pays(2 * window)
        self._offset_tables = OffsetTables(tables, reference, memory) if by_offset else None

    @cached_property
    def _general(self) -> Expansion | None:
        general = self._scorer.general
        return None if general is None else general.expansion(self._by_output.T)

    @cached_property
    def _columns(self) -> Columns:
        return self._similarity.columns(self._scorer.reference, USUAL_SYMBOLS)

    def sums(self, data: Sequences) -> Floats:
        if self._built:
            return np.stack([self._scorer.tables.totals(one, data) for one in self._built], axis=1)
        if self._general is not None:
            return self._general.sums(data)
        return self._similarity.block(data, self._columns) @ self._by_output.T

    def window_sums(self, record: Sequences, window: int) -> Floats | None:
        similarity = self._similarity
        if self._built:
            columns = [self._scorer.tables.look_up(table, record) for table in self._built]
        elif self._general is not None:
            return self._general.window_sums(record, window)
        else:
            given = *similarity.records(record), similarity.weights
            columns = [self._columns.values(*given, column) for column in self._by_output]
        count, span = max(0, len(record.symbols) - window + 1), window - similarity.window + 1
        if span < 1 or not count:
            return np.zeros((count, len(columns)))
        sums = similarity.center[-1] * sliding_sums(np.stack(columns, axis=1), span)[:count]
        excess = similarity.profile(span) - similarity.center[-1]
        if len(middle := np.flatnonzero(excess)):
            first, excess = middle[0], excess[middle[0] : middle[-1] + 1]
            for output, values in enumerate(columns):
                sums[:, output] += np.correlate(values[first:], excess)[:count]
        return sums

    def shares(self, sequences: Sequences) -> Floats | None:
        by_letter = sequences.alphabet.name == "dna" and self._offset_tables is not None
        if self._general is not None and not (by_letter and len(self._similarity.weights) > 1):
            return self._general.shares(sequences)
        outputs = range(len(self._by_output))
        columns = [self._letter_scores(sequences, output, IMPORTANCE) for output in outputs]
        return np.stack([column @ np.ones(4) for column in columns], axis=1)

    def letter_scores(self, sequences: Sequences, output: int, mode: int) -> Floats | None:
        if sequences.alphabet.name != "dna":
            return None
        return self._letter_scores(sequences, output, mode)

    def _letter_scores(self, sequences: Sequences, output: int, mode: int) -> Floats:
        similarity, coefficients = self._similarity, self._by_output[output]
        window, weights = similarity.window, similarity.by_distance
        # What any two windows count, however they differ, belongs to the whole window.
        least = weights[window] if len(weights) > window else Fraction(0)
        shares = Shares.of(tuple(weight - least for weight in weights), window, mode)
        if self._offset_tables is not None:
            credit = self._offset_tables.credit(sequences, output, coefficients, shares)
        else:
            given = *similarity.records(sequences), shares.array()
            credit = self._columns.credit(*given, coefficients)
        if least and mode <= 2 and len(credit):
            reference = self._scorer.reference
            theirs = np.diff(
                np.flatnonzero(window_starts(reference, window)).searchsorted(reference.offsets)
            )
            each = float(least) * similarity.strands * (theirs @ coefficients) / window
            covering = np.convolve(window_starts(sequences, window), np.ones(window))
            credit += each * covering[: len(credit), None]
        return in_mode(credit, sequences, mode)
