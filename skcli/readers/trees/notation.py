"""Telling Newick from bracket notation, and either from other text."""

import re
from typing import Literal

from skcli.files.source import Source
from skcli.readers.format import Confidence

Notation = Literal["newick", "brackets"]

#: The lines of the notice above a Penn Treebank file's trees.
BANNER = r"\*x\*[^\n]*+"

_NEWICK_END = re.compile(r"\)[^()\t;]*+;[ \t]*+(?:\[[^\[\]]*+\] *+)?$|\A[^()]*+(?<=;)", re.M)
_COMMENT_OR_QUOTE = re.compile(r"\[[^\[\]]*+\]|(?<=[(,])'[^']*+'")
# Newick has nothing but a comma or another "(" before a "(".
_LABEL_BEFORE_CHILD = re.compile(r"[(,]\s*+[^(),]++\(|\) *+\(")
_ASIDE_IN_PROSE = re.compile(r"\([^()]*+\) ++\w[^;]*+")
_FIRST_TREE = re.compile(r"(?:[^\t\n(][^\t\n]*+\t){0,2}\s*+(?:\[[^\[\]]*+\]\s*+)*+([\w.]*+ ?)\(")


def notation_of(text: str) -> Notation:
    """The notation of some trees, which may be cut short."""
    if _NEWICK_END.search(text):
        return "newick"
    bare = _COMMENT_OR_QUOTE.sub("", text)
    if _LABEL_BEFORE_CHILD.search(bare):
        return "brackets"
    # The start of a very deep Newick tree is nothing but brackets.
    return "newick" if "," in bare or (")" not in bare and "((" in bare) else "brackets"


def recognise(notation: Notation, source: Source) -> Confidence:
    head = re.sub(rf"\A(?:[ \n]++|{BANNER})*+", "", source.head)
    opening = _FIRST_TREE.match(head)
    if not opening:
        return Confidence.NO
    text = head[opening.end() - 1 :]
    if notation_of(text) != notation:
        return Confidence.NO
    cell = re.split(r"[\t\n]", text, maxsplit=1)[0].rstrip()
    if _ASIDE_IN_PROSE.fullmatch(cell):
        return Confidence.NO
    if opening[1]:
        # Prose can start with a word and a bracket too.
        named_newick = notation == "newick" and text.startswith("((")
        return Confidence.LIKELY if named_newick else Confidence.NO
    if notation == "newick" or cell.endswith(")") or cell.count("(") > cell.count(")"):
        return Confidence.CERTAIN
    return Confidence.POSSIBLE
