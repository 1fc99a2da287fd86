"""A config's `export`: each matrix in other programs' formats, named by the files' endings."""

from skcli.errors import quoted, suggestion
from skcli.experiment.document import Node
from skcli.experiment.plan import Cell
from skcli.results.export.streams import EXTENSIONS, export, view_for
from skcli.results.reading.views import VIEWS


def read_endings(node: Node) -> tuple[str, ...]:
    endings = []
    for item in node.listed("export"):
        ending = item.keyword("export")
        view, _, extension = ending.rpartition(".")
        if view not in ("", *VIEWS) or f".{extension}" not in EXTENSIONS or ending[0] == ".":
            known = [name[1:] for name in EXTENSIONS]
            hint = suggestion(view, VIEWS) if view not in VIEWS else ""
            raise item.error(
                f"export takes {', '.join(known)}, alone or as in distance.tsv and centered.npy, "
                f"not {quoted(ending)}.{hint or suggestion(extension, known)}"
            )
        with item.blamed():
            view_for(EXTENSIONS[f".{extension}"], view or None)
        endings.append(ending)
    return tuple(dict.fromkeys(endings))


def write_export(cell: Cell, ending: str) -> str:
    """Returns what the user should know about the labels or names, if anything."""
    return export(cell.matrix, cell.beside_matrix(ending), as_=ending.rpartition(".")[0] or None)
