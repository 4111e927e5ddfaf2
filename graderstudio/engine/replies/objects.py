"""Read the fields of a JSON reply."""

from collections.abc import Sequence
from typing import Any

from graderstudio.engine.errors import GradingError
from graderstudio.engine.models import ChatReply
from graderstudio.engine.replies.json_scan import blank_out, find_objects
from graderstudio.engine.replies.verdict import reply_error
from graderstudio.engine.replies.visible import visible_text

_REASON_KEYS = ("reason", "reasoning", "explanation", "rationale", "steps")


def read_object(reply: ChatReply, keys: Sequence[str]) -> dict[str, Any]:
    """Return the last JSON object, outside any thinking, that has all these keys, or raise."""
    text = visible_text(reply)
    objects = find_objects(text)
    prose = blank_out(text, objects)
    # A key that is left in the prose belongs to an object that couldn't be parsed.
    last_broken = max((prose.rfind(f'"{key}":') for key in keys), default=-1)
    for found in reversed(objects):
        # An object that comes before a broken try at the verdict is a draft or a quotation.
        if found.start <= last_broken:
            break
        fields = _with_keys(found.value, keys)
        if fields is not None:
            return fields
    wanted = ", ".join(f"“{key}”" for key in keys)
    raise reply_error(f"The judge did not reply in the form asked for, with {wanted}.", text)


def holds_object(reply: ChatReply) -> bool | None:
    """Whether a reply has a JSON object in it. None if it is unfinished, refused or empty."""
    try:
        text = visible_text(reply)
        return bool(find_objects(text)) if text else None
    except GradingError:
        return None


def plain_fields(value: dict[str, Any]) -> dict[str, Any]:
    """Return an object's fields by lower-case name, out of any wrapper like `{"result": {…}}`."""
    while (inner := _wrapped(value)) is not None:
        value = inner
    return {key.strip().casefold(): member for key, member in value.items()}


def reason_in(fields: dict[str, Any]) -> str:
    """Return the judge's reason, from the first of the usual fields that has one, or ""."""
    for key in _REASON_KEYS:
        if reason := _reason_text(fields.get(key)):
            return reason
    return ""


def _with_keys(value: dict[str, Any] | None, keys: Sequence[str]) -> dict[str, Any] | None:
    """Return the object, or one that it wraps, that has all the keys, spelled as asked for."""
    spelling = {key.casefold(): key for key in keys}
    while value is not None:
        fields = {}
        for key, member in value.items():
            name = key if key in keys else spelling.get(key.strip().casefold(), key)
            fields[name] = member
        if all(key in fields for key in keys):
            return fields
        value = _wrapped(value)
    return None


def _wrapped(value: dict[str, Any]) -> dict[str, Any] | None:
    """Return the object that is this one's only member, if there is one."""
    members = list(value.values())
    if len(members) == 1 and isinstance(members[0], dict):
        return members[0]
    return None


def _reason_text(reason: Any) -> str:
    """Return a reason as text. A list of steps gets a line for each."""
    steps = reason if isinstance(reason, list) else [reason]
    lines = map(_step_text, steps)
    return "\n".join(filter(None, lines))


def _step_text(step: Any) -> str:
    parts = [step.get("description"), step.get("conclusion")] if isinstance(step, dict) else [step]
    return " — ".join(part.strip() for part in parts if isinstance(part, str) and part.strip())
