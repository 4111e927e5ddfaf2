"""Reading grader definitions from JSON, Python literals or YAML. Nothing is ever run."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from graderstudio.common.storable import storable, storable_text
from graderstudio.formats.errors import FileError, line_error
from graderstudio.formats.limits import MAX_CELL_BYTES, MB
from graderstudio.formats.syntax.literals import parse_literals
from graderstudio.formats.syntax.nodes import Node
from graderstudio.formats.tables.table import Notes
from graderstudio.formats.text.charsets import detect_encoding
from graderstudio.formats.text.decoding import TextFile, check_file, plain_os_errors, without_fence

KeyPath = tuple[str | int, ...]
"""The keys and indexes that lead from the top of a document to one of its parts."""

# After any comments: a bracket, or `name =`. Anything else is read as YAML.
_LITERAL_START = re.compile(r"(?:\s|(?:#|//).*+)*+(?:[{\[(]|/\*|\w+ *=)")
_WRAPPERS = ("graders", "testing_criteria", "grader")
_EMPTY = "There is no grader here yet. Type or paste its definition."
_TOO_LARGE = f"This definition is too large. The limit is {MAX_CELL_BYTES // MB} MB."


@dataclass(frozen=True)
class Document:
    """A parsed text, which can say on which line each part of its value was written."""

    value: Any
    _root: Node

    def line_of(self, path: Sequence[str | int]) -> int:
        """The line of the deepest part of `path` that exists, counted from 1."""
        node = self._root
        for step in path:
            if step not in node.children:
                break
            node = node.children[step]
        return node.line


def parse_document(text: str) -> Document:
    """Parse JSON, Python literals or YAML, with or without a Markdown fence around it."""
    if len(text) > MAX_CELL_BYTES:
        raise FileError(_TOO_LARGE)
    text = storable_text(text).removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    text = without_fence(text)
    root = parse_literals(text) if _LITERAL_START.match(text) else _parse_yaml(text)
    if root.size > MAX_CELL_BYTES:
        raise FileError(_TOO_LARGE)
    return Document(storable(root.value), root)


def read_document(path: Path) -> Document:
    with plain_os_errors(path.name):
        check_file(path)
        file = TextFile(path, detect_encoding(path, "", Notes()))
    with file.open() as stream:
        return parse_document(stream.read(MAX_CELL_BYTES + 1))


def _parse_yaml(text: str) -> Node:
    from graderstudio.formats.syntax.yaml_stream import YamlStream, plain_yaml_errors

    with plain_yaml_errors():
        stream = YamlStream(text)
        documents = [stream.node() for _ in stream.documents()]
    roots = [node for node in documents if node.value is not None]
    if not roots:
        raise FileError(_EMPTY)
    if len(roots) > 1:
        raise line_error(
            roots[1].line, "Put several graders in one list, without --- between them."
        )
    return roots[0]


def find_definitions(value: Any) -> list[tuple[KeyPath, dict[str, Any]]]:
    """Each definition in a document, with the path that leads to it."""
    found = _find(value, ())
    if not found:
        raise FileError("The list of graders is empty. Add at least one.")
    return found


def _find(value: Any, path: KeyPath) -> list[tuple[KeyPath, dict[str, Any]]]:
    if isinstance(value, list):
        return [found for index, each in enumerate(value) for found in _find(each, (*path, index))]
    if isinstance(value, dict):
        wrapper = next((key for key in _WRAPPERS if key in value), None)
        # A draft that lacks its type is still a definition, so that the editor can ask for one.
        if "type" in value or (wrapper is None and "name" in value):
            return [(path, value)]
        if wrapper:
            return _find(value[wrapper], (*path, wrapper))
    last_step = path[-1] if path else None
    entry = f"Entry {last_step + 1}" if isinstance(last_step, int) else "This"
    raise FileError(
        f"{entry} isn't a grader definition. A definition has a type and a name, "
        'such as {"type": "string_check", "name": "Exact match"}.'
    )
