"""Splits reaction graphs into their compounds, and links the compounds of each reaction."""

from dataclasses import dataclass

import numpy as np

from skcli.errors import SkcliError, first_few, quoted
from skcli.records.graphs import BROKEN, FORMED, KEPT, PRODUCTS, SUBSTRATES, Graphs
from skcli.runtime.arrays import Int64s, offsets_of

MAX_COMPOUNDS = 256
# The labels of links.
GROUP, MAIN, TRANSFER = range(3)


@dataclass(frozen=True)
class Compounds:
    """Reaction r has the compounds from `offsets[r]`, which are graphs of `molecules`."""

    molecules: Graphs
    offsets: Int64s
    #: Rows of source compound, target compound and label, sorted by source.
    links: Int64s


def compounds_of(reactions: Graphs, ids: list[str]) -> Compounds:
    """A compound is a connected part of the substrates or of the products."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    _check_labels(reactions, ids)
    # Atom 2u + side stands for node u on that side.
    sources, parts = reactions.sources(), []
    for side, changed in ((SUBSTRATES, BROKEN), (PRODUCTS, FORMED)):
        arcs = np.column_stack(
            [2 * sources + side, 2 * reactions.targets + side, reactions.bonds[:, side]]
        )
        parts.append(arcs[reactions.arcs_labelled(KEPT, changed)])
    present = reactions.absent.ravel() == 0
    arcs = np.concatenate(parts)
    arcs = arcs[present[arcs[:, 0]] & present[arcs[:, 1]]]
    bonded = coo_array((np.ones(len(arcs), bool), (arcs[:, 0], arcs[:, 1])), (len(present),) * 2)
    atoms = np.flatnonzero(present)
    pieces = connected_components(bonded, directed=False)[1][atoms]

    # Numbering compounds by their first atoms keeps each reaction's together.
    _, firsts, pieces = np.unique(pieces, return_index=True, return_inverse=True)
    compound_of = np.full(len(present), -1)
    compound_of[atoms] = np.argsort(np.argsort(firsts))[pieces]
    leaders = atoms[np.sort(firsts)]
    sizes = np.bincount(compound_of[atoms])
    atoms = atoms[np.argsort(compound_of[atoms], kind="stable")]
    renumbered = np.zeros(len(present), dtype=np.int64)
    renumbered[atoms] = np.arange(len(atoms))
    arcs[:, :2] = renumbered[arcs[:, :2]]
    bond_names = list(map(str, range(256)))
    molecules = Graphs.from_arcs(
        sizes, reactions.node_labels[atoms // 2], arcs, reactions.node_names, bond_names
    )

    owners = reactions.owners()[leaders // 2]
    counts = np.bincount(owners, minlength=len(reactions))
    if counts.max(initial=0) > MAX_COMPOUNDS:
        raise SkcliError(
            f"reaction {quoted(ids[counts.argmax()])} has {counts.max():,} compounds. "
            f"reaction-walk takes at most {MAX_COMPOUNDS}."
        )
    links = np.concatenate(
        [_group_links(2 * owners + leaders % 2), _atom_links(compound_of.reshape(-1, 2), sizes)]
    )
    return Compounds(molecules, offsets_of(counts), links[np.lexsort(links.T[::-1])])


def _check_labels(reactions: Graphs, ids: list[str]) -> None:
    foreign = np.flatnonzero(~reactions.arcs_labelled(KEPT, FORMED, BROKEN))
    if len(foreign):
        graph = reactions.owners()[reactions.targets[foreign[0]]]
        names = [reactions.edge_names[code] for code in np.unique(reactions.arc_labels[foreign])]
        raise SkcliError(
            f"reaction-walk takes atom-mapped reactions, whose edges are labelled {KEPT}, {FORMED} "
            f"or {BROKEN}. Record {quoted(ids[graph])} is not one (edge labels found: "
            f"{first_few([name or 'none' for name in names])}). For other graphs, use --algo walk."
        )


def _group_links(sides: Int64s) -> Int64s:
    """Between every two compounds on one side of one reaction."""
    order = np.argsort(sides, kind="stable")
    pairs = [np.zeros((0, 2), dtype=np.int64)]
    for gap in range(1, MAX_COMPOUNDS):
        together = sides[order[gap:]] == sides[order[:-gap]]
        if not together.any():
            break
        pairs.append(np.column_stack([order[:-gap][together], order[gap:][together]]))
    return _both_ways(np.concatenate(pairs), GROUP)


def _atom_links(compounds_of_nodes: Int64s, sizes: Int64s) -> Int64s:
    """Between a substrate and a product that share atoms: main if those are most of both."""
    on_both = compounds_of_nodes[(compounds_of_nodes >= 0).all(axis=1)]
    codes, shared = np.unique(on_both @ [len(sizes), 1], return_counts=True)
    pairs = np.column_stack(np.divmod(codes, max(len(sizes), 1)))
    main = 2 * shared > sizes[pairs].max(axis=1)
    return np.concatenate([_both_ways(pairs[main], MAIN), _both_ways(pairs[~main], TRANSFER)])


def _both_ways(pairs: Int64s, label: int) -> Int64s:
    return np.column_stack(
        [np.concatenate([pairs, pairs[:, ::-1]]), np.full(2 * len(pairs), label)]
    )
