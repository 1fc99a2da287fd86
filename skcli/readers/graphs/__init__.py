"""Readers of graphs, molecules and reactions."""

from collections.abc import Iterable, Mapping
from typing import Any

from skcli.readers.format import Blame, Format
from skcli.readers.graphs.builder import Graph, GraphError, GraphsBuilder
from skcli.readers.graphs.chemistry import graph_of_molecule, graph_of_reaction, graph_of_smiles
from skcli.readers.graphs.dot import DOT
from skcli.readers.graphs.edge_list import EDGE_LIST
from skcli.readers.graphs.gml import GML
from skcli.readers.graphs.graphml import GRAPHML
from skcli.readers.graphs.index import INDEX
from skcli.readers.graphs.jsonl import JSONL, graph_of_mapping, parse_object
from skcli.readers.graphs.mdl import RXN, SDF
from skcli.readers.graphs.networks import graph_of_network_unaided
from skcli.readers.graphs.node_link import NODE_LINK, is_node_link, network_of_node_link
from skcli.readers.graphs.smiles import SMILES
from skcli.readers.graphs.tu import TU
from skcli.records.graphs import Graphs

FORMATS: tuple[Format, ...] = (
    INDEX,
    TU,
    GRAPHML,
    NODE_LINK,
    JSONL,
    SMILES,
    SDF,
    RXN,
    GML,
    DOT,
    EDGE_LIST,
)
COLLECTION = Graphs


def from_objects(objects: Iterable[Any], blame: Blame) -> Graphs:
    """Graphs from dicts as in JSON lines, NetworkX graphs, RDKit objects and SMILES strings."""
    builder = GraphsBuilder()
    for position, item in enumerate(objects):
        try:
            builder.add(_graph_of(item, position))
        except GraphError as error:
            raise blame(position, str(error)) from None
    return builder.finish()


def _graph_of(item: Any, position: int) -> Graph:
    if isinstance(item, str):
        if not item.lstrip().startswith("{"):
            return graph_of_smiles(item)
        item = parse_object(item)
    if isinstance(item, Mapping):
        if not is_node_link(item):
            return graph_of_mapping(item)
        item = network_of_node_link(item)
    # By their methods, so that neither library is imported for the other's objects.
    if hasattr(item, "is_multigraph"):
        return graph_of_network_unaided(item)
    if hasattr(item, "GetBondWithIdx"):
        return graph_of_molecule(item)
    if hasattr(item, "GetReactants"):
        return graph_of_reaction(item.GetReactants(), item.GetProducts(), str(position + 1))
    raise GraphError(
        "expected a SMILES string, an RDKit molecule or reaction, a NetworkX graph or a dict "
        f"with nodes and edges, not {type(item).__name__}."
    )
