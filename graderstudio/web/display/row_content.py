"""A row laid out for reading: the columns that have a role first, the rest folded away."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from graderstudio.web.display.differences import Span, marked_against
from graderstudio.web.display.values import blocks

_TITLES = {
    "input": "Question",
    "context": "Background",
    "output": "Answer",
    "reference": "Expected answer",
}
_COUNTERPARTS = {"output": "reference", "reference": "output"}


@dataclass(frozen=True)
class RolePart:
    title: str
    value: Any
    is_boxed: bool
    spans: list[Span]


@dataclass(frozen=True)
class RowContent:
    parts: list[RolePart]
    others: list[tuple[str, Any]]

    @property
    def is_marked(self) -> bool:
        return any(span.change != "same" for part in self.parts for span in part.spans)


def row_content(data: Mapping[str, Any], roles: Mapping[str, str]) -> RowContent:
    values = {role: data.get(roles[role]) for role in _TITLES if role in roles}
    parts = []
    for role, value in values.items():
        counterpart = values.get(_COUNTERPARTS.get(role, ""))
        is_boxed = role in _COUNTERPARTS
        parts.append(RolePart(_TITLES[role], value, is_boxed, _spans(value, counterpart)))
    shown = {roles[role] for role in values}
    return RowContent(parts, [(name, value) for name, value in data.items() if name not in shown])


def _spans(value: Any, counterpart: Any) -> list[Span]:
    """Mark where an answer and the expected answer differ, if both are plain text."""
    if not all(isinstance(text, str) and text for text in (value, counterpart)):
        return []
    if blocks(value)[0].kind != "text":
        return []
    return marked_against(value, counterpart)
