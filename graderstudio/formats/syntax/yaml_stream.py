"""Reading YAML a value at a time, without PyYAML's habit of turning `no` and `007` into data."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from io import StringIO
from typing import Any, TextIO

import yaml

from graderstudio.formats.errors import FileError, line_error, quoted
from graderstudio.formats.limits import (
    CELL_LIMIT,
    FILE_LIMIT,
    MAX_BYTES,
    MAX_CELL_BYTES,
    MAX_ROW_BYTES,
    TOO_DEEP,
)
from graderstudio.formats.syntax import nodes
from graderstudio.formats.syntax.nodes import Node

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_WORDS = {
    spelling: value
    for word, value in {"": None, "~": None, "null": None, "true": True, "false": False}.items()
    for spelling in (word, word.title(), word.upper())
}
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
_DECIMAL = re.compile(r"-?(0|[1-9][0-9]*)(\.[0-9]+|(\.[0-9]+)?e[-+][0-9]+)")
_TYPED_TAGS = {f"tag:yaml.org,2002:{name}" for name in ("int", "float", "bool", "null")}
_OTHER_TAGS = {None, "!"} | {f"tag:yaml.org,2002:{name}" for name in ("str", "map", "seq")}
_NEEDS_QUOTES = "Put quotes around text that starts with {{ or another symbol."
_PROBLEMS = {
    "nesting depth": TOO_DEEP,
    "tab character": "Indent with spaces, not tabs.",
    "cannot start any token": f"Indent with spaces, not tabs. {_NEEDS_QUOTES}",
    "mapping values": (
        "Put quotes around text that contains a colon. Check the indentation too, and that the "
        "name on the line above has a plain space after its colon, not a no-break one."
    ),
    "expected ':'": "A name needs a colon after it, then an ordinary space.",
    "escape": "Inside double quotes, write a backslash twice (\\\\), or use single quotes.",
    "quoted scalar": "A closing quote is missing.",
    "flow": f"A comma or a closing bracket is missing. {_NEEDS_QUOTES}",
}


class _Metered:
    """The parser reads a whole value before it shows any, so a huge one is stopped from here."""

    def __init__(self, source: TextIO) -> None:
        self._source, self._unparsed = source, 0

    def read(self, size: int = -1, /) -> str:
        text = self._source.read(size)
        self._unparsed += len(text)
        if self._unparsed > MAX_ROW_BYTES:
            raise FileError(f"A value is too large. {CELL_LIMIT}")
        return text

    def events(self) -> Iterator[Any]:
        for event in yaml.parse(self, Loader=_LOADER):
            self._unparsed = 0
            yield event


class YamlStream:
    def __init__(self, source: str | TextIO) -> None:
        self._events = _Metered(StringIO(source) if isinstance(source, str) else source).events()
        self._ahead: list[Any] = []
        self._anchors: dict[str, Node] = {}
        self._expanded = 0

    @property
    def line(self) -> int:
        return int(self._peek().start_mark.line) + 1

    def documents(self) -> Iterator[None]:
        """Stops at the start of each document, for the caller to read it."""
        self.accept(yaml.StreamStartEvent)
        while self.accept(yaml.DocumentStartEvent):
            yield
            self.accept(yaml.DocumentEndEvent)

    def sees(self, *kinds: type[yaml.Event]) -> bool:
        return all(isinstance(self._peek(index), kind) for index, kind in enumerate(kinds))

    def accept(self, kind: type[yaml.Event]) -> bool:
        found = isinstance(self._peek(), kind)
        if found:
            self._ahead.pop(0)
        return found

    def key(self) -> str:
        line, event = self.line, self._peek()
        if not self.accept(yaml.ScalarEvent):
            raise line_error(line, f"This isn't a name with a value. {_NEEDS_QUOTES}")
        if ":\xa0" in event.value:
            raise line_error(line, "Replace the no-break space after the colon with a plain space.")
        return str(event.value)

    def node(self, depth: int = 1) -> Node:
        line, event = self.line, self._ahead.pop(0)
        if isinstance(event, yaml.AliasEvent):
            return self._alias(str(event.anchor), line)
        if event.tag not in _OTHER_TAGS and event.tag not in _TYPED_TAGS:
            raise line_error(line, f"Remove the tag {quoted(event.tag)}, or put it in quotes.")
        if isinstance(event, yaml.ScalarEvent):
            node = nodes.scalar(_scalar_value(event), line)
        else:
            nodes.check_depth(depth, line)
            is_list = isinstance(event, yaml.SequenceStartEvent)
            node = self._sequence(line, depth) if is_list else self._mapping(line, depth)
        if event.anchor:
            self._anchors[event.anchor] = node
        return node

    def _peek(self, index: int = 0) -> Any:
        while len(self._ahead) <= index:
            self._ahead.append(next(self._events))
        return self._ahead[index]

    def _sequence(self, line: int, depth: int) -> Node:
        members = []
        while not self.accept(yaml.SequenceEndEvent):
            members.append(self.node(depth + 1))
        return nodes.sequence(members, line)

    def _mapping(self, line: int, depth: int) -> Node:
        pairs = []
        while not self.accept(yaml.MappingEndEvent):
            key_line = self.line
            pairs.append((self.key(), self.node(depth + 1).at(key_line)))
        return merged_mapping(pairs, line)

    def _alias(self, name: str, line: int) -> Node:
        if name not in self._anchors:
            problem = f"Nothing above is marked {quoted('&' + name)}."
            raise line_error(line, f"{problem} Put quotes around text that starts with *.")
        node = self._anchors[name]
        self._expanded += node.size
        if node.size > MAX_CELL_BYTES:
            raise line_error(line, f"The alias {quoted(name)} expands too far. {CELL_LIMIT}")
        if self._expanded > MAX_BYTES:
            raise line_error(line, f"Aliases make this file too large. {FILE_LIMIT}")
        return node.at(line)


def merged_mapping(pairs: list[tuple[str, Node]], line: int) -> Node:
    """A mapping in which `<<` brings in the fields that it doesn't set itself."""
    own = [(key, node) for key, node in pairs if key != "<<"]
    inherited: dict[str, Node] = {}
    for merge in (node for key, node in pairs if key == "<<"):
        for source in merge.children.values() if isinstance(merge.value, list) else [merge]:
            if not isinstance(source.value, dict):
                raise line_error(merge.line, "After <<, give an alias of named fields.")
            inherited = {key: source.children[key] for key in source.value} | inherited
    for key, _ in own:
        inherited.pop(key, None)
    return nodes.mapping([*inherited.items(), *own], line)


def _scalar_value(event: yaml.ScalarEvent) -> Any:
    """Plain text becomes a number only if the number is written back the same way."""
    text = event.value
    if event.tag not in _TYPED_TAGS and (event.style or event.tag):
        return text
    if _INTEGER.fullmatch(text):
        return int(text)
    if _DECIMAL.fullmatch(text) and (event.tag or repr(float(text)) == text):
        return float(text)
    return _WORDS.get(text, text)


@contextmanager
def plain_yaml_errors() -> Iterator[None]:
    try:
        yield
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error) from None
    except yaml.YAMLError:
        raise FileError(
            "This YAML contains an invisible control character. Remove it, or use JSON or CSV."
        ) from None


def _syntax_error(error: yaml.MarkedYAMLError) -> FileError:
    said = f"{error.context} {error.problem}"
    advice = next((plain for words, plain in _PROBLEMS.items() if words in said), "")
    is_unfinished = "end of stream" in said or "simple key" in said or "flow" in said
    mark = (is_unfinished and error.context_mark) or error.problem_mark
    advice = advice or f"Check that it lines up with the lines around it. {_NEEDS_QUOTES}"
    return line_error(mark.line + 1 if mark else 1, f"This isn't valid YAML. {advice}")
