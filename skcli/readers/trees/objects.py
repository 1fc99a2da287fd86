"""Trees from Python objects and from the cells of a table."""

import numbers
from collections.abc import Iterator, Sequence
from typing import Any

from skcli.readers.format import Blame
from skcli.readers.trees.notation import notation_of
from skcli.records.trees import Trees
from skcli_ext.trees.parser import TreeParser, TreeSyntaxError

_END = object()


def from_objects(objects: Sequence[Any], blame: Blame) -> Trees:
    """Each object is a string in either notation, nested `(label, child, ...)` or an NLTK tree."""
    parser = TreeParser()
    for position, tree in enumerate(objects):
        try:
            if isinstance(tree, str):
                _parse(parser, tree)
            else:
                _walk(parser, tree)
        except TreeSyntaxError as error:
            cause, character = error.args
            where = f"character {character + 1} of the tree: " if isinstance(tree, str) else ""
            raise blame(position, where + cause) from None
    return Trees(*parser.arrays())


def _parse(parser: TreeParser, text: str) -> None:
    start, stop = len(text) - len(text.lstrip()), len(text.rstrip())
    if start >= stop:
        parser.end_tree()
        return
    newick = notation_of(text) == "newick" and (text[start] in "([" or text[stop - 1] == ";")
    if not newick and text[start] not in "()":
        raise TreeSyntaxError('expected "(" to start a tree in Newick or bracket notation.', start)
    end = (parser.newick if newick else parser.brackets)(text, start, stop)
    if rest := text[end:stop].lstrip():
        raise TreeSyntaxError(
            "unbalanced brackets, or a second tree: the first ends before this.", stop - len(rest)
        )


def _walk(parser: TreeParser, root: Any) -> None:
    # The open nodes by identity, which shows a list that holds itself, with their children to come.
    path: dict[int, None] = {}
    waiting: list[Iterator[Any]] = [iter([root])]
    while True:
        node = next(waiting[-1], _END)
        if node is _END:
            waiting.pop()
            if not waiting:
                break
            path.popitem()
            parser.close_node()
        elif id(node) in path:
            raise TreeSyntaxError("the tree contains itself.", 0)
        else:
            label, children = _split(node)
            parser.open_node(label)
            path[id(node)] = None
            waiting.append(iter(children))
    parser.end_tree()


def _split(node: Any) -> tuple[str, Sequence[Any]]:
    """A node's label and its children."""
    if not isinstance(node, tuple | list):
        return _label(node), ()
    if callable(nltk_label := getattr(node, "label", None)):
        return _label(nltk_label()), node
    if not node or isinstance(node[0], tuple | list):
        return "", node
    return "" if node[0] is None else _label(node[0]), node[1:]


def _label(label: Any) -> str:
    if not isinstance(label, str | numbers.Number):
        raise TreeSyntaxError(
            "expected a tree as a string or as nested tuples (label, child, ...), found "
            f"{type(label).__name__}.",
            0,
        )
    return str(label)
