"""Files of trees: one after another, each with its label before it if it has one."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from skcli.errors import quoted
from skcli.files.source import Source
from skcli.readers.format import Format, ReadOptions
from skcli.readers.trees.notation import BANNER, Notation, recognise
from skcli.records.records import Records
from skcli.records.trees import Trees
from skcli_ext.trees.parser import TreeParser, TreeSyntaxError

_SPACES = re.compile(r"\s*+")
_SPACES_AND_BANNER = re.compile(rf"(?:\s++|{BANNER})*+")
_SPACES_AND_COMMENTS = re.compile(r"(?:\s++|\[[^\[\]]*+\])*+")
# `label<TAB>` or `id<TAB>label<TAB>`. A label may hold brackets, but cannot start with one.
_LEADING_CELLS = re.compile(r"(?:([^\t\n(][^\t\n]*+)\t++)??([^\t\n(][^\t\n]*+)\t\s*?(?=[(\[])")
_NEWICK_NAME = re.compile(r"([^\s(),:;\[\]']++) *+(?=\()")
_CELL = re.compile(r"[^\t\n]*+")
_FURTHER_CELLS = re.compile(r" *+\t([^\n]*+)")
_MORE_BRACKETS = re.compile(r"\s*+[()]")
_NEWICK_RECORD_END = re.compile(r";(?: *+\t[^\n]*+)?|(?<![,(\s]) *+\n\s*+(?=\(|[^\t\n(),]++\t)")
# Up to the last line that looks like the end of a tree.
_WHOLE_TREES = {
    "newick": re.compile(r"(?s:.*); *+(?:\t[^\n]*+)?\n"),
    "brackets": re.compile(r"(?s:.*)\n(?=[^\s)])"),
}


def read_trees(notation: Notation, source: Source, options: ReadOptions) -> Records:
    return _parse_rest(notation, source, source.read_text(), 0)


def stream_trees(notation: Notation, source: Source, options: ReadOptions) -> Iterator[Records]:
    waiting, lines, enough = "", 0, 0
    for chunk in source.text_chunks():
        waiting += chunk
        if len(waiting) < enough:
            continue
        cut = _end(_WHOLE_TREES[notation], waiting, 0)
        try:
            batch = _parse(notation, waiting[:cut])
        except TreeSyntaxError:
            # The cut may be inside a tree. A real fault is still there at the end of the file.
            cut = 0
        if cut:
            yield replace(batch, lines=None)
        lines += waiting.count("\n", 0, cut)
        waiting = waiting[cut:]
        enough = 2 * len(waiting)
    yield _parse_rest(notation, source, waiting, lines)


def _parse_rest(notation: Notation, source: Source, text: str, lines_before: int) -> Records:
    line, counted_to = lines_before + 1, 0

    def reject(error: TreeSyntaxError) -> None:
        nonlocal line, counted_to
        cause, position = error.args
        line += text.count("\n", counted_to, position) - text.count("\n", position, counted_to)
        counted_to = position
        source.reject(source.error(cause, line, position - text.rfind("\n", 0, position)))

    records = _parse(notation, text, reject)
    return replace(records, lines=None) if lines_before else records


def _parse(
    notation: Notation, text: str, reject: Callable[[TreeSyntaxError], None] | None = None
) -> Records:
    parser = TreeParser()
    gaps = _SPACES_AND_COMMENTS if notation == "newick" else _SPACES_AND_BANNER
    ids, labels, headers, lines = list[str](), [], [], []
    at, line, start = 0, 1, 0
    while (at := _end(gaps, text, at)) < len(text):
        line, start = line + text.count("\n", start, at), at
        try:
            name, label, header, at = _parse_record(parser, notation, gaps, text, at)
        except TreeSyntaxError as error:
            if reject is None:
                raise
            reject(error)
            parser.keep_trees(len(ids))
            at = _after_bad_record(notation, text, at)
            continue
        ids.append(name)
        labels.append(label)
        headers.append(header)
        lines.append(line)
    trees = Trees(*parser.arrays())
    return Records(
        trees, ids, headers if any(headers) else None, labels if any(labels) else None, lines=lines
    )


def _parse_record(
    parser: TreeParser, notation: Notation, gaps: re.Pattern[str], text: str, at: int
) -> tuple[str, str, str, int]:
    """Add one tree. Return its id, its label, its header and where it ends."""
    name, label, stop = "", "", len(text)
    if cells := _LEADING_CELLS.match(text, at):
        name, label = (cells[1] or "").strip(), cells[2].strip()
        at = _end(gaps, text, cells.end())
        if notation == "brackets":
            # With no ";" to end it, a tree that lacks a ")" would swallow the next rows.
            stop = _end(_CELL, text, at)
    elif notation == "newick" and (named := _NEWICK_NAME.match(text, at)):
        name, at = named[1], named.end()
    _check_start(notation, text, at)
    at = (parser.newick if notation == "newick" else parser.brackets)(text, at, stop)
    further = _FURTHER_CELLS.match(text, at)
    if further and (cells or not _MORE_BRACKETS.match(further[1])):
        return name, label, further[1].strip(), further.end()
    if notation == "brackets" and (rest := _end(_SPACES, text, at)) < stop:
        if cells:
            raise TreeSyntaxError("unbalanced brackets: the row's tree ends before this.", rest)
        # The tree that closed too early is the bad one, so no part of it may be kept.
        if text[rest] == ")":
            raise TreeSyntaxError('unbalanced brackets: this ")" closes nothing.', rest)
    return name, label, "", at


def _after_bad_record(notation: Notation, text: str, start: int) -> int:
    """Where the next record starts: after a ";", or on the next line that is indented no more."""
    if notation == "newick":
        ending = _NEWICK_RECORD_END.search(text, start)
    else:
        indent = _end(_SPACES, text, line := text.rfind("\n", 0, start) + 1) - line
        ending = re.compile(rf"\n(?=[ \t]{{0,{indent}}}[^\s)])").search(text, start)
    return ending.end() if ending else len(text)


def _end(pattern: re.Pattern[str], text: str, start: int) -> int:
    match = pattern.match(text, start)
    return match.end() if match else start


def _check_start(notation: Notation, text: str, at: int) -> None:
    if text.startswith(("(", ")"), at):
        return
    found = text[at : _end(_CELL, text, at)]
    if found.upper().startswith("#NEXUS"):
        raise TreeSyntaxError("this is a NEXUS file. Use --format nexus.", at)
    lone_leaf = notation == "newick" and (found.startswith("[") or re.match(r"[^;]+;", found))
    if not lone_leaf:
        raise TreeSyntaxError(
            f'expected "(" to start a tree, found {quoted(found)}. A label before a tree needs a '
            "tab after it. For a table with a header row, use --format table.",
            at,
        )


NEWICK = Format(
    "newick",
    "trees",
    (".nwk", ".newick", ".new", ".nw", ".tre", ".tree", ".trees", ".treefile", ".dnd", ".nhx"),
    partial(recognise, "newick"),
    partial(read_trees, "newick"),
    partial(stream_trees, "newick"),
)
BRACKETS = Format(
    "brackets",
    "trees",
    (".mrg", ".ptb", ".penn", ".brackets"),
    partial(recognise, "brackets"),
    partial(read_trees, "brackets"),
    partial(stream_trees, "brackets"),
)
