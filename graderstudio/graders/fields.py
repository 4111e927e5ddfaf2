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
    is_nested = isinstance(value, list) and any(isinstance(each, dict | list) for each in value)
    if isinstance(value, dict) or is_nested:
        for key, member in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _leaves(member, (*path, key))
    elif isinstance(value, list):
        yield path, ", ".join(map(as_text, value))
    else:
        yield path, as_text(value)


def _title(path: Path, titles: dict[Path, str]) -> str:
    """Such as "Criteria 2 › What a good answer does"."""
    words: list[str] = []
    for length, step in enumerate(path, 1):
        title = titles.get(path[:length], str(step))
        if isinstance(step, int):
            words[-1] += f" {step + 1}"
        else:
            words.append(step if length > 1 and title == titles.get(path[: length - 1]) else title)
    return " › ".join(words)
