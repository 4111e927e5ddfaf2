"""Find the JSON objects in a text, whatever prose or code fences surround them."""

import json
import re
from typing import Any, NamedTuple

from graderstudio.common.storable import storable
from graderstudio.engine.replies.verdict import reply_error

_OPENING = re.compile(r'\{\s*+"')
_TRAILING_COMMA = re.compile(r",(?=\s*+[}\]])")
_DECODER = json.JSONDecoder(strict=False)  # Judges put raw line breaks inside strings.
_MAX_BROKEN = 200
"""A decoding error counts the lines before it, so endless errors would take quadratic time."""
_MAX_OBJECTS = 10_000


class Found(NamedTuple):
    """A JSON object, and where it stands in the text."""

    start: int
    end: int
    value: dict[str, Any]


def find_objects(text: str) -> list[Found]:
    """Return the outermost non-empty objects, in order."""
    try:
        return _scan(text)
    except (RecursionError, ValueError):
        raise reply_error("The judge's reply is too tangled to read.", text) from None


def _scan(text: str) -> list[Found]:
    # A space takes each comma's place, so that positions are the same in both texts.
    repaired = _TRAILING_COMMA.sub(" ", text)
    found = []
    position = 0
    broken = 0
    while opening := _OPENING.search(text, position):
        try:
            value, position = _decode(text, repaired, opening.start())
        except json.JSONDecodeError as error:
            broken += 1
            if broken > _MAX_BROKEN:
                raise
            # What lies before the fault is part of the broken object, not an object of its own.
            position = max(error.pos, opening.end())
        else:
            found.append(Found(opening.start(), position, storable(value)))
        if len(found) > _MAX_OBJECTS:
            raise ValueError("Too many objects.")
    return found


def _decode(text: str, repaired: str, start: int) -> tuple[Any, int]:
    """Return the object at `start`, and where it ends.

    The text as written is preferred, because the repair also touches commas inside strings.
    """
    value, end = _DECODER.raw_decode(repaired, start)
    try:
        return _DECODER.decode(text[start:end]), end
    except json.JSONDecodeError:
        return value, end


def blank_out(text: str, objects: list[Found]) -> str:
    """Return the text with line breaks in place of these objects, so that positions still hold."""
    segments = []
    position = 0
    for found in objects:
        segments += [text[position : found.start], "\n" * (found.end - found.start)]
        position = found.end
    return "".join(segments) + text[position:]
