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
_CONSTANTS = {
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


class _LimitedReader:
    """Feeds the parser, and stops a huge value: the parser reads all of one before it yields."""

    def __init__(self, source: TextIO) -> None:
        self._source = source
        self._unparsed = 0  # Characters read since the last event.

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
    """A cursor in the parser's events. `line` is the line of the next one."""

    def __init__(self, source: str | TextIO) -> None:
        if isinstance(source, str):
            source = StringIO(source)
        self._events = _LimitedReader(source).events()
        self._ahead: list[Any] = []
        self._anchors: dict[str, Node] = {}
        self._alias_bytes = 0

    @property
    def line(self) -> int:
        return int(self._peek().start_mark.line) + 1

    def documents(self) -> Iterator[None]:
        """Yield at the start of each document, for the caller to read it."""
        self.accept(yaml.StreamStartEvent)
        while self.accept(yaml.DocumentStartEvent):
            yield
            self.accept(yaml.DocumentEndEvent)

    def sees(self, *kinds: type[yaml.Event]) -> bool:
        """Whether the next events are of these kinds, without moving past them."""
        return all(isinstance(self._peek(index), kind) for index, kind in enumerate(kinds))

    def accept(self, kind: type[yaml.Event]) -> bool:
        """Move past the next event if it is of this kind. Return whether it was."""
        found = isinstance(self._peek(), kind)
        if found:
            self._ahead.pop(0)
        return found

    def key(self) -> str:
        """Read the key of a mapping's entry, always as text."""
        line = self.line
        event = self._peek()
        if not self.accept(yaml.ScalarEvent):
            raise line_error(line, f"This isn't a name with a value. {_NEEDS_QUOTES}")
        if ":\xa0" in event.value:
            raise line_error(line, "Replace the no-break space after the colon with a plain space.")
        return str(event.value)

    def node(self, depth: int = 1) -> Node:
        """Read the next whole value."""
        line = self.line  # This peeks, so the event is in `_ahead`.
        event = self._ahead.pop(0)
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
            key = self.key()
            pairs.append((key, self.node(depth + 1).at(key_line)))
        return merged_mapping(pairs, line)

    def _alias(self, name: str, line: int) -> Node:
        if name not in self._anchors:
            problem = f"Nothing above is marked {quoted('&' + name)}."
            raise line_error(line, f"{problem} Put quotes around text that starts with *.")
        node = self._anchors[name]
        self._alias_bytes += node.size
        if node.size > MAX_CELL_BYTES:
            raise line_error(line, f"The alias {quoted(name)} expands too far. {CELL_LIMIT}")
        if self._alias_bytes > MAX_BYTES:
            raise line_error(line, f"Aliases make this file too large. {FILE_LIMIT}")
        return node.at(line)


def merged_mapping(pairs: list[tuple[str, Node]], line: int) -> Node:
    """A mapping in which `<<` brings in the fields that it doesn't set itself."""
    own = [(key, node) for key, node in pairs if key != "<<"]
    inherited: dict[str, Node] = {}
    for merge in (node for key, node in pairs if key == "<<"):
        sources = merge.children.values() if isinstance(merge.value, list) else [merge]
        for source in sources:
            if not isinstance(source.value, dict):
                raise line_error(merge.line, "After <<, give an alias of named fields.")
            # Of two sources with the same key, the earlier wins.
            inherited = {key: source.children[key] for key in source.value} | inherited
    for key, _ in own:
        inherited.pop(key, None)
    return nodes.mapping([*inherited.items(), *own], line)


def _scalar_value(event: yaml.ScalarEvent) -> Any:
    """The text, number or constant that a scalar stands for.

    Plain text becomes a number only if the number is written back the same way.
    """
    text = event.value
    if event.tag not in _TYPED_TAGS and (event.style or event.tag):
        return text  # It is in quotes, in a block, or tagged as a string.
    if _INTEGER.fullmatch(text):
        return int(text)
    if _DECIMAL.fullmatch(text) and (event.tag or repr(float(text)) == text):
        return float(text)
    return _CONSTANTS.get(text, text)


@contextmanager
def plain_yaml_errors() -> Iterator[None]:
    """Turn PyYAML's errors in the block into a `FileError` in plain words."""
    try:
        yield
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(error) from None
    except yaml.YAMLError:
        raise FileError(
            "This YAML contains an invisible control character. Remove it, or use JSON or CSV."
        ) from None


def _syntax_error(error: yaml.MarkedYAMLError) -> FileError:
    description = f"{error.context} {error.problem}"
    advice = next(
        (plain for words, plain in _PROBLEMS.items() if words in description),
        f"Check that it lines up with the lines around it. {_NEEDS_QUOTES}",
    )
    # For something left unfinished, point to where it starts, not to where the parser gave up.
    is_unfinished = any(words in description for words in ("end of stream", "simple key", "flow"))
    mark = error.context_mark if is_unfinished and error.context_mark else error.problem_mark
    line = mark.line + 1 if mark else 1
    return line_error(line, f"This isn't valid YAML. {advice}")
