"""The index file: a path index, with the graphs and their ids and labels."""

from dataclasses import replace

from skcli.errors import InputError
from skcli.files.container import Container, read_container, write_container
from skcli.files.output import StrPath
from skcli.files.source import Location, Source
from skcli.paths.path_index import PathIndex
from skcli.paths.spelling import Step
from skcli.records.graphs import Graphs
from skcli.records.records import Records

FORMAT, VERSION = "skcli-path-index", 1


def write_index(
    output: StrPath, records: Records, index: PathIndex, paths: int, command: str = ""
) -> None:
    attributes = {
        "graphs": len(records),
        "max_length": index.max_length,
        "paths": paths,
        "distinct_paths": len(index),
        "inputs": [origin.to_stored() for origin in records.origins],
        "command": command,
    }
    # Steps without an edge, which start a path, come first.
    texts = {
        "ids": records.ids,
        "headers": records.headers,
        "labels": records.labels,
        "steps/nodes": [node for _, node in index.steps],
        "steps/edges": [edge for edge, _ in index.steps if edge is not None],
    }
    contents = {
        **{name: column for name, column in texts.items() if column is not None},
        **{f"xbwt/{name}": array for name, array in index.arrays.items()},
        **{f"graphs/{name}": part for name, part in records.data.to_stored().items()},
    }
    write_container(output, FORMAT, VERSION, attributes, contents)


def read_index(location: Location | Source) -> tuple[Records, PathIndex]:
    """The records' graphs carry the index, so that the path kernel finds it."""
    file = read_container(location, FORMAT, VERSION)
    try:
        graphs = Graphs.from_stored(file.group("graphs"))
        ids, steps = _strings(file, "ids", len(graphs)), _steps(file)
        headers, labels = (
            _strings(file, name, len(graphs)) if name in file.contents else None
            for name in ("headers", "labels")
        )
    except ValueError as error:
        raise InputError(file.name, f"is damaged: {error}. Build it again.") from error
    index = PathIndex(file.name, file.group("xbwt"), steps, len(graphs))
    return Records(replace(graphs, indexes=((0, index),)), ids, headers, labels), index


def _strings(file: Container, name: str, count: int | None = None) -> list[str]:
    strings = file.contents.get(name)
    if not isinstance(strings, list) or not all(isinstance(one, str) for one in strings):
        raise ValueError(f"its {name} are missing")
    if count not in (None, len(strings)):
        raise ValueError(f"its {name} do not match its graphs")
    return strings


def _steps(file: Container) -> list[Step]:
    nodes, edges = _strings(file, "steps/nodes"), _strings(file, "steps/edges")
    if len(edges) > len(nodes):
        raise ValueError("its edge labels do not match its node labels")
    return list(zip([*[None] * (len(nodes) - len(edges)), *edges], nodes, strict=True))
