"""What variants do to a model's score."""

import os
from collections.abc import Iterator
from dataclasses import dataclass, fields
from itertools import chain, zip_longest
from typing import Any

import numpy as np

from skcli.errors import InputError, UsageError, counted, quoted, warn
from skcli.files.output import StrPath
from skcli.files.source import Source
from skcli.genomics.alleles import AlleleReader, Alleles
from skcli.learn.models.columns import column_of
from skcli.learn.models.kmer_weights import kmer_sums
from skcli.learn.models.model import Model, load_model
from skcli.learn.models.predictor import InputWarnings
from skcli.learn.models.scanning import Sliding
from skcli.readers.format import ReadOptions
from skcli.readers.genome import open_genome
from skcli.readers.inputs import as_records, stream_records
from skcli.records.alphabets import encode_with, letter_codes
from skcli.records.origins import Origin, Skipped, warn_of_skipped
from skcli.records.sequences import Sequences
from skcli.records.texts import Texts
from skcli.runtime.arrays import Floats, offsets_of
from skcli.runtime.extras import require

_CODES = letter_codes("dna").astype(np.int8).tobytes()
_PAIRS_A_BATCH, _SYMBOLS_A_BATCH = 1 << 13, 1 << 21


@dataclass(frozen=True)
class VariantEffects:
    """A row for each alternative allele. NaN stands where there is no score."""

    ids: list[str]
    #: These four are None for paired sequences. `pos` counts from 1.
    chrom: list[str] | None
    pos: list[int] | None
    ref: list[str] | None
    alt: list[str] | None
    ref_score: Floats
    alt_score: Floats
    delta: Floats
    delta_svm: Floats

    def __len__(self) -> int:
        return len(self.ids)

    def __repr__(self) -> str:
        return f"<skcli variant effects: {counted(len(self), 'allele')}>"

    def to_frame(self) -> Any:
        """A pandas DataFrame with the columns of `skcli variants`."""
        columns = {"id" if name == "ids" else name: one for name, one in vars(self).items()}
        pandas = require("pandas", "frames", "to_frame")
        return pandas.DataFrame({name: one for name, one in columns.items() if one is not None})


