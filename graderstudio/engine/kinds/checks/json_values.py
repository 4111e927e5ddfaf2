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

MOST_LEVELS = 64

AllowFence = Annotated[
    bool,
    Field(
        title="The JSON may be in a code fence",
        description="Reads the first block between ``` marks, and ignores the text around it.",
    ),
]


def load_json(text: str) -> Any:
    """Raise ValueError with a fault that can follow “isn't valid JSON:”."""
    try:
        value = parse_json(text)
    except json.JSONDecodeError as error:
        fault = f"it goes wrong at line {error.lineno}, character {error.colno}"
        raise ValueError(fault if text.strip() else "it is empty") from None
    if any(depth >= MOST_LEVELS for depth, _ in containers(value)):
        raise ValueError("it nests too deeply")
    return value


def answer_json(text: str, allow_fence: bool) -> Any:
    blocks = fenced_code(text, ("json",))
    try:
        return load_json(blocks[0] if blocks and allow_fence else text)
    except ValueError as error:
        fault = "it is in a code fence" if blocks and not allow_fence else error
        raise AnswerFaultError(f"The answer isn't valid JSON: {fault}.") from None


def containers(value: Any) -> Iterator[tuple[int, Any]]:
    """Every object and list in a value, with its depth."""
    waiting = [(0, value)]
    while waiting:
        depth, value = waiting.pop()
        if isinstance(value, dict | list):
            yield depth, value
            members = value.values() if isinstance(value, dict) else value
            waiting.extend((depth + 1, member) for member in members)


def fingerprint(value: Any, any_order: bool = False) -> str:
    """The same text for equal values: keys in any order, 1 as 1.0, but never true as 1."""
    if isinstance(value, dict):
        pairs = (f"{key!r}:{fingerprint(value[key], any_order)}" for key in sorted(value))
        return f"{{{','.join(pairs)}}}"
    if isinstance(value, list):
        members = [fingerprint(member, any_order) for member in value]
        return f"[{','.join(sorted(members) if any_order else members)}]"
    return repr(int(value) if isinstance(value, float) and value.is_integer() else value)


def place(steps: Iterable[Step]) -> str:
    """`items[0].price`, or words for the value as a whole."""
    return shorten(str(Variable("", tuple(steps))).removeprefix(".")) or "the top level"


def shown(value: Any) -> str:
    return shorten(json.dumps(value, ensure_ascii=False), 60)
