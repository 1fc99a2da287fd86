"""Label strings as users read and type them."""

import json
import re

from skcli.errors import UsageError, quoted

#: A symbol of a label string: an edge's label and its second node's. The first node has no edge.
Step = tuple[str | None, str]

_NO_LABEL = "_"
_WORD = re.compile(r'\s*("(?:[^"\\]|\\.)*"|\S+)')


def spell_label(label: str) -> str:
    plain = label != _NO_LABEL and label.isprintable() and not re.search(r'[\s"]', label)
    return (
        (label or _NO_LABEL) if plain else json.dumps(label, ensure_ascii=not label.isprintable())
    )


def spell_step(step: Step) -> str:
    return " ".join(spell_label(label) for label in step if label is not None)


def parse_path(text: str) -> list[Step]:
    """The reverse of spelling: labels of node, edge, node, …, with spaces between."""
    labels = []
    for word in _WORD.findall(text.rstrip()):
        try:
            labels.append(json.loads(word) if word[0] == '"' else "" if word == _NO_LABEL else word)
        except ValueError:
            raise UsageError(f"the path {quoted(text)} has a faulty quoted label.") from None
    if len(labels) % 2 == 0:
        raise UsageError(
            f"the path {quoted(text)} must be the labels of node, edge, node, …, with spaces "
            f'between, as in "C - C = O". Write {_NO_LABEL} for an edge without a label.'
        )
    return list(zip([None, *labels[1::2]], labels[::2], strict=True))