class VariantScorer:
    """One of a model's scores, for pairs of sequences."""

    def __init__(self, model: Model, label: str | None) -> None:
        self._model, self._predictor = model, model.predictor
        kernel, alphabet = self._predictor.kernel, model.fitted.alphabet
        if alphabet is None or kernel.takes != "sequences":
            raise UsageError(
                f"variants needs a model of sequences, but {kernel.name} takes {kernel.takes}."
            )
        if kernel.has_neighbors:
            raise UsageError("variants cannot use --neighbors, which lists none for an allele.")
        if label is None and len(model.classes) > 2:
            raise UsageError(
                "this model has a score for each class. Choose one with --class: "
                f"{', '.join(model.classes)}."
            )
        self._alphabet, self._warnings = alphabet, InputWarnings()
        self._column, self._sign = column_of(model.fitted.svm, label)
        if self._predictor.kmer_length is None:
            warn(f"no delta_svm: this {kernel.name} model has no weights for k-mers of one length.")

    def window(self, given: int | None) -> int:
        """By default, the median length of the support vectors."""
        fixed = self._predictor.fixed_length
        if given is None:
            return fixed or max(1, int(np.median(self._predictor.reference.sizes())))
        Sliding(given)
        if fixed not in (None, given):
            raise UsageError(f"this model needs --window {fixed}, the length of its records.")
        if given < (length := self._predictor.kmer_length or 1):
            raise UsageError(f"--window must be at least {length}, the model's k-mer length.")
        return given

    def of_calls(
        self, calls: StrPath, genome: StrPath, window: int | None, skip_bad: bool
    ) -> Iterator[VariantEffects]:
        if self._alphabet.name != "dna":
            raise UsageError(
                f"a VCF needs a model of DNA, not of {self._alphabet.name}. For other sequences, "
                "give pairs with --alt."
            )
        window, count = self.window(window), 0
        flank = max(window // 2 + 1, self._predictor.kmer_length or 0)
        with Source(calls, skip_bad) as source, open_genome(genome) as opened:
            for batch in AlleleReader(source, opened, flank).batches(
                self._predictor.thread_pool.size
            ):
                count += len(batch.rows)
                yield self._of_alleles(batch, window, flank)
            if source.skipped and not count:
                first = source.skipped[0]
                raise source.error(f"{first.cause} --skip-bad left no variant.", first.line)
            skipped = tuple(Skipped(one.line, one.cause) for one in source.skipped)
            warn_of_skipped(Origin(source.name, source.sha256(), count, "vcf", (), skipped), 1000)
            if not count:
                warn(f"{source.name} has no variants.")
        self._warnings.warn()

    def _of_alleles(self, batch: Alleles, window: int, flank: int) -> VariantEffects:
        ids, chrom, pos, ref, alt = (list(column) for column in zip(*batch.rows, strict=True))
        values = np.full((4, len(ids)), np.nan)
        if batch.refs:
            rows = np.delete(np.arange(len(ids)), batch.unspelt)
            texts = batch.refs + batch.alts
            codes = np.frombuffer("".join(texts).encode().translate(_CODES), np.int8)
            offsets = offsets_of(list(map(len, texts)))
            # Each allele is in the middle of its window: a substitution at index window // 2.
            starts = offsets[:-1] + (np.diff(offsets) - window) // 2
            symbols = np.lib.stride_tricks.sliding_window_view(codes, window)[starts]
            edges = window * np.arange(len(texts) + 1)
            windows = Sequences(symbols.astype(np.int32).ravel(), edges, self._alphabet)
            near = None
            if length := self._predictor.kmer_length:
                cut = flank - length + 1
                kept, edges = _inner(offsets, cut)
                near = Sequences(codes[kept].astype(np.int32), edges, self._alphabet)
            named = [ids[row] for row in rows] if batch.unspelt else ids
            values[:, rows] = self._compared(named, windows, near)
        return VariantEffects(ids, chrom, pos, ref, alt, *values)

    def of_pairs(self, refs: Any, alts: Any) -> Iterator[VariantEffects]:
        """Each is a file, what `skcli.read` returns, or a list."""
        names = [
            os.fspath(side) if isinstance(side, str | os.PathLike) else what
            for side, what in ((refs, "the reference"), (alts, "--alt"))
        ]
        batch, size = list[tuple[str, str, str]](), 0
        for number, (ref, alt) in enumerate(zip_longest(self._texts(refs), self._texts(alts)), 1):
            if ref is None or alt is None or ref[0] != alt[0]:
                here, there = ("missing" if one is None else quoted(one[0]) for one in (alt, ref))
                raise InputError(
                    names[1],
                    f"record {number:,} is {here}, but in {names[0]} it is {there}. Both must "
                    "have the same ids in the same order.",
                )
            batch.append((ref[0], ref[1], alt[1]))
            size += len(ref[1]) + len(alt[1])
            if len(batch) == _PAIRS_A_BATCH or size >= _SYMBOLS_A_BATCH:
                yield self._of_texts(batch)
                batch, size = [], 0
        if batch:
            yield self._of_texts(batch)
        self._warnings.warn()

    def _texts(self, side: Any) -> Iterator[tuple[str, str]]:
        fitted = self._model.fitted
        if isinstance(side, str | os.PathLike):
            batches = stream_records([side], fitted.reading(ReadOptions()))
        else:
            batches = iter([as_records(side, "sequences")])
        for records in batches:
            fitted.check_codebook(records.origins)
            assert isinstance(records.data, Texts)
            yield from zip(records.ids, records.data.strings, strict=True)

    def _of_texts(self, batch: list[tuple[str, str, str]]) -> VariantEffects:
        ids, refs, alts = (list(column) for column in zip(*batch, strict=True))
        both = encode_with(self._alphabet, refs + alts)
        self._predictor.check_lengths(both, ids + ids)
        values = self._compared(ids, both, both if self._predictor.kmer_length else None)
        return VariantEffects(ids, None, None, None, None, *values)

    def _compared(self, ids: list[str], both: Sequences, near: Sequences | None) -> Floats:
        """The four scores × pairs. Both sets hold the references, then the alternatives."""
        predictor, count = self._predictor, len(ids)
        scores = predictor.scores(both, ids + ids, predictor.thread_pool)
        self._warnings.count_symbols(both)
        empty = scores.empty[:count] | scores.empty[count:]
        self._warnings.empty_ids += [ids[at] for at in np.flatnonzero(empty)]
        ref, alt = self._sign * scores.values[:, self._column].reshape(2, count)
        delta_svm = np.full(count, np.nan)
        if near is not None:
            sums = self._sign * kmer_sums(predictor, near)[:, self._column]
            delta_svm = sums[count:] - sums[:count]
        return np.stack([ref, alt, alt - ref, delta_svm])


def _inner(offsets: Any, cut: int) -> tuple[Any, Any]:
    """The positions of each record but `cut` at either end, and their offsets."""
    edges = offsets - 2 * cut * np.arange(len(offsets))
    shifts = np.repeat(offsets[:-1] + cut - edges[:-1], np.diff(edges))
    return shifts + np.arange(edges[-1]), edges


def check_choice(genome: Any, alt: Any, window: int | None, skip_bad: bool) -> None:
    if (genome is None) == (alt is None):
        raise UsageError("give --genome with a VCF, or --alt with the reference sequences.")
    if alt is not None and window is not None:
        raise UsageError("--window is for a VCF. Paired sequences are scored whole.")
    if alt is not None and skip_bad:
        raise UsageError("--skip-bad is for a VCF. Leaving out a sequence would break the pairs.")


def variants(
    model: Model | StrPath,
    calls: Any,
    *,
    genome: StrPath | None = None,
    alt: Any = None,
    window: int | None = None,
    label: Any = None,
    skip_bad: bool = False,
) -> VariantEffects:
    """The scores of `skcli variants`. `label` is its --class.

    `calls` is a VCF or BCF file, with `genome`. Or it is the reference sequences, with `alt`:
    files, lists or what `read` returns.
    """
    check_choice(genome, alt, window, skip_bad)
    loaded = model if isinstance(model, Model) else load_model(model)
    scorer = VariantScorer(loaded, None if label is None else str(label))
    if genome is None:
        parts = list(scorer.of_pairs(calls, alt))
    elif isinstance(calls, str | os.PathLike):
        parts = list(scorer.of_calls(calls, genome, window, skip_bad))
    else:
        raise UsageError("with a genome, the variants must be the name of a VCF or BCF file.")
    names = [one.name for one in fields(VariantEffects)]
    columns: dict[str, Any] = dict.fromkeys(names)
    for name in names[: 1 if genome is None else 5]:
        columns[name] = list(chain.from_iterable(getattr(part, name) for part in parts))
    for name in names[5:]:
        columns[name] = np.concatenate([np.zeros(0), *(getattr(part, name) for part in parts)])
    return VariantEffects(**columns)
