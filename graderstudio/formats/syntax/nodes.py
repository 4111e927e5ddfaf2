"""Parsed values that know their line, and how large they are once references are written out."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from graderstudio.formats.errors import line_error, quoted
from graderstudio.formats.limits import MAX_DEPTH, TOO_DEEP

# About what the smallest value takes in memory, so that a million empty lists aren't free.
_OVERHEAD = 32


@dataclass(slots=True)
class Node:
    value: Any
    """Plain Python data, with no nodes inside."""
    line: int
    size: int
    """Roughly the bytes that it takes, counting a shared part each time that it is used."""
    depth: int = 0
    children: dict[str | int, "Node"] = field(default_factory=dict)

    def at(self, line: int) -> "Node":
        """The same value, placed on another line."""
        return Node(self.value, line, self.size, self.depth, self.children)


def scalar(value: Any, line: int) -> Node:
    return Node(value, line, _OVERHEAD + (len(value) if isinstance(value, str) else 0))


def sequence(members: Sequence[Node], line: int) -> Node:
    return _parent([member.value for member in members], dict(enumerate(members)), line)


def mapping(pairs: Iterable[tuple[str, Node]], line: int) -> Node:
    """Build the node of an object. A key that is given twice is refused."""
    members: dict[str | int, Node] = {}
    for key, member in pairs:
        if key in members:
            problem = f"{quoted(key)} is already given on line {members[key].line}."
            raise line_error(member.line, f"{problem} Remove or rename one of them.")
        members[key] = member
    node = _parent({key: member.value for key, member in members.items()}, members, line)
    node.size += sum(map(len, node.value))  # The keys.
    return node


def _parent(value: Any, children: dict[str | int, Node], line: int) -> Node:
    depth = 1 + max((child.depth for child in children.values()), default=0)
    check_depth(depth, line)
    size = _OVERHEAD + sum(child.size for child in children.values())
    return Node(value, line, size, depth, children)


def check_depth(depth: int, line: int) -> None:
    # The row or definition itself is the level above the first.
    if depth > MAX_DEPTH + 1:
        raise line_error(line, TOO_DEEP)
