"""GraphML, through NetworkX. Every top-level <graph> is a record."""

import re
import warnings
from typing import Any
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from skcli.errors import first_few, quoted, suggestion, warn
from skcli.files.source import Source
from skcli.readers.format import Confidence, Format, ReadOptions
from skcli.readers.graphs.builder import GraphError, GraphsBuilder, if_any
from skcli.readers.graphs.networks import (
    EDGE_ATTRIBUTES,
    NODE_ATTRIBUTES,
    graph_of_network,
    obvious_attribute,
)
from skcli.records.records import Records

_NAMESPACE = "{http://graphml.graphdrawing.org/xmlns}"
_GRAPH, _NODE, _EDGE, _KEY, _DATA, _DEFAULT = (
    _NAMESPACE + tag for tag in ("graph", "node", "edge", "key", "data", "default")
)
_CLASS_ATTRIBUTES = ("label", "class")


def _recognise(source: Source) -> Confidence:
    found = source.head.lstrip().startswith("<") and re.search(r"<(\w+:)?graphml\b", source.head)
    return Confidence.CERTAIN if found else Confidence.NO


def _read(source: Source, options: ReadOptions) -> Records:
    from networkx import NetworkXError
    from networkx.readwrite.graphml import GraphMLReader

    root = _parse(source)
    _make_values_text(root)
    node_attribute = _choose(source, root, "node", options.node_label, NODE_ATTRIBUTES)
    edge_attribute = _choose(source, root, "edge", options.edge_label, EDGE_ATTRIBUTES)
    own_labels = None if options.labels else options.label_column
    class_attribute = _choose(source, root, "graph", own_labels, _CLASS_ATTRIBUTES)

    reader = GraphMLReader(force_multigraph=True)
    keys, defaults = reader.find_graphml_keys(root)
    builder, ids, labels = GraphsBuilder(), [], []
    for number, element in enumerate(root.findall(_GRAPH), 1):
        ids.append(element.get("id", ""))
        try:
            with warnings.catch_warnings(action="ignore"):  # Of ports, which change no edge.
                network = reader.make_graph(_flattened(element), keys, defaults)
            builder.add(graph_of_network(network, node_attribute, edge_attribute))
        except (GraphError, NetworkXError) as error:
            cause = str(error).rstrip(".")
            raise source.error(f"graph {quoted(ids[-1] or str(number))}: {cause}.") from None
        labels.append(network.graph.get(class_attribute, ""))
    return Records(builder.finish(), ids, labels=if_any(labels))


def _parse(source: Source) -> Element:
    text = source.read_text()
    if "<!ENTITY" in text:
        raise source.error("declares XML entities, which GraphML has no use for. Remove them.")
    body = text.lstrip()
    try:
        root = ElementTree.fromstring(body)
    except ElementTree.ParseError as error:
        line = error.position[0] + text.count("\n", 0, len(text) - len(body))
        cause = str(error).partition(": line")[0]
        raise source.error(f"not well-formed XML: {cause}.", line, error.position[1] + 1) from None
    for element in root.iter():
        if not element.tag.startswith("{"):
            element.tag = _NAMESPACE + element.tag
    if root.tag != _NAMESPACE + "graphml":
        raise source.error(f"expected <graphml>, found {quoted(root.tag.rpartition('}')[2])}.")
    return root


def _make_values_text(root: Element) -> None:
    """Labels are text. NetworkX would convert every value, and fail on one that we never use."""
    types = {}
    for key in root.findall(_KEY):
        types[key.get("id")] = key.get("attr.type")
        key.set("attr.name", key.get("attr.name") or key.get("yfiles.type") or key.get("id", ""))
        key.set("attr.type", "string")
        key.attrib.pop("yfiles.type", None)
        for default in key.findall(_DEFAULT):
            _simplify(default, types[key.get("id")])
    for data in list(root.iter(_DATA)):
        _simplify(data, types.get(data.get("key")))


def _simplify(value: Element, declared_type: str | None) -> None:
    """One spelling for each boolean and number, and only the text of a drawing program's markup."""
    text = " ".join("".join(value.itertext()).split()) if len(value) else (value.text or "").strip()
    if declared_type == "boolean":
        text = {"1": "true", "0": "false"}.get(text, text.lower())
    elif declared_type in ("float", "double") and re.fullmatch(r"[-+]?\d+\.\d*", text):
        text = text.rstrip("0").rstrip(".")
    del value[:]
    value.text = text


def _choose(
    source: Source, root: Element, scope: str, asked: str | None, obvious: tuple[str, ...]
) -> str | None:
    keys = [key for key in root.findall(_KEY) if key.get("for", "all") in (scope, "all")]
    names = [key.attrib["attr.name"] for key in keys]
    if asked is None:
        chosen = obvious_attribute(names, obvious)
        if chosen is None and names and scope == "node":
            warn(
                f"{source.name}: the nodes are read as unlabelled. To label them, set "
                f"--node-label to one of {first_few(names, 12)}."
            )
        return chosen
    by_id = {key.get("id"): name for key, name in zip(keys, names, strict=True)}
    if asked not in names and asked not in by_id:
        known = f"It has {first_few(names, 12)}." if names else "It has none."
        raise source.error(
            f"has no {scope} attribute {quoted(asked)}. {known}{suggestion(asked, names)}"
        )
    return asked if asked in names else by_id[asked]


def _flattened(graph: Element) -> Any:
    """The graph with its nested graphs' nodes and edges, which NetworkX would leave out."""
    nodes, edges = list(graph.iter(_NODE)), list(graph.iter(_EDGE))
    if next(graph.iter(_NAMESPACE + "hyperedge"), None) is not None:
        raise GraphError("hyperedges are not supported")
    declared = set()
    for node in nodes:
        name = node.get("id")
        if name is None or name in declared:
            raise GraphError(f"a node's id is missing or repeated ({quoted(name or '')})")
        declared.add(name)
        node.attrib.pop("yfiles.foldertype", None)

    flat = Element(_GRAPH, edgedefault="directed")
    flat.extend([*graph.findall(_DATA), *nodes])
    by_default = graph.get("edgedefault", "").lower() == "directed"
    # As arcs, so that one graph can have both directed and undirected edges.
    for edge in edges:
        ends = [edge.get("source", ""), edge.get("target", "")]
        for end in ends:
            if end not in declared:
                raise GraphError(f"an edge names the node {quoted(end)}, which is not declared")
        directed = edge.get("directed", str(by_default)).lower() in ("true", "1")
        for tail, head in [ends] if directed else [ends, ends[::-1]]:
            arc = ElementTree.SubElement(flat, _EDGE, source=tail, target=head, id=str(len(flat)))
            arc.extend(edge.findall(_DATA))
    return flat


GRAPHML = Format("graphml", "graphs", (".graphml", ".xml"), _recognise, _read)
