"""One graph a line, as a JSON object."""

import json
import numbers
from collections.abc import Mapping
from typing import Any

import numpy as np

from skcli.errors import quoted
from skcli.files.source import Source
from skcli.readers.format import Confidence, Format, ReadOptions
from skcli.readers.graphs.builder import Graph, GraphError, GraphsBuilder, if_any, label_text
from skcli.readers.graphs.node_link import NODE_LINK
from skcli.records.records import Records

_EXAMPLE = '{"nodes": ["C", "O"], "edges": [[0, 1, "="]]}'
_LISTS = (list, tuple, np.ndarray)


def graph_of_mapping(fields: Mapping[str, Any]) -> Graph:
    for key in ("nodes", "edges"):
        if not isinstance(fields.get(key), _LISTS):
            raise GraphError(f'a graph needs a list "{key}", as in {_EXAMPLE}.')
    directed = fields.get("directed", False)
    if not isinstance(directed, bool | np.bool_):
        raise GraphError(f'"directed" must be true or false, not {quoted(str(directed))}.')
    nodes = [label_text(label, "a node's label") for label in fields["nodes"]]
    return Graph(nodes, [_edge(edge, len(nodes)) for edge in fields["edges"]], bool(directed))


def _edge(edge: Any, node_count: int) -> tuple[int, int, str]:
    if not isinstance(edge, _LISTS) or len(edge) not in (2, 3):
        raise GraphError(
            f"an edge must be two node numbers and perhaps a label, not {quoted(str(edge))}."
        )
    for end in edge[:2]:
        whole = isinstance(end, int | numbers.Integral) and not isinstance(end, bool)
        if not whole or not 0 <= end < node_count:
            raise GraphError(
                f"the edge {quoted(str(edge))} names no node: the graph has {node_count:,}, "
                "numbered from 0."
            )
    label = label_text(edge[2], "an edge's label") if len(edge) == 3 else ""
    return int(edge[0]), int(edge[1]), label


def parse_object(text: str) -> Mapping[str, Any]:
    try:
        fields = json.loads(text)
    except json.JSONDecodeError as error:
        raise GraphError(
            f"not valid JSON at character {error.pos + 1} ({error.msg}). "
            f"Each graph takes one line, as in {_EXAMPLE}."
        ) from None
    except (RecursionError, ValueError):
        raise GraphError("the JSON is nested too deeply or has too long a number.") from None
    if not isinstance(fields, dict):
        raise GraphError(f"expected one JSON object, as in {_EXAMPLE}.")
    return fields


def _recognise(source: Source) -> Confidence:
    if not source.head.lstrip().startswith("{") or NODE_LINK.recognise(source):
        return Confidence.NO
    keyed = '"nodes"' in source.head or '"edges"' in source.head
    return Confidence.CERTAIN if keyed else Confidence.POSSIBLE


def _read(source: Source, options: ReadOptions) -> Records:
    builder, ids, labels, lines = GraphsBuilder(), [], [], []
    for number, line in source.lines():
        if not line.strip():
            continue
        try:
            fields = parse_object(line)
            name = label_text(fields.get("id"), '"id"').strip()
            label = label_text(fields.get("label"), '"label"').strip()
            builder.add(graph_of_mapping(fields))
        except GraphError as error:
            source.reject(source.error(str(error), number))
            continue
        ids.append(name)
        labels.append(label)
        lines.append(number)
    return Records(builder.finish(), ids, labels=if_any(labels), lines=lines)


JSONL = Format("jsonl", "graphs", (".jsonl", ".ndjson", ".json"), _recognise, _read)
