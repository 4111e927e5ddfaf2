"""A definition as a flat list of named fields, for reading and comparing."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from graderstudio.engine.problems import DefinitionError
from graderstudio.engine.spec import Path, walk
from graderstudio.engine.templating.templates import as_text
from graderstudio.engine.validation import parse_spec


def flat_fields(definition: dict[str, Any]) -> dict[Path, tuple[str, str]]:
    """Each value's path, with the title that the form gives it and its text."""
    titles: dict[Path, str] = {("type",): "Kind"}
    with suppress(DefinitionError):  # A kind's package may have been removed since.
        titles = {path: title for path, title, _ in walk(parse_spec(definition))} | titles
    return {path: (_title(path, titles), text) for path, text in _leaves(definition, ())}


def _leaves(value: Any, path: Path) -> Iterator[tuple[Path, str]]:
    """Yield the path and text of each plain value. A list of plain values counts as one."""
    if isinstance(value, dict):
        for key, member in value.items():
            yield from _leaves(member, (*path, key))
    elif not isinstance(value, list):
        yield path, as_text(value)
    elif any(isinstance(member, dict | list) for member in value):
        for index, member in enumerate(value):
            yield from _leaves(member, (*path, index))
    else:
        yield path, ", ".join(map(as_text, value))


def _title(path: Path, titles: dict[Path, str]) -> str:
    """Return a path's title, such as "Criteria 2 › What a good answer does"."""
    words: list[str] = []
    for length, step in enumerate(path, 1):
        if isinstance(step, int):
            words[-1] += f" {step + 1}"
            continue
        title = titles.get(path[:length], str(step))
        repeats_parent = length > 1 and title == titles.get(path[: length - 1])
        words.append(step if repeats_parent else title)
    return " › ".join(words)
