"""A YAML file as a tree of text that remembers its lines.

No Python object is ever constructed from it. A scalar stays text until its key says what it must
be, so 1e-3 is a number where one is wanted, and a column called "no" or "010" keeps its name.
"""

import contextlib
import os
import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

import yaml

from skcli.errors import InputError, SkcliError, first_few, quoted, suggestion
from skcli.files.source import Source

MAX_CHARACTERS = 1 << 18
MAX_ALIASES = 1000
#: Counted with every alias expanded.
MAX_VALUES = 100_000
MAX_DEPTH = 20

_VARIABLE = re.compile(r"\$\{(\w+)(?::-([^{}]*))?\}")
_FILLED = re.compile(r"\s*[^\s#]")
_STANDARD_TAGS = {
    f"tag:yaml.org,2002:{name}" for name in ["str", "int", "float", "bool", "seq", "map"]
}
_TRUTHS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


class ConfigError(InputError):
    """A mistake in a config."""

    exit_status = 2


@dataclass(frozen=True)
class Node:
    source: str
    line: int
    value: "str | list[Node] | dict[str, Node] | None"
    #: The values in it, itself included, with every alias expanded.
    size: int = 1

    def error(self, cause: str) -> ConfigError:
        return ConfigError(self.source, cause, self.line)

    @contextlib.contextmanager
    def blamed(self) -> Iterator[None]:
        """Gives this line to errors that have none in the config."""
        try:
            yield
        except ConfigError:
            raise
        except SkcliError as error:
            raise self.error(in_config_terms(str(error))) from error

    def text(self, name: str) -> str:
        """The scalar, with ${VARIABLE} and ${VARIABLE:-default} expanded."""
        if not isinstance(self.value, str):
            raise self.error(f"{name} needs one value, found {self._described}.")

        def expand(match: re.Match[str]) -> str:
            if (value := os.environ.get(match[1]) or match[2]) is None:
                hint = f"Set it, or give a default as ${{{match[1]}:-value}}."
                raise self.error(f"the variable {match[1]} is not set. {hint}")
            return value

        return _VARIABLE.sub(expand, self.value)

    def keyword(self, name: str) -> str:
        """One of a few fixed words, which may be written in any letter case."""
        return self.text(name).lower()

    def truth(self, name: str) -> bool:
        text = self.text(name)
        if text.lower() not in _TRUTHS:
            raise self.error(f"{name} must be true or false, not {quoted(text)}.")
        return _TRUTHS[text.lower()]

    @property
    def is_truth(self) -> bool:
        return isinstance(self.value, str) and self.value.lower() in _TRUTHS

    def listed(self, name: str) -> "list[Node]":
        """The items of a list. Anything else is a list of one."""
        if self.value == []:
            raise self.error(f"{name} is an empty list. Give it a value, or leave it out.")
        return self.value if isinstance(self.value, list) else [self]

    def mapping(self, name: str, known: Collection[str] | None = None) -> "dict[str, Node]":
        """The entries. Known keys may be in any letter case, and have hyphens for underscores."""
        if not isinstance(self.value, dict):
            raise self.error(f'{name} must be "key: value" lines, found {self._described}.')
        if known is None:
            return self.value
        spellings, entries = {key.lower(): key for key in known}, {}
        for written, node in self.value.items():
            plain = written.lower().replace("-", "_")
            if (key := spellings.get(plain)) is None:
                hint = suggestion(plain, known) or f" It takes {first_few(list(known), 30)}."
                raise node.error(f"{name} has no key {quoted(written)}.{hint}")
            if key in entries:
                raise node.error(f"{quoted(key)} is given twice.")
            entries[key] = node
        return entries

    @property
    def _described(self) -> str:
        if isinstance(self.value, str):
            return quoted(self.value)
        if isinstance(self.value, list):
            return "a list"
        return "nothing" if self.value is None else '"key: value" lines'


def in_config_terms(message: str) -> str:
    """A message with its flags spelled as keys."""
    message = re.sub(r", as in: skcli kernel .*", ".", message)
    flag = r"(?<![^\s(])--?([A-Za-z][a-z-]*)(?![\w/\\]|\.\w)"
    return re.sub(flag, lambda match: match[1].replace("-", "_"), message)


def read_document(path: str) -> Node:
    with Source(path) as source:
        text = ""
        for chunk in source.text_chunks():
            text += chunk
            if len(text) > MAX_CHARACTERS:
                cause = f"is longer than {MAX_CHARACTERS:,} characters, the limit for a config."
                raise ConfigError(source.name, cause)
    # Text copied from a web page has no-break spaces, which YAML takes for letters.
    text = text.replace("\xa0", " ")
    try:
        return _Builder(source.name, text).document()
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(source.name, text, error) from error
    except yaml.reader.ReaderError as error:
        line = text.count("\n", 0, error.position) + 1
        raise ConfigError(source.name, "has a control character.", line) from error
    except (ValueError, OverflowError) as error:
        if isinstance(error, ConfigError):
            raise
        raise ConfigError(source.name, f"is not valid YAML: {error}.") from error


