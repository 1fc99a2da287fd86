"""GraphML. Every top-level <graph> is a record."""

import re
import unicodedata
from typing import NamedTuple
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from skcli.errors import quoted
from skcli.files.source import Source
from skcli.readers.format import Confidence, Format, ReadOptions
from skcli.readers.graphs.attributes import chosen_attribute
from skcli.readers.graphs.builder import Graph, GraphError, GraphsBuilder, if_any
from skcli.records.records import Records

_NAMESPACE = "{http://graphml.graphdrawing.org/xmlns}"
_GRAPH, _NODE, _EDGE, _KEY, _DATA, _DEFAULT = (
    _NAMESPACE + tag for tag in ("graph", "node", "edge", "key", "data", "default")
)
_DECLARED_ENCODING = re.compile(
    rb"""\s*<\?xml[^>]*encoding\s*=\s*["'](?!(?i:utf|us-ascii))([\w.-]+)"""
)


class _Attribute(NamedTuple):
    """The type of each key that has the attribute's name, by its id; and the default."""

    types: dict[str | None, str | None]
    default: str

    def of(self, element: Element) -> str:
        given = [data for data in element.findall(_DATA) if data.get("key") in self.types]
        return _text(given[-1], self.types[given[-1].get("key")]) if given else self.default


def _recognise(source: Source) -> Confidence:
    found = source.head.lstrip().startswith("<") and re.search(r"<(\w+:)?graphml\b", source.head)
    return Confidence.CERTAIN if found else Confidence.NO


def _read(source: Source, options: ReadOptions) -> Records:
    root = _parse(source)
    of_nodes = _attribute(source, root, "node", options.node_label)
    of_edges = _attribute(source, root, "edge", options.edge_label)
    of_graphs = _attribute(source, root, "graph", None if options.labels else options.label_column)
    keys = {key.get("id") for key in root.findall(_KEY)}
    builder, ids, labels = GraphsBuilder(), [], []
    for number, element in enumerate(root.findall(_GRAPH), 1):
        name = element.get("id", "")
        try:
            for data in element.iter(_DATA):
                if data.get("key") not in keys:
                    raise GraphError(f"there is no key {quoted(data.get('key', ''))[1:-1]}")
            builder.add(_graph(element, of_nodes, of_edges))
        except GraphError as error:
            source.reject(source.error(f"graph {quoted(name or str(number))}: {error}."))
            continue
        ids.append(name)
        labels.append(of_graphs.of(element))
    return Records(builder.finish(), ids, labels=if_any(labels))


def _decoded(source: Source) -> str:
    if not (declared := _DECLARED_ENCODING.match(source.magic)):
        return source.read_text()
    content, encoding = source.read_bytes(), declared[1].decode()
    try:
        return unicodedata.normalize("NFC", content.decode(encoding))
    except LookupError:
        raise source.error(f"declares the unknown encoding {quoted(encoding)}.", 1) from None
    except UnicodeError as error:
        line = content.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise source.error(f"is not in the encoding that it declares, {encoding}.", line) from None


def _parse(source: Source) -> Element:
    text = _decoded(source)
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


def _text(value: Element, declared_type: str | None) -> str:
    """One spelling for each boolean and number, and only the text of a drawing program's markup."""
    text = " ".join("".join(value.itertext()).split()) if len(value) else (value.text or "").strip()
    if declared_type == "boolean":
        text = {"1": "true", "0": "false"}.get(text, text.lower())
    elif declared_type in ("float", "double") and re.fullmatch(r"[-+]?\d+\.\d*", text):
        text = text.rstrip("0").rstrip(".")
    return text


def _attribute(source: Source, root: Element, scope: str, asked: str | None) -> _Attribute:
    keys = [key for key in root.findall(_KEY) if key.get("for", "all") in (scope, "all")]
    names = [key.get("attr.name") or key.get("yfiles.type") or key.get("id", "") for key in keys]
    if asked is not None and asked not in names:
        asked = dict(zip((key.get("id") for key in keys), names, strict=True)).get(asked, asked)
    chosen = chosen_attribute(source, scope, names, asked)
    keys = [key for key, name in zip(keys, names, strict=True) if name == chosen]
    default = ""
    # The default of a key for this scope overrides that of a key for all.
    for key in sorted(keys, key=lambda key: key.get("for") == scope):
        if (declared := key.find(_DEFAULT)) is not None:
            default = _text(declared, key.get("attr.type"))
    return _Attribute({key.get("id"): key.get("attr.type") for key in keys}, default)


def _graph(element: Element, of_nodes: _Attribute, of_edges: _Attribute) -> Graph:
    """With the nodes and edges of the graphs nested in it."""
    if next(element.iter(_NAMESPACE + "hyperedge"), None) is not None:
        raise GraphError("hyperedges are not supported")
    # As arcs, so that one graph can have both directed and undirected edges.
    graph, numbers = Graph([], [], directed=True), dict[str, int]()
    for node in element.iter(_NODE):
        name = node.get("id")
        if name is None or name in numbers:
            raise GraphError(f"a node's id is missing or repeated ({quoted(name or '')})")
        numbers[name] = len(numbers)
        graph.nodes.append(of_nodes.of(node))
    by_default = element.get("edgedefault", "").lower() == "directed"
    for edge in element.iter(_EDGE):
        ends = [edge.get("source", ""), edge.get("target", "")]
        for end in ends:
            if end not in numbers:
                raise GraphError(f"an edge names the node {quoted(end)}, which is not declared")
        directed = edge.get("directed", str(by_default)).lower() in ("true", "1")
        for tail, head in [ends] if directed else [ends, ends[::-1]]:
            graph.edges.append((numbers[tail], numbers[head], of_edges.of(edge)))
    return graph


GRAPHML = Format("graphml", "graphs", (".graphml", ".xml"), _recognise, _read)
