"""Records from the files that become NetworkX graphs: GML, DOT, node-link JSON and edge lists."""

from collections.abc import Iterable
from typing import Any, NamedTuple

from skcli.errors import warn
from skcli.files.source import Source
from skcli.readers.format import ReadOptions
from skcli.readers.graphs.attributes import chosen_attribute
from skcli.readers.graphs.builder import GraphError, GraphsBuilder, if_any, label_text
from skcli.readers.graphs.networks import graph_of_network
from skcli.records.records import Records

#: The --node-label that labels each node by its own name.
NODE_NAME = "id"


class Network(NamedTuple):
    line: int
    name: Any
    graph: Any


def network_records(source: Source, options: ReadOptions, networks: Iterable[Network]) -> Records:
    """The same attributes label all the graphs of a file."""
    found = list(networks)
    graphs = [network.graph for network in found]
    if options.node_label == NODE_NAME:
        for graph in graphs:
            for node, values in graph.nodes(data=True):
                values.setdefault(NODE_NAME, node)
    of_nodes = _names(values for graph in graphs for _, values in graph.nodes(data=True))
    of_edges = _names(values for graph in graphs for *_, values in graph.edges(data=True))
    node_attribute = chosen_attribute(source, "node", of_nodes, options.node_label)
    edge_attribute = chosen_attribute(source, "edge", of_edges, options.edge_label)
    if not of_nodes and any(isinstance(n, str) and not n.isdecimal() for g in graphs for n in g):
        warn(
            f"{source.name}: the nodes are read as unlabelled. To label them by their names, use "
            f"--node-label {NODE_NAME}."
        )
    asked = None if options.labels else options.label_column
    of_graphs = _names(graph.graph for graph in graphs)
    class_attribute = chosen_attribute(source, "graph", of_graphs, asked)
    builder, ids, labels, lines = GraphsBuilder(), [], [], []
    for line, name, graph in found:
        try:
            name = label_text(name, "a graph's name").strip()
            label = label_text(graph.graph.get(class_attribute), "a graph's label").strip()
            builder.add(graph_of_network(graph, node_attribute, edge_attribute), name)
        except GraphError as error:
            source.reject(source.error(str(error), line))
            continue
        ids.append(name)
        labels.append(label)
        lines.append(line)
    return Records(builder.finish(), ids, labels=if_any(labels), lines=lines)


def _names(attributes: Iterable[dict[Any, Any]]) -> list[str]:
    return list({name: None for values in attributes for name in values if isinstance(name, str)})
