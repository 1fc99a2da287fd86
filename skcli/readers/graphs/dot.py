"""Graphviz's DOT, through pydot. Every `graph` or `digraph` is a record."""

import re
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any

from skcli.errors import quoted
from skcli.files.source import Source
from skcli.readers.format import Confidence, Format, ReadOptions
from skcli.readers.graphs.network_files import Network, network_records
from skcli.records.records import Records
from skcli.runtime.extras import require

_QUOTED = r'"(?:[^"\\]|\\.)*+"'
_COMMENT = r"//[^\n]*+|(?m:^#[^\n]*+)|/\*.*?\*/"
_GAP = re.compile(rf"(?:\s++|{_COMMENT}|;)*+", re.DOTALL)
_START = re.compile(
    rf"{_GAP.pattern}(?:strict\s+)?(?:di)?graph\b\s*(?:[\w.]+|{_QUOTED})?\s*\{{",
    re.DOTALL | re.IGNORECASE,
)
_BRACE = re.compile(rf"{_QUOTED}|{_COMMENT}|([{{}}])", re.DOTALL)
_BEFORE_PORT = re.compile(rf"{_QUOTED}|<.*>|[^:]*", re.DOTALL)

Attributes = dict[str, str]


def _recognise(source: Source) -> Confidence:
    return Confidence.CERTAIN if _START.match(source.head) else Confidence.NO


def _graph_texts(source: Source) -> Iterator[tuple[int, str]]:
    """One graph at a time, since pydot stops in silence at a later one that it cannot parse."""
    text, at, start, line = source.read_text(), 0, 0, 1
    while (gap := _GAP.match(text, at)) and gap.end() < len(text):
        line, start = line + text.count("\n", start, gap.end()), gap.end()
        if not _START.match(text, start):
            found = quoted(text[start : start + 99].partition("\n")[0])
            raise source.error(f'expected "graph {{" or "digraph {{", found {found}.', line)
        depth = 0
        for token in _BRACE.finditer(text, start):
            depth += (token[1] == "{") - (token[1] == "}")
            if token[1] and not depth:
                at = token.end()
                break
        else:
            raise source.error('is truncated: this graph\'s "{" is never closed.', line)
        yield line, text[start:at]


def _networks(source: Source) -> Iterator[Network]:
    import networkx as nx

    grammar = require("pydot.dot_parser", "formats", "Reading DOT").graphparser
    from pyparsing import ParseBaseException

    for line, text in _graph_texts(source):
        try:
            (dot,) = grammar.parse_string(text, parse_all=True)
        except ParseBaseException as error:
            cause = f"not valid DOT, at {quoted(error.line.strip())} or after it."
            source.reject(source.error(cause, line + error.lineno - 1))
            continue
        except (RecursionError, TypeError) as error:
            source.reject(source.error(f"pydot cannot parse this graph ({error}).", line))
            continue
        graph = nx.MultiDiGraph() if dot.get_type() == "digraph" else nx.MultiGraph()
        graph.graph.update(_attributes(dot.obj_dict))
        _add_statements(graph, dot.obj_dict, {"node": {}, "edge": {}, "graph": graph.graph})
        for node, values in graph.nodes(data=True):
            if values.get("label") == r"\N":
                del values["label"]  # Graphviz's default, which its own output spells out.
            elif "label" in values:
                values["label"] = values["label"].replace(r"\N", node)
        yield Network(line, _unquoted(dot.get_name()), graph)


def _add_statements(
    graph: Any, scope: Mapping[str, Any], defaults: dict[str, Attributes]
) -> list[str]:
    """Add what a graph or subgraph holds, and return its nodes.

    NetworkX's from_pydot would leave out subgraphs and defaults, and take ports for nodes.
    """
    members: list[str] = []

    def nodes_of(end: Any) -> list[str]:
        if isinstance(end, Mapping):
            names = _add_statements(graph, end, {k: dict(v) for k, v in defaults.items()})
        else:
            before_port = _BEFORE_PORT.match(end)
            names = [_unquoted(before_port[0] if before_port else end)]
            if names[0] not in graph:
                graph.add_nodes_from([(names[0], defaults["node"])])
        members.extend(names)
        return names

    groups = (group for kind in ("nodes", "edges", "subgraphs") for group in scope[kind].values())
    for one in sorted((one for group in groups for one in group), key=lambda x: x["sequence"]):
        if one["type"] == "edge":
            pairs = product(*map(nodes_of, one["points"]))
            graph.add_edges_from([(u, v, defaults["edge"] | _attributes(one)) for u, v in pairs])
        elif one["type"] != "node":
            nodes_of(one)
        elif one["name"] in defaults:
            defaults[one["name"]].update(_attributes(one))
        else:
            graph.nodes[nodes_of(one["name"])[0]].update(_attributes(one))
    return members


def _attributes(statement: Mapping[str, Any]) -> Attributes:
    return {_unquoted(k): _unquoted(v or "") for k, v in statement["attributes"].items()}


def _unquoted(word: str) -> str:
    return word[1:-1].replace('\\"', '"') if word.startswith('"') else word


def _read(source: Source, options: ReadOptions) -> Records:
    return network_records(source, options, _networks(source))


DOT = Format("dot", "graphs", (".dot", ".gv"), _recognise, _read)
