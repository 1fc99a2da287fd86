"""MDL's formats: SDF and MOL for molecules, RXN for reactions."""

import re
from collections.abc import Iterator
from typing import Any

from skcli.errors import InputError, first_few, quoted
from skcli.files.source import Source
from skcli.readers.format import Confidence, Format, ReadOptions
from skcli.readers.graphs.builder import GraphError, GraphsBuilder, if_any
from skcli.readers.graphs.chemistry import graph_of_molecule, graph_of_reaction, rdkit, silenced
from skcli.records.records import Records

# A molecule's fourth line. Old files end it without the version.
_COUNTS = re.compile(r"[ \d]{2}\d[ \d]{2}\d[ \d]*(V[23]000)?\s*$", re.IGNORECASE)
_VERSIONED_COUNTS = re.compile(r"^[ \d]{6,}V[23]000\s*$", re.MULTILINE | re.IGNORECASE)
_SIDE_COUNTS = re.compile(r"(  \d| \d\d|\d\d\d){2}", re.ASCII)
_FIELD = re.compile(r">.*?<([^>]*)>")
_HEADER_LINES = 3

Lines = list[tuple[int, str]]


def _blocks(lines: Iterator[tuple[int, str]], mark: str) -> Iterator[Lines]:
    """The runs of lines between those that start with `mark`, unless they are all blank."""
    block: Lines = []
    for number, line in lines:
        if not line.startswith(mark):
            block.append((number, line))
            continue
        if any(text.strip() for _, text in block):
            yield block
        block = []
    if any(text.strip() for _, text in block):
        yield block


def _molecule(source: Source, block: Lines) -> tuple[str, Any]:
    """The title and the molecule.

    Lines count from the counts line, since editors add and drop the blank lines above it.
    """
    lines = [line for _, line in block]
    start = next((i for i, line in enumerate(lines) if _VERSIONED_COUNTS.match(line)), None)
    if start is None and len(lines) > _HEADER_LINES and _COUNTS.match(lines[_HEADER_LINES]):
        start = _HEADER_LINES
    if start is None:
        raise source.error("this molecule has no counts line, which ends in V2000.", block[0][0])
    table = "\n".join(line for line in lines[start:] if line.strip())
    with silenced():
        try:
            molecule = rdkit().MolFromMolBlock(
                f"\n\n\n{table}\n", sanitize=False, removeHs=False, strictParsing=False
            )
        except (ValueError, RuntimeError):
            molecule = None
    if molecule is None:
        raise source.error(
            "the atoms and bonds after this counts line are cut short or malformed.",
            block[start][0],
        )
    above = lines[: max(start - _HEADER_LINES + 1, 0)]
    return next((line.strip() for line in above if line.strip()), ""), molecule


def _data_fields(block: Lines) -> dict[str, str]:
    lines = [line.strip() for _, line in block if line.strip()]
    return {
        match[1]: "" if _FIELD.match(value) else value
        for line, value in zip(lines, [*lines[1:], ""], strict=True)
        if (match := _FIELD.match(line))
    }


def _recognise_sdf(source: Source) -> Confidence:
    if source.head.lstrip().startswith(("$RXN", "$RDFILE")):
        return Confidence.NO
    lines = source.head.split("\n", _HEADER_LINES + 1)
    old = len(lines) > _HEADER_LINES and _COUNTS.match(lines[_HEADER_LINES])
    found = _VERSIONED_COUNTS.search(source.head) or (old and "\nM  END" in source.head)
    return Confidence.CERTAIN if found else Confidence.NO


def _read_sdf(source: Source, options: ReadOptions) -> Records:
    builder, titles, fields, lines = GraphsBuilder(), [], [], []
    for block in _blocks(source.lines(), "$$$$"):
        ends = [number for number, line in block if line.startswith("M  END")]
        if len(ends) > 1:
            raise source.error("a second molecule ends here, with no $$$$ before it.", ends[1])
        try:
            title, molecule = _molecule(source, block)
        except InputError as error:
            source.reject(error)
            continue
        lines.append(block[0][0])
        builder.add(graph_of_molecule(molecule), title)
        titles.append(title)
        fields.append(_data_fields(block))

    def column(name: str) -> list[str]:
        known = list({key: None for record in fields for key in record})
        if name not in known:
            raise source.error(
                f"has no data field {quoted(name)}. It has {first_few(known, 12) or 'none'}."
            )
        return [record.get(name, "") for record in fields]

    ids = column(options.id_column) if options.id_column else titles
    labels = column(options.label_column) if options.label_column and not options.labels else None
    return Records(builder.finish(), ids, if_any(titles), labels, lines=lines)


def _recognise_rxn(source: Source) -> Confidence:
    found = source.head.lstrip().startswith(("$RXN", "$RDFILE"))
    return Confidence.CERTAIN if found else Confidence.NO


def _sides(source: Source, block: Lines) -> tuple[list[Any], list[Any]]:
    """The substrates and the products, from the lines after $RXN."""
    lines = [line for _, line in block]
    if any(line.startswith("M  V30 BEGIN REACTANT") for line in lines):
        return _v3000_sides(source, block)
    first = next((i for i, line in enumerate(lines) if line.startswith("$MOL")), len(lines))
    counts = next((line for line in reversed(lines[:first]) if line.strip()), "")
    if not _SIDE_COUNTS.match(counts):
        raise source.error(
            "expected the numbers of substrates and products before the first $MOL.", block[0][0]
        )
    substrates, total = int(counts[:3]), int(counts[:3]) + int(counts[3:6])
    molecules = [_molecule(source, part)[1] for part in _blocks(iter(block[first:]), "$MOL")]
    if len(molecules) < total:
        raise source.error(
            f"this reaction should have {total} molecules, but has {len(molecules)}.", block[0][0]
        )
    return molecules[:substrates], molecules[substrates:total]


def _v3000_sides(source: Source, block: Lines) -> tuple[list[Any], list[Any]]:
    table = "\n".join(line for _, line in block if line.startswith("M  "))
    with silenced():
        try:
            reaction = rdkit("Chem.rdChemReactions").ReactionFromRxnBlock(
                f"$RXN V3000\n\n\n\n{table}\n"
            )
        except (ValueError, RuntimeError):
            reaction = None
    if reaction is None:
        raise source.error("this V3000 reaction is cut short or malformed.", block[0][0])
    # Copies, because the reaction owns its molecules.
    substrates, products = reaction.GetReactants(), reaction.GetProducts()
    return [rdkit().Mol(one) for one in substrates], [rdkit().Mol(one) for one in products]


def _read_rxn(source: Source, options: ReadOptions) -> Records:
    lines = list(source.lines())
    first = next((i for i, (_, line) in enumerate(lines) if line.startswith("$RXN")), None)
    if first is None:
        raise source.error("expected a line $RXN. For reaction SMILES, use --format smiles.")
    builder, ids, starts = GraphsBuilder(), [], []
    for position, block in enumerate(_blocks(iter(lines[first:]), "$RXN"), 1):
        name = block[0][1].strip()
        try:
            builder.add(graph_of_reaction(*_sides(source, block), name or str(position)), name)
            ids.append(name)
            starts.append(block[0][0] - 1)
        except GraphError as error:
            source.reject(source.error(str(error), block[0][0] - 1))
        except InputError as error:
            source.reject(error)
    return Records(builder.finish(), ids, lines=starts)


SDF = Format("sdf", "graphs", (".sdf", ".sd", ".mol", ".mdl"), _recognise_sdf, _read_sdf)
RXN = Format("rxn", "graphs", (".rxn", ".rdf"), _recognise_rxn, _read_rxn)
