"""One graph as a line for each edge: two nodes, then perhaps a label, a weight or a dict."""

import ast
import re
from pathlib import PurePath
from typing import Any

from skcli.errors import counted, quoted, warn
from skcli.files.source import Source
from skcli.readers.delimited import Row, split_rows
from skcli.readers.format import Confidence, Format, ReadOptions
from skcli.readers.graphs.network_files import Network, network_records
from skcli.records.records import Records

_EXTENSIONS = (".edgelist", ".edges", ".el", ".ncol")
_HEADERS = (
    *(("source", "target"), ("from", "to"), ("src", "dst"), ("node1", "node2")),
    *(("node_1", "node_2"), ("protein1", "protein2"), ("fromnodeid", "tonodeid")),
)
_DICT = re.compile(r"[\s,;]+(\{.*\})\s*$")
_NUMBER = re.compile(r"[-+]?[\d.]+([eE][-+]?\d+)?")
_DIRECTED = re.compile(r"[#%]\s*(directed|asym)\b", re.IGNORECASE)


def _rows(name: str, lines: list[str]) -> list[Row]:
    """The cells of each line but the comments. A closing dict is one cell."""
    bare = ["" if line.lstrip()[:1] in "#%" else _DICT.sub("", line) for line in lines]
    first = next((line.strip() for line in bare if line.strip()), "")
    if delimiter := next((mark for mark in "\t,;" if mark in first), None):
        rows = split_rows(name, bare, delimiter)
    else:
        rows = [Row(number, line.split()) for number, line in enumerate(bare, 1) if line.strip()]
    return [Row(line, cells + _DICT.findall(lines[line - 1])) for line, cells in rows]


def _is_header(row: Row) -> bool:
    return tuple(cell.lower() for cell in row.cells[:2]) in _HEADERS


def _recognise(source: Source) -> Confidence:
    lines = [line for line in source.head_lines if line[0] not in "#%"][:200]
    if not lines or source.head.lstrip().startswith(("{", "(", "<")):
        return Confidence.NO
    if source.extension in _EXTENSIONS or re.fullmatch(r"\S+ \S+ \{('\w+': .*)?\}", lines[0]):
        return Confidence.CERTAIN
    rows = [Row(0, re.split(r"[\s,;]+", line.replace('"', "").strip())) for line in lines]
    widths = {len(row.cells) for row in rows}
    if _is_header(rows[0]) and len(widths) == 1:
        return Confidence.LIKELY
    # Two columns of one graph's nodes share values, which ids and records do not.
    if widths == {2} or (widths == {3} and all(_NUMBER.fullmatch(row.cells[2]) for row in rows)):
        tails, heads = ({row.cells[side] for row in rows} for side in (0, 1))
        if tails & heads or all(name.isdecimal() for name in tails | heads):
            return Confidence.POSSIBLE
    return Confidence.NO


def _read(source: Source, options: ReadOptions) -> Records:
    import networkx as nx

    lines = [line for _, line in source.lines()]
    rows = _rows(source.name, lines)
    titles = rows.pop(0).cells if rows and _is_header(rows[0]) else []
    directed = any(map(_DIRECTED.match, lines[:9]))
    graph = nx.MultiDiGraph() if directed else nx.MultiGraph()
    width = len(titles) or (len(rows[0].cells) if rows else 0)
    if not titles:
        weighted = all(_NUMBER.fullmatch(row.cells[2]) for row in rows if len(row.cells) > 2)
        titles = ["", "", "weight" if weighted else "label", *map(str, range(4, width + 1))]
    for line, cells in rows:
        # A lost edge would change the one record, so --skip-bad does not apply.
        if len(cells) != max(width, 2) or not all(cells[:2]):
            cause = f"expected an edge in {counted(max(width, 2), 'column')}, found "
            raise source.error(f"{cause}{quoted(lines[line - 1])}.", line)
        graph.add_edges_from([(*cells[:2], _attributes(source, line, titles, cells))])
    source.details["edges"] = "directed" if directed else "undirected"
    name = PurePath(source.plain_name).stem if source.path else ""
    records = network_records(source, options, [Network(1, name, graph)] if rows else [])
    unused = sorted({str(name) for *_, values in graph.edges(data=True) for name in values})
    if unused and "edge_label" not in source.details:
        warn(
            f"{source.name}: the edges are read as unlabelled. To compare their values as labels, "
            f"use --edge-label {quoted(unused[-1])[1:-1]}."
        )
    if not directed and len(graph.edges) > len(nx.Graph(graph).edges):
        warn(
            f"{source.name}: some edges are listed twice, and count as one undirected edge. For a "
            'directed graph, start the file with "# directed".'
        )
    return records


def _attributes(source: Source, line: int, titles: list[str], cells: list[str]) -> dict[Any, Any]:
    if not cells[-1].startswith("{"):
        return dict(zip(titles[2:], cells[2:], strict=False))
    try:
        return dict(ast.literal_eval(cells[-1]))
    except (ValueError, SyntaxError, TypeError, RecursionError):
        raise source.error(f"{quoted(cells[-1])} is not a dict of plain values.", line) from None


EDGE_LIST = Format("edge-list", "graphs", _EXTENSIONS, _recognise, _read)
