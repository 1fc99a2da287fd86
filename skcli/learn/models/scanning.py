"""Scores of sliding windows along sequences that arrive in pieces."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from numbers import Integral

import numpy as np

from skcli.errors import UsageError, counted, first_few, warn
from skcli.files.source import Location, Source
from skcli.learn.models.fitted import Fitted
from skcli.learn.models.predictor import InputWarnings, Predictor
from skcli.readers.detection import choose_format
from skcli.readers.format import ReadOptions
from skcli.readers.inputs import check_request, finish_stream, stream_source
from skcli.readers.sequences.entries import Entry
from skcli.readers.sequences.fasta import fasta_pieces
from skcli.readers.sequences.letters import TEXT_ALPHABETS
from skcli.records.alphabets import LETTERS, encode_with, residues
from skcli.records.origins import Origin
from skcli.records.records import Records
from skcli.records.sequences import Alphabet, Sequences
from skcli.records.texts import Texts
from skcli.runtime.arrays import Floats, Int32s, Int64s

MAX_WINDOW = 10_000_000
CHUNK_CHARACTERS = 1 << 17

#: (True, id) opens a record, and (False, text) adds to it.
Piece = tuple[bool, str]


@dataclass(frozen=True)
class Sliding:
    window: int
    step: int = 1

    def __post_init__(self) -> None:
        for flag, value, most in [("window", self.window, MAX_WINDOW), ("step", self.step, 2**31)]:
            if not isinstance(value, Integral) or not 1 <= value <= most:
                raise UsageError(
                    f"--{flag} must be a whole number from 1 to {most:,}, not {value}."
                )


@dataclass(frozen=True)
class Track:
    """Windows of one record, which is counted from 0 as their starts are."""

    record: int
    id: str
    starts: Int64s
    scores: Floats


@dataclass
class _Chunk:
    """Stretches of records laid end to end, and the windows wanted in them."""

    alphabet: Alphabet
    stretches: list[Int32s] = field(default_factory=list)
    #: For each stretch: its record and id, its windows' starts in the record and in the chunk.
    windows: list[tuple[int, str, Int64s, Int64s]] = field(default_factory=list)
    size: int = 0


def file_pieces(
    locations: Sequence[Location],
    options: ReadOptions,
    fitted: Fitted | None = None,
    origins: list[Origin] | None = None,
) -> Iterator[Piece]:
    """FASTA comes line by line, so no record is whole in memory unless it may be left out."""
    check_request(locations, options)
    count = 0

    def checked(batches: Iterable[Records]) -> Iterator[Records]:
        for batch in batches:
            if fitted is not None:
                fitted.check_codebook(batch.origins)
            yield batch

    for location in locations:
        with Source(location, options.skip_bad) as source:
            chosen, kept = choose_format(source, options), 0
            if chosen.name == "fasta" and not options.skip_bad:
                lines = fasta_pieces(source, options.alphabet not in TEXT_ALPHABETS)
                pieces: Iterable[Piece] = (
                    (bool(line), Entry.headed(text, "").id if line else text)
                    for line, text in lines
                )
            else:
                pieces = record_pieces(checked(stream_source(source, chosen, options, count)))
            for opens, text in pieces:
                kept += opens
                yield opens, text or (str(count + kept) if opens else "")
            count += finish_stream(source, chosen, kept, origins)


def record_pieces(batches: Iterable[Records]) -> Iterator[Piece]:
    for records in batches:
        if not isinstance(records.data, Texts):
            raise UsageError(f"scan takes sequences, not {records.data.kind}.")
        for name, text in zip(records.ids, records.data.strings, strict=True):
            yield True, name
            yield False, text


def check_scannable(predictor: Predictor) -> Alphabet:
    kernel, alphabet = predictor.kernel, predictor.fitted.alphabet
    if alphabet is None:
        raise UsageError(
            f"scan needs a model of sequences, but {kernel.name} takes {kernel.takes}."
        )
    if getattr(kernel, "neighbors", None) is not None:
        raise UsageError("scan cannot use --neighbors, which lists none for a window.")
    return alphabet


def scan_pieces(predictor: Predictor, pieces: Iterable[Piece], sliding: Sliding) -> Iterator[Track]:
    """The windows of each record in order, in as many tracks as it takes."""
    chunks = _chunks(check_scannable(predictor), pieces, sliding)
    if predictor.fixed_length not in (None, sliding.window):
        raise UsageError(
            f"this {predictor.kernel.name} model needs --window {predictor.fixed_length}, the "
            "length of its training records."
        )
    across, within = predictor.thread_pools()

    def score(chunk: _Chunk) -> list[Track]:
        symbols = np.concatenate(chunk.stretches)
        text = Sequences(symbols, np.array([0, len(symbols)]), chunk.alphabet)
        wanted = [places for *_, places in chunk.windows]
        scores = predictor.window_scores(text, np.concatenate(wanted), sliding.window, within)
        parts = np.split(scores, np.cumsum([len(places) for places in wanted])[:-1])
        return [Track(*one[:3], part) for one, part in zip(chunk.windows, parts, strict=True)]

    blank = 0
    for tracks in across.in_order(score, chunks):
        blank += sum(int((one.scores == predictor.svm.biases).all(axis=1).sum()) for one in tracks)
        yield from tracks
    if blank:
        # The bias can lie far outside the real scores, so a gap can pass for a peak.
        warn(
            f"the score is the bias alone for {counted(blank, 'window')} with nothing that the "
            "model knows, as in a run of unknown letters."
        )


def _chunks(alphabet: Alphabet, pieces: Iterable[Piece], sliding: Sliding) -> Iterator[_Chunk]:
    """Between chunks, only the symbols from the next window's start on are kept."""
    window, step, input_warnings = int(sliding.window), int(sliding.step), InputWarnings()
    record, name, kept, read, start = -1, "", np.zeros(0, np.int32), 0, 0
    too_short: list[str] = []
    for batch in _batches(alphabet, pieces, max(CHUNK_CHARACTERS, 4 * window)):
        encoded = encode_with(alphabet, [text for _, text in batch])
        # New symbols keep their codes, since the kept ones meet those of the next batch.
        alphabet, chunk = encoded.alphabet, _Chunk(encoded.alphabet)
        input_warnings.count_symbols(encoded)
        for index, (opened, _) in enumerate(batch):
            if opened is not None:
                too_short += [name] * (record >= 0 and read < window)
                record, name, kept, read, start = record + 1, opened, kept[:0], 0, 0
            read += len(encoded[index])
            kept = _from(np.concatenate([kept, encoded[index]]), read - start)
            starts = np.arange(start, read - window + 1, step)
            if len(starts):
                chunk.stretches.append(kept)
                chunk.windows.append((record, name, starts, starts - start + chunk.size))
                chunk.size += len(kept)
                start = int(starts[-1]) + step
                kept = _from(kept, read - start)
        if chunk.size:
            yield chunk
    too_short += [name] * (record >= 0 and read < window)
    input_warnings.warn()
    if too_short:
        warn(
            f"no scores for {counted(len(too_short), 'record')} shorter than --window {window}: "
            f"{first_few(too_short)}."
        )