def _syntax_error(name: str, text: str, error: yaml.MarkedYAMLError) -> ConfigError:
    mark, opened = error.problem_mark, error.context_mark
    line = mark.line + 1 if mark else 1
    lines = text.split("\n")
    written = "".join(lines[line - 1 : line])
    # A line that is no entry is noticed only on the next.
    above = [(n, one.strip()) for n, one in enumerate(lines[: line - 1], 1) if _FILLED.match(one)]
    if above and re.search("expected ':'|mapping values", str(error.problem)):
        number, entry = above[-1]
        if not re.search(r":(\s|$)|[]}]", entry):
            cause = f'expected "key: value", with a space after the colon, found {quoted(entry)}.'
            return ConfigError(name, cause, number)
    if "\t" in written:
        hint = "Indent with spaces, not tabs."
    elif "${" in written:
        hint = "Inside [ ] or { }, put quotes around a value with a ${VARIABLE}."
    elif "escape" in str(error.problem):
        hint = "Put single quotes around a value with a backslash."
    elif opened and opened.line + 1 != line and "block" not in str(error.context):
        hint = f"Check the brackets, quotes and colons from line {opened.line + 1} on."
    else:
        hint = 'Check the indentation, and that each key ends in ": ".'
    return ConfigError(name, f"is not valid YAML: {error.problem}. {hint}", line)


class _Builder:
    """Works from the parser's events, so the limits hold before anything large is built."""

    def __init__(self, name: str, text: str) -> None:
        self._name, self._events = name, yaml.parse(text, Loader=yaml.SafeLoader)
        self._anchors: dict[str, Node] = {}
        self._aliases = 0

    def document(self) -> Node:
        found = None
        for event in self._events:
            if isinstance(event, yaml.DocumentStartEvent):
                node = self._node(next(self._events), 1)
                if node.value is not None and found is not None:
                    raise node.error('a config is one YAML document. Remove the "---" above.')
                found = found if node.value is None else node
        if found is None:
            raise ConfigError(self._name, "is empty. A config needs datasets and kernels.")
        return found

    def _node(self, event: Any, depth: int) -> Node:
        place = Node(self._name, event.start_mark.line + 1, None)
        if isinstance(event, yaml.AliasEvent):
            self._aliases += 1
            if self._aliases > MAX_ALIASES:
                raise place.error(f"has more than {MAX_ALIASES:,} aliases, the limit.")
            if event.anchor not in self._anchors:
                hint = 'Put quotes around a value that starts with "*".'
                raise place.error(f"no finished &{event.anchor} comes before this alias. {hint}")
            return self._anchors[event.anchor]
        if event.tag is not None and event.tag not in _STANDARD_TAGS:
            raise place.error(f"the tag {quoted(event.tag, 80)} is not allowed. Use plain values.")
        if depth > MAX_DEPTH:
            raise place.error(f"is nested more than {MAX_DEPTH} deep, the limit.")
        if isinstance(event, yaml.ScalarEvent):
            nothing = event.implicit[0] and event.value in ("", "~", "null", "Null", "NULL")
            if re.search("[\0\ud800-\udfff]", event.value):
                raise place.error("has an escape that is not a character.")
            node = Node(self._name, place.line, None if nothing else event.value)
        else:
            node = self._collection(place, isinstance(event, yaml.MappingStartEvent), depth)
        if event.anchor is not None:
            self._anchors[event.anchor] = node
        return node

    def _collection(self, place: Node, is_mapping: bool, depth: int) -> Node:
        items, size = [], 1
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            items.append(self._node(event, depth + 1))
            size += items[-1].size
            if size > MAX_VALUES:
                cause = f"has more than {MAX_VALUES:,} values with its aliases expanded, the limit."
                raise place.error(cause)
        return Node(self._name, place.line, _entries(items) if is_mapping else items, size)


def _entries(keys_and_values: list[Node]) -> dict[str, Node]:
    merged: dict[str, Node] = {}
    own: dict[str, Node] = {}
    for key, value in zip(keys_and_values[0::2], keys_and_values[1::2], strict=True):
        if not isinstance(key.value, str):
            raise key.error("a key must be plain text.")
        if key.value == "<<":
            for base in value.listed("<<"):
                merged = base.mapping("<<") | merged
        elif key.value in own:
            first = own[key.value].line
            raise key.error(f"{quoted(key.value)} is given twice, first on line {first}. Keep one.")
        else:
            # An entry is blamed on its key's line, though its value may start below.
            own[key.value] = Node(key.source, key.line, value.value, value.size)
    return merged | own
