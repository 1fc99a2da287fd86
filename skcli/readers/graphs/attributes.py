"""Which attribute of a file's nodes, edges or graphs gives their labels."""

from skcli.errors import first_few, quoted, suggestion, warn
from skcli.files.source import Source
from skcli.readers.graphs.networks import EDGE_ATTRIBUTES, NODE_ATTRIBUTES, obvious_attribute

_OBVIOUS = {"node": NODE_ATTRIBUTES, "edge": EDGE_ATTRIBUTES, "graph": ("label", "class")}


def chosen_attribute(source: Source, scope: str, names: list[str], asked: str | None) -> str | None:
    """The one that the user asked for, or else an obvious one of those that the file has."""
    if asked is not None and asked not in names:
        known = f"It has {first_few(names, 12)}." if names else "It has none."
        raise source.error(
            f"has no {scope} attribute {quoted(asked)}. {known}{suggestion(asked, names)}"
        )
    chosen = obvious_attribute(names, _OBVIOUS[scope]) if asked is None else asked
    if chosen is not None:
        source.details["label_column" if scope == "graph" else f"{scope}_label"] = chosen
    elif names and scope == "node":
        warn(
            f"{source.name}: the nodes are read as unlabelled. To label them, set "
            f"--node-label to one of {first_few(names, 12)}."
        )
    return chosen