def _from(symbols: Int32s, count: int) -> Int32s:
    """The last `count` symbols, or none if that is negative."""
    return symbols[len(symbols) - max(count, 0) :]


def _batches(
    alphabet: Alphabet, pieces: Iterable[Piece], size: int
) -> Iterator[list[tuple[str | None, str]]]:
    """Texts of about `size` characters in all, each with its id if it opens a record."""
    batch: list[tuple[str | None, list[str]]] = []
    filled = 0

    def joined() -> list[tuple[str | None, str]]:
        return [(name, alphabet.separator.join(parts)) for name, parts in batch]

    for opens, text in pieces:
        if opens:
            batch.append((text, []))
        for part in [""] if opens else _cut(text, size, bool(alphabet.separator)):
            batch[-1][1].append(part)
            filled += len(part) + 1
            if filled >= size:
                full = joined()
                # A stop is dropped at the end of a text, but this may not be the record's end.
                stop = alphabet.name in LETTERS and residues(full[-1][1] + "*").endswith(b"*")
                yield full
                batch, filled = [(None, ["*"] if stop else [])], 0
    yield joined()


def _cut(text: str, size: int, between_words: bool) -> Iterator[str]:
    start = 0
    while len(text) - start > size:
        stop = text.find(" ", start + size) if between_words else start + size
        if stop < 0:
            break
        yield text[start:stop]
        start = stop
    yield text[start:]
