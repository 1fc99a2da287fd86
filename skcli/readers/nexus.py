"""NEXUS: a matrix of sequences, through Biopython, or trees, through the Newick parser."""

import io
import re
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from skcli.errors import InputError, quoted, warn
from skcli.files.source import Source
from skcli.readers.format import Confidence, Format, ReadOptions
from skcli.readers.sequences.biopython import aligned_entry, biopython, parsing
from skcli.records.records import Records
from skcli.records.texts import Texts
from skcli.records.trees import Trees
from skcli_ext.trees.parser import TreeParser, TreeSyntaxError

_COMMENT = r"\[(?:[^\[\]]++|\[(?:[^\[\]]++|\[[^\[\]]*+\])*+\])*+\]"
_QUOTED = r"(?:'[^']*+')++"
_GAP = re.compile(rf"(?:\s++|{_COMMENT}|(?i:#NEXUS))*+")
_COMMAND = re.compile(rf"(\w*+)(?:[^;'\[]++|{_QUOTED}|{_COMMENT})*+;")
_WORD = re.compile(rf"{_COMMENT}|({_QUOTED}|[^\s,;=\[']++)")
_TREE_NAME = re.compile(rf"(?:[^='\[]++|{_QUOTED}|{_COMMENT})*+=")


class _Command(NamedTuple):
    name: str
    line: int
    #: From its name to its semicolon.
    text: str


class _Block(NamedTuple):
    name: str
    commands: list[_Command]


def _recognise(source: Source) -> Confidence:
    return Confidence.CERTAIN if source.head.lstrip()[:6].upper() == "#NEXUS" else Confidence.NO


def _words(text: str) -> list[str]:
    """Without comments and quotes, and with spaces as the Newick parser spells them."""
    words = filter(None, _WORD.findall(text))
    plain = (word[1:-1].replace("''", "'") if word[0] == "'" else word for word in words)
    return ["_".join(word.split()) for word in plain]


def _commands(source: Source) -> Iterator[_Command]:
    text, at, line, counted_to = source.read_text(), 0, 1, 0
    while (gap := _GAP.match(text, at)) and (at := gap.end()) < len(text):
        line, counted_to = line + text.count("\n", counted_to, at), at
        if not (command := _COMMAND.match(text, at)):
            cause = 'is truncated, or a quote or "[" is never closed: this command has no ";".'
            raise source.error(cause, line)
        yield _Command(command[1].lower(), line, command[0])
        at = command.end()


def _blocks(source: Source) -> Iterator[_Block]:
    block = None
    for command in _commands(source):
        if command.name == "begin":
            if block:
                break
            block = _Block("".join(_words(command.text)[1:2]).lower(), [])
        if block:
            block.commands.append(command)
            if command.name in ("end", "endblock"):
                yield block
                block = None
        elif command.name not in ("", "end"):
            cause = f'expected "begin" to start a NEXUS block, found {quoted(command.text)}.'
            raise source.error(cause, command.line)
    if block:
        cause = 'this block has no "end;", so the file may be truncated. If it is whole, add one.'
        raise source.error(cause, block.commands[0].line)


def _read(source: Source, options: ReadOptions) -> Records:
    blocks = list(_blocks(source))
    taxa = [block for block in blocks if block.name == "taxa"]
    matrices = [block for block in blocks if block.name in ("data", "characters")]
    forests = [block for block in blocks if block.name == "trees"]
    if matrices and options.kind in (None, "sequences"):
        if forests and options.kind is None:
            warn(f"{source.name}: reading its sequences. A kernel of trees reads its trees.")
        return _sequences(source, options, taxa, matrices)
    if forests and options.kind in (None, "trees"):
        return Records.concatenate([_trees(source, taxa, block) for block in forests])
    held = " and ".join(["sequences"] * bool(matrices) + ["trees"] * bool(forests))
    if not held:
        raise source.error("has no DATA, CHARACTERS or TREES block.")
    raise source.error(f"holds {held} (nexus), but this kernel takes {options.kind}.")


def _sequences(
    source: Source, options: ReadOptions, taxa: list[_Block], matrices: list[_Block]
) -> Records:
    if len(matrices) > 1:
        cause = "a second matrix starts here. Save the one to compare in a file of its own."
        raise source.error(cause, matrices[1].commands[0].line)
    needed = ("dimensions", "format", "taxlabels", "matrix")
    commands = [one for block in [*taxa, *matrices] for one in block.commands if one.name in needed]
    if not commands or commands[-1].name != "matrix":
        raise source.error("this block has no matrix.", matrices[0].commands[0].line)
    text = "\n".join(["#NEXUS", "begin data;", *(one.text for one in commands), "end;"])
    lines = list(enumerate(commands[-1].text.split("\n"), commands[-1].line))
    parser = biopython("Nexus.Nexus", "NEXUS")
    with parsing(source, "NEXUS matrix", lines):
        nexus = parser.Nexus(io.StringIO(text))
        rows = {name: str(row).replace(nexus.gap, "-") for name, row in nexus.matrix.items()}
        if len(rows) != nexus.ntax or any(len(row) != nexus.nchar for row in rows.values()):
            raise ValueError(f"expected {nexus.ntax} rows of {nexus.nchar} characters")
    entries = [
        entry._replace(id=name)
        for name, row in rows.items()
        for entry in aligned_entry(source, options, name, row, lines)
    ]
    ids = [entry.id for entry in entries]
    return Records(Texts([entry.text for entry in entries], "biological"), ids, list(ids))


def _trees(source: Source, taxa: list[_Block], block: _Block) -> Records:
    listed = [one for each in taxa for one in each.commands if one.name == "taxlabels"]
    labels = _words(listed[0].text)[1:] if len(listed) == 1 else []
    # Without a table of its own, a number stands for the taxon in that place.
    names = {str(number): label for number, label in enumerate(labels, 1)}
    names |= {label: label for label in labels}
    parser, ids, lines = TreeParser(), [], []
    for command in block.commands:
        if command.name == "translate":
            words = _words(command.text)[1:]
            if len(words) % 2:
                cause = "expected pairs of a number and a name. A name with spaces needs quotes."
                raise source.error(cause, command.line)
            names |= dict(zip(words[::2], words[1::2], strict=True))
        elif command.name in ("tree", "utree"):
            try:
                ids.append(_parse_tree(source, parser, command))
                lines.append(command.line)
            except InputError as error:
                source.reject(error)
                parser.keep_trees(len(ids))
    codes, arities, offsets, spelt = parser.arrays()
    known = {name: code for code, name in enumerate(spelt)}
    leaf_codes = [known.setdefault(names.get(name, name), len(known)) for name in spelt]
    codes = np.where(arities == 0, np.array(leaf_codes, np.int32)[codes], codes)
    return Records(Trees(codes, arities, offsets, tuple(known)), ids, lines=lines)


def _parse_tree(source: Source, parser: TreeParser, command: _Command) -> str:
    """Add the command's tree, and return its name."""
    if not (named := _TREE_NAME.match(command.text)):
        raise source.error('expected "tree NAME = (...);".', command.line)
    try:
        parser.newick(command.text, named.end(), len(command.text))
    except TreeSyntaxError as error:
        cause, position = error.args
        raise source.error(cause, command.line + command.text.count("\n", 0, position)) from None
    return "_".join(word for word in _words(named[0])[1:] if word != "*")


FORMAT = Format("nexus", None, (".nex", ".nexus", ".nxs"), _recognise, _read)
