"""GML, through NetworkX. Every top-level `graph` is a record."""

import re
from collections.abc import Iterator
from typing import Any

from skcli.errors import quoted, warn
from skcli.files.source import Source
from skcli.readers.format import Confidence, Format, ReadOptions
from skcli.readers.graphs.network_files import Network, network_records
from skcli.readers.graphs.networks import NODE_ATTRIBUTES, obvious_attribute
from skcli.records.records import Records

_START = re.compile(r'(?:\s++|#.*+|(?!graph\b)\w++[ \t]++(?:"[^"]*+"|[\d.]++))*+graph\s*+\[')
_TOKEN = re.compile(r'"[^"]*+"|#.*+|(\bgraph\s*+\[)|([\[\]])')
_PLACE = re.compile(r" at \((\d+), \d+\)")


def _recognise(source: Source) -> Confidence:
    return Confidence.CERTAIN if _START.match(source.head) else Confidence.NO


def _graph_texts(source: Source) -> Iterator[tuple[int, str]]:
    """What stands in each graph's brackets, since NetworkX takes only one graph at a time."""
    text, depth, start, done, line = source.read_text(), 0, 0, 0, 1
    for token in _TOKEN.finditer(text):
        if not depth and (token[1] or token[2]):
            line += text.count("\n", start, token.end())
            if not _START.fullmatch(text, done, token.end()):
                raise source.error('expected "graph [" before this bracket.', line)
            start = token.end()
        depth += bool(token[1]) + (token[2] == "[") - (token[2] == "]")
        if token[2] and not depth:
            done = token.end()
            yield line, text[start : token.start()]
    if depth:
        raise source.error('is truncated: this graph\'s "[" is never closed.', line)
    if rest := re.search(r"(?m)^[ \t]*([^#\s].*)", text[done:]):
        line = text.count("\n", 0, done + rest.start(1)) + 1
        raise source.error(f'expected "graph [", found {quoted(rest[1])}.', line)


def _networks(source: Source, options: ReadOptions) -> Iterator[Network]:
    import networkx as nx

    for line, body in _graph_texts(source):
        try:
            # Parallel edges are then no fault, whether or not the file announces them.
            graph = nx.parse_gml(f"graph [ multigraph 1 {body}\n]", label=None)
        except (nx.NetworkXError, TypeError, ValueError, AttributeError, LookupError) as error:
            place = _PLACE.search(str(error))
            reason = quoted(_PLACE.sub("", str(error)), 120)[1:-1]
            line += int(place[1]) - 1 if place else 0
            source.reject(source.error(f"not valid GML: {reason}.", line))
            continue
        except RecursionError:
            raise source.error("not valid GML: it is nested too deeply.", line) from None
        if options.node_label is None:
            _drop_names(source, graph)
        yield Network(line, graph.graph.get("name", graph.graph.get("id")), graph)


def _drop_names(source: Source, graph: Any) -> None:
    """NetworkX writes each node's name as its `label`, which would pass for the kernel's."""
    nodes = [values for _, values in graph.nodes(data=True)]
    names = {str(values.get("label")) for values in nodes}
    if len(names) < len(nodes) or not all("label" in values for values in nodes):
        return
    others = {name for values in nodes for name in values} - {"label"}
    counting = names == set(map(str, range(len(nodes))))
    if nodes and (counting or obvious_attribute(others, NODE_ATTRIBUTES)):
        warn(
            f'{source.name}: each node has its own "label", so that is taken for a name and not '
            "compared. To compare it, use --node-label label."
        )
        for values in nodes:
            del values["label"]


def _read(source: Source, options: ReadOptions) -> Records:
    return network_records(source, options, _networks(source, options))


GML = Format("gml", "graphs", (".gml",), _recognise, _read)
