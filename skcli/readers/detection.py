"""Which format an input has: by content first, then by extension."""

import re
from typing import get_args

from skcli.errors import UsageError, suggestion, warn
from skcli.files.source import Source
from skcli.readers import lines, table_records
from skcli.readers.families import family
from skcli.readers.format import Confidence, Format, ReadOptions
from skcli.records.collection import Kind

# What PIR and A3M have, and plain FASTA has not.
_FASTA_LIKE = re.compile(r">(?:[A-Z][A-Z0-9];|(?:ss|sa|aa)_(?:pred|conf|dssp))")


def all_formats() -> dict[str, Format]:
    # Not among their family's FORMATS, which the main job loads.
    from skcli.readers import intervals, nexus
    from skcli.readers.sequences import a3m, alignments, flat_files

    formats = [
        a3m.A3M,
        *(one for kind in get_args(Kind) for one in family(kind).FORMATS),
        *(alignments.CLUSTAL, alignments.STOCKHOLM, alignments.PHYLIP, nexus.FORMAT),
        *(flat_files.GENBANK, flat_files.EMBL, flat_files.UNIPROT, intervals.FORMAT),
        *(lines.FORMAT, table_records.FORMAT, table_records.WORKBOOK),
    ]
    return {one.name: one for one in formats}


def named_format(name: str) -> Format:
    formats = all_formats()
    name = "bed" if str(name).lower() in ("narrowpeak", "broadpeak") else name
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
        advice = {
            "sequences": " To read it as text, use --format lines.",
            "profiles": " skcli homologs --profiles makes those from sequences.",
        }.get(options.kind, "")
        advice = " Use --algo profile." if chosen.kind == "profiles" else advice
        raise source.error(
            f"holds {chosen.kind} ({chosen.name}), but this kernel takes {options.kind}.{advice}"
        )
    if options.width is not None and chosen.name != "bed":
        warn(f"{source.name} holds no intervals, so --width leaves its records as they are.")
    return chosen


def _detect(source: Source, options: ReadOptions) -> Format:
    if table_records.WORKBOOK.recognise(source) == Confidence.CERTAIN:
        return table_records.WORKBOOK
    if options.genome is not None and options.column is None:
        from skcli.readers import intervals

        if intervals.holds_intervals(source):
            return intervals.FORMAT
    if options.column is not None or (options.id_column is not None and not _has_fields(source)):
        _refuse_unread(source, tables_too=False)
        return table_records.FORMAT
    if source.extension in (".a3m", ".a2m") or (
        source.head.lstrip().startswith((">", "#")) and _FASTA_LIKE.search(source.head)
    ):
        _refuse_unread(source)
    else:
        # The main job need not load the other readers.
        for one in family(options.kind or "sequences").FORMATS:
            if one.recognise(source) == Confidence.CERTAIN:
                return one

    rated = [(one.recognise(source), one) for one in all_formats().values()]
    if all(confidence < Confidence.CERTAIN for confidence, _ in rated):
        _refuse_unread(source)
    # Sequences can look like anything, so another kind's reader has to be certain.
    rated = [
        (confidence, one)
        for confidence, one in rated
        if options.kind in (None, one.kind) or one.kind is None or confidence == Confidence.CERTAIN
    ]
    specific = [pair for pair in rated if pair[1] not in (lines.FORMAT, table_records.FORMAT)]
    if recognised := [pair for pair in specific if pair[0] >= Confidence.LIKELY]:
        _, best = max(
            recognised, key=lambda pair: (pair[0], source.extension in pair[1].extensions)
        )
        return best
    # Any text passes for lines. If the extension promises more, that reader says what is wrong.
    for _, one in specific:
        if source.extension in one.extensions:
            return one
    # An edge list passes for a table too, but none of its cells is a graph.
    if options.kind == "graphs" and [one.name for c, one in specific if c] == ["edge-list"]:
        return named_format("edge-list")

    def rank(pair: tuple[Confidence, Format]) -> tuple[Confidence, bool, bool]:
        confidence, one = pair
        own = one.kind == options.kind if options.kind is not None else one is lines.FORMAT
        tabular = one is table_records.FORMAT and source.extension in one.extensions
        return confidence, tabular, own

    confidence, best = max(rated, key=rank)
    if confidence > Confidence.NO:
        return best
    if source.is_binary:
        raise source.error("is a binary file in no format that skcli reads.")
    raise source.error("has no records, only blank lines.")


def _has_fields(source: Source) -> bool:
    """Whether it is a molecule file, in which --id-column names one of the format's own fields."""
    sdf, smiles = named_format("sdf"), named_format("smiles")
    return source.extension in smiles.extensions or sdf.recognise(source) >= Confidence.LIKELY


def _refuse_unread(source: Source, tables_too: bool = True) -> None:
    from skcli.readers.unread_formats import unread_cause

    if cause := unread_cause(source, tables_too):
        raise source.error(cause)
