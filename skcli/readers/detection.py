"""Which format an input has: by content first, then by extension."""

from typing import get_args

from skcli.errors import UsageError, suggestion
from skcli.files.source import Source
from skcli.readers import lines, table_records
from skcli.readers.families import family
from skcli.readers.format import Confidence, Format, ReadOptions
from skcli.records.collection import Kind


def all_formats() -> dict[str, Format]:
    specific = [one for kind in get_args(Kind) for one in family(kind).FORMATS]
    return {one.name: one for one in [*specific, lines.FORMAT, table_records.FORMAT]}


def named_format(name: str) -> Format:
    formats = all_formats()
    if str(name).lower() not in formats:
        raise UsageError(
            f'--format "{name}" is not one of {", ".join(formats)}.{suggestion(str(name), formats)}'
        )
    return formats[name.lower()]


def choose_format(source: Source, options: ReadOptions) -> Format:
    if not source.is_folder and not source.magic:
        raise source.error("is empty.")
    chosen = _detect(source, options) if options.format is None else named_format(options.format)
    if options.kind is not None and chosen.kind not in (None, options.kind):
        advice = " To read it as text, use --format lines." if options.kind == "sequences" else ""
        raise source.error(
            f"holds {chosen.kind} ({chosen.name}), but this kernel takes {options.kind}.{advice}"
        )
    return chosen


def _detect(source: Source, options: ReadOptions) -> Format:
    if options.column is not None or (options.id_column is not None and not _has_fields(source)):
        return table_records.FORMAT
    # The main job need not load the readers of trees and graphs.
    for one in family(options.kind or "sequences").FORMATS:
        if one.recognise(source) == Confidence.CERTAIN:
            return one

    rated = [(one.recognise(source), one) for one in all_formats().values()]
    # Sequences can look like anything, so another kind's reader has to be certain.
    rated = [
        (confidence, one)
        for confidence, one in rated
        if options.kind in (None, one.kind) or one.kind is None or confidence == Confidence.CERTAIN
    ]
    recognised = [(c, one) for c, one in rated if c >= Confidence.LIKELY and one.kind is not None]
    if recognised:
        _, best = max(
            recognised, key=lambda pair: (pair[0], source.extension in pair[1].extensions)
        )
        return best
    # Any text passes for lines. If the extension promises more, that reader says what is wrong.
    for _, one in rated:
        if one.kind is not None and source.extension in one.extensions and not source.is_folder:
            return one

    def rank(pair: tuple[Confidence, Format]) -> tuple[Confidence, bool, bool]:
        confidence, one = pair
        own = one.kind == options.kind if options.kind is not None else one is lines.FORMAT
        tabular = one is table_records.FORMAT and source.extension in one.extensions
        return confidence, tabular, own

    confidence, best = max(rated, key=rank)
    if confidence > Confidence.NO:
        return best
    if source.is_folder:
        raise source.error("is a folder, and not a TU Dortmund dataset. Name the files in it.")
    if source.is_binary:
        raise source.error(_binary_cause(source.magic))
    raise source.error("has no records, only blank lines.")


def _has_fields(source: Source) -> bool:
    """Whether it is a molecule file, in which --id-column names one of the format's own fields."""
    sdf, smiles = named_format("sdf"), named_format("smiles")
    return source.extension in smiles.extensions or sdf.recognise(source) >= Confidence.LIKELY


def _binary_cause(start: bytes) -> str:
    if start.startswith((b"RIFF", b"fLaC", b"OggS", b"ID3")):
        return "is audio. Turn it into tokens with skcli quantize."
    if start.startswith((b"PK", b"\xd0\xcf\x11\xe0")):
        return "is a ZIP archive or a spreadsheet. Unpack it, or save it as CSV."
    return "is a binary file in no format that skcli reads."
