"""The node-link JSON of NetworkX and D3: one graph, a list of them, or one after another."""

import json
import re
from collections.abc import Iterator, Mapping
from typing import Any

from skcli.errors import quoted
from skcli.files.source import Source
from skcli.readers.format import Confidence, Format, ReadOptions
from skcli.readers.graphs.builder import GraphError
from skcli.readers.graphs.network_files import Network, network_records
from skcli.records.records import Records

_LISTED_OBJECTS = re.compile(r'"(?:nodes|edges|links)"\s*:\s*\[\s*\{')
_SPACES = re.compile(r"\s*")


def is_node_link(fields: Mapping[str, Any]) -> bool:
    nodes = fields.get("nodes")
    return isinstance(nodes, list) and any(isinstance(node, Mapping) for node in nodes[:1])


def network_of_node_link(fields: Any) -> Any:
    """NetworkX's node_link_graph would add a node for each slip in an edge."""
    import networkx as nx

    if not isinstance(fields, Mapping):
        fields = {}
    nodes, edges = fields.get("nodes"), fields.get("edges", fields.get("links"))
    if not all(
        isinstance(part, list) and all(isinstance(item, Mapping) for item in part)
        for part in (nodes, edges)
    ):
        raise GraphError('a graph needs "nodes", and "edges" or "links", as lists of objects.')
    assert nodes is not None and edges is not None
    if not isinstance(directed := fields.get("directed", False), bool):
        raise GraphError(f'"directed" must be true or false, not {quoted(str(directed))}.')
    graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    own = fields.get("graph")
    graph.graph.update({key: fields[key] for key in ("id", "name", "label") if key in fields})
    graph.graph.update(own if isinstance(own, Mapping) else {})
    names = [_name(node.get("id", position)) for position, node in enumerate(nodes)]
    for name, node in zip(names, nodes, strict=True):
        if name in graph:
            raise GraphError(f"two nodes have the id {quoted(str(name))}.")
        graph.add_nodes_from([(name, _without(node, "id"))])
    ends = [_name(edge.get(end)) for edge in edges for end in ("source", "target")]
    # D3 and early NetworkX give positions. That is safe to assume only if no id is a number.
    if all(isinstance(name, str) for name in names):
        ends = [names[e] if isinstance(e, int) and 0 <= e < len(names) else e for e in ends]
    for end in ends:
        if end not in graph:
            raise GraphError(f"an edge names the node {quoted(str(end))}, which is not declared.")
    values = (_without(edge, "source", "target", "key") for edge in edges)
    graph.add_edges_from(zip(ends[::2], ends[1::2], values, strict=True))
    return graph


def _name(value: Any) -> Any:
    return value if isinstance(value, str | int | float) else json.dumps(value, default=str)


def _without(values: Mapping[str, Any], *keys: str) -> dict[str, Any]:
    return {key: value for key, value in values.items() if key not in keys}


def _recognise(source: Source) -> Confidence:
    found = source.head.lstrip().startswith(("{", "[")) and _LISTED_OBJECTS.search(source.head)
    return Confidence.CERTAIN if found else Confidence.NO


def _networks(source: Source) -> Iterator[Network]:
    text, at, start, line = source.read_text(), 0, 0, 1
    while (gap := _SPACES.match(text, at)) and gap.end() < len(text):
        line, start = line + text.count("\n", start, gap.end()), gap.end()
        try:
            value, at = json.JSONDecoder().raw_decode(text, start)
        except json.JSONDecodeError as error:
            cause = f"the JSON is cut short or malformed ({error.msg})."
            raise source.error(cause, error.lineno, error.colno) from None
        except (RecursionError, ValueError):
            cause = "the JSON is nested too deeply or has too long a number."
            raise source.error(cause, line) from None
        for number, fields in enumerate(value if isinstance(value, list) else [value], 1):
            try:
                graph = network_of_node_link(fields)
            except GraphError as error:
                which = f"graph {number}: " if isinstance(value, list) else ""
                source.reject(source.error(f"{which}{error}", line))
                continue
            yield Network(line, graph.graph.get("id", graph.graph.get("name")), graph)


def _read(source: Source, options: ReadOptions) -> Records:
    return network_records(source, options, _networks(source))


NODE_LINK = Format("node-link", "graphs", (), _recognise, _read)
