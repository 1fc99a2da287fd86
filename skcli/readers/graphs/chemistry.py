"""Molecules and atom-mapped reactions as graphs, through RDKit."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from typing import Any

from skcli.errors import quoted
from skcli.readers.graphs.builder import Graph, GraphError
from skcli.records.graphs import BROKEN, FORMED, KEPT
from skcli.runtime.extras import require

# By the numbers of RDKit's BondType. Rarer types, such as dative bonds, are all "~".
_BOND_LABELS = {1: "-", 2: "=", 3: "#", 4: "$", 12: ":"}
_HYDROGEN = "H"
# The > of a dative bond, "->", parts nothing.
_ARROW = re.compile(r"(?<!-)>")
ATOM = r"(?:\[[^\[\]\s]+\]|Cl|Br|[BCNOPSFIbcnops*])"
MARK = r"[-=#$:/\\.()%<>~0-9]"
_MORE_SMILES = re.compile(rf"{MARK}*+(?:{ATOM}{MARK}*+)++")
CXSMILES = re.compile(r"\|[^|]*\|")
# Coordinate, hydrogen and zero-order bonds: all of CXSMILES that changes a graph.
_EXTENDED_BONDS = re.compile(r"[|,][CHZ]:\d")
_MAPPERS = "Map its atoms first, for example with RXNMapper or Reaction Decoder Tool."


@cache
def rdkit(module: str = "Chem") -> Any:
    return require(f"rdkit.{module}", "chem", "Reading molecules and reactions")


def silenced() -> Any:
    """A context in which RDKit does not write to standard error."""
    return rdkit("rdBase").BlockLogs()


def graph_of_smiles(text: str) -> Graph:
    """A molecule, or a reaction if there are arrows. CXSMILES and a name may follow a space."""
    smiles, rest = [*text.split(None, 1), "", ""][:2]
    extension = found[0] if (found := CXSMILES.match(rest)) else ""
    name = rest.removeprefix(extension).strip()
    if _MORE_SMILES.fullmatch("".join(name.split())) or name.startswith((">", "|")):
        raise GraphError(f"{quoted(text.strip())} is not valid SMILES: it has a space inside.")
    graph = _graph_of_word(smiles, extension)
    if name:
        graph.remarks.append("words after the SMILES, which are skipped")
    return graph


def _graph_of_word(smiles: str, extension: str) -> Graph:
    sides = _ARROW.split(smiles)
    if len(sides) == 1:
        extended = _EXTENDED_BONDS.search(extension)
        return graph_of_molecule(_parse_smiles(f"{smiles} {extension}" if extended else smiles))
    if len(sides) != 3:
        raise GraphError(f"{quoted(smiles)} is not of the form substrates>>products.")
    return graph_of_reaction([_parse_smiles(sides[0])], [_parse_smiles(sides[2])], smiles)


def _parse_smiles(smiles: str) -> Any:
    with silenced():
        # RDKit stops without a word at a character that is not ASCII.
        plain = smiles.isascii() and smiles.isprintable()
        molecule = rdkit().MolFromSmiles(smiles, sanitize=False) if plain else None
    if molecule is None:
        raise GraphError(f"{quoted(smiles)} is not valid SMILES.")
    return molecule


def _perceived(molecule: Any, remarks: list[str]) -> Any:
    """A copy with aromatic rings marked, so that every way to draw a ring gives one graph.

    Valences are not checked: a graph needs none, and real files break RDKit's rules.
    """
    chem = rdkit()
    flags = chem.SanitizeFlags
    steps = flags.SANITIZE_CLEANUP | flags.SANITIZE_SYMMRINGS | flags.SANITIZE_KEKULIZE
    steps |= flags.SANITIZE_FINDRADICALS | flags.SANITIZE_SETAROMATICITY
    # Without it, a ligand's bond to a metal is single or dative as its file happens to draw it.
    steps |= flags.SANITIZE_CLEANUP_ORGANOMETALLICS
    copy = chem.Mol(molecule)
    with silenced():
        try:
            chem.SanitizeMol(copy, steps)
        except (ValueError, RuntimeError):
            remarks.append("rings that RDKit cannot make sense of, whose bonds are kept as written")
            return molecule
    return copy


def _atoms(molecule: Any) -> Iterator[Any]:
    # Several times faster than GetAtoms and GetBonds, whose iterators are written in Python.
    return map(molecule.GetAtomWithIdx, range(molecule.GetNumAtoms()))


def _element(atom: Any) -> str:
    number = atom.GetAtomicNum()
    return "*" if number == 0 else _HYDROGEN if number == 1 else atom.GetSymbol()


def _bonds(molecule: Any, kept: dict[int, int]) -> Iterator[tuple[int, int, int]]:
    """The bonds between kept atoms, in their new numbers, the lower first, with their types."""
    for bond in map(molecule.GetBondWithIdx, range(molecule.GetNumBonds())):
        u, v = kept.get(bond.GetBeginAtomIdx()), kept.get(bond.GetEndAtomIdx())
        if u is not None and v is not None:
            kind = int(bond.GetBondType())
            yield (u, v, kind) if u < v else (v, u, kind)


def graph_of_molecule(molecule: Any) -> Graph:
    graph = Graph([], [])
    molecule = _perceived(molecule, graph.remarks)
    kept = {}
    for index, element in enumerate(map(_element, _atoms(molecule))):
        if element != _HYDROGEN:
            kept[index] = len(graph.nodes)
            graph.nodes.append(element)
    graph.edges = [(u, v, _BOND_LABELS.get(kind, "~")) for u, v, kind in _bonds(molecule, kept)]
    return graph


def graph_of_reaction(substrates: Iterable[Any], products: Iterable[Any], name: str) -> Graph:
    """The reaction graph of Heinonen et al. (2012)."""
    remarks: list[str] = []
    subject = f"the reaction {quoted(name)}"
    before, old_bonds = _mapped_side(substrates, subject, remarks)
    after, new_bonds = _mapped_side(products, subject, remarks)
    shared = before.keys() & after.keys()
    if not shared:
        raise GraphError(f"{subject} has no atom mapping between its two sides. {_MAPPERS}")
    for number in sorted(shared):
        if before[number] != after[number]:
            raise GraphError(
                f"{subject} maps {before[number]} to {after[number]} (atom number {number}). "
                + _MAPPERS
            )
    elements, pairs = before | after, old_bonds | new_bonds
    nodes = {number: node for node, number in enumerate(elements)}
    edges: list[tuple[int, int, str]] = []
    bonds: list[int] = []
    for pair in pairs:
        old, new = old_bonds.get(pair, 0), new_bonds.get(pair, 0)
        edges.append(
            (nodes[pair[0]], nodes[pair[1]], KEPT if old and new else BROKEN if old else FORMED)
        )
        bonds += (old, new)
    absent = [int(number not in side) for number in elements for side in (before, after)]
    return Graph(list(elements.values()), edges, False, absent, bonds, sorted(set(remarks)))


def _mapped_side(
    molecules: Iterable[Any], subject: str, remarks: list[str]
) -> tuple[dict[int, str], dict[tuple[int, int], int]]:
    """Elements by map number, and bond types (never 0) by pairs of map numbers."""
    elements: dict[int, str] = {}
    bonds = {}
    for written in molecules:
        molecule, kept = _perceived(written, remarks), {}
        for index, atom in enumerate(_atoms(molecule)):
            element, number = _element(atom), atom.GetAtomMapNum()
            if element == _HYDROGEN:
                continue
            if not number:
                remarks.append("heavy atoms that are not mapped, which are left out")
            elif number in elements:
                raise GraphError(f"{subject} has the map number {number} twice on one side.")
            else:
                elements[number], kept[index] = element, number
        bonds.update({(u, v): kind + 1 for u, v, kind in _bonds(molecule, kept)})
    return elements, bonds
