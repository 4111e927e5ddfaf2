"""Reading and comparing JSON values."""

import json
from collections.abc import Iterable, Iterator
from typing import Annotated, Any

from pydantic import Field

from graderstudio.common.wording import shorten
from graderstudio.engine.code_blocks import fenced_code
from graderstudio.engine.errors import AnswerFaultError
from graderstudio.engine.strict_json import parse_json
from graderstudio.engine.templating.variables import Step, Variable

MAX_DEPTH = 64
_MAX_SHOWN_LENGTH = 60

AllowFence = Annotated[
    bool,
    Field(
        title="The JSON may be in a code fence",
        description="Reads the first block between ``` marks, and ignores the text around it.",
    ),
]


def load_json(text: str) -> Any:
    """Parse JSON, or raise a ValueError whose message can follow “isn't valid JSON:”."""
    try:
        value = parse_json(text)
    except json.JSONDecodeError as error:
        if not text.strip():
            raise ValueError("it is empty") from None
        raise ValueError(f"it goes wrong at line {error.lineno}, character {error.colno}") from None
    if any(depth >= MAX_DEPTH for depth, _ in containers(value)):
        raise ValueError("it nests too deeply")
    return value


def answer_json(text: str, allow_fence: bool) -> Any:
    """Parse an answer as JSON, or raise AnswerFaultError, which scores it 0."""
    blocks = fenced_code(text, ("json",))
    if blocks and allow_fence:
        text = blocks[0]
    try:
        return load_json(text)
    except ValueError as error:
        fault = "it is in a code fence" if blocks and not allow_fence else error
        raise AnswerFaultError(f"The answer isn't valid JSON: {fault}.") from None


def containers(value: Any) -> Iterator[tuple[int, Any]]:
    """Every object and list in a value, with its depth."""
    stack = [(0, value)]
    while stack:
        depth, value = stack.pop()
        if isinstance(value, dict | list):
            yield depth, value
            members = value.values() if isinstance(value, dict) else value
            stack.extend((depth + 1, member) for member in members)


def fingerprint(value: Any, any_order: bool = False) -> str:
    """A text that is the same for equal JSON values.

    Keys may be in any order, and with `any_order` so may a list's members. 1 equals 1.0, but
    never true.
    """
    if isinstance(value, dict):
        pairs = (f"{key!r}:{fingerprint(value[key], any_order)}" for key in sorted(value))
        return "{" + ",".join(pairs) + "}"
    if isinstance(value, list):
        members = [fingerprint(member, any_order) for member in value]
        if any_order:
            members.sort()
        return "[" + ",".join(members) + "]"
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    return repr(value)


def describe_path(steps: Iterable[Step]) -> str:
    """A path into a value, for a message: `items[0].price`, or "the top level" if it is empty."""
    path = str(Variable("", tuple(steps))).removeprefix(".")
    return shorten(path) or "the top level"


def describe_value(value: Any) -> str:
    """A value as JSON, cut short for a message."""
    return shorten(json.dumps(value, ensure_ascii=False), _MAX_SHOWN_LENGTH)
