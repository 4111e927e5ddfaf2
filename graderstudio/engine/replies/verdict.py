"""The two outcomes of reading a reply: a verdict, or an error that shows the reply."""

from dataclasses import dataclass
from typing import Generic, TypeVar

from graderstudio.common.storable import storable_text
from graderstudio.engine.errors import ErrorKind, GradingError

T = TypeVar("T")

_EXCERPT_LENGTH = 200


@dataclass(frozen=True)
class Verdict(Generic[T]):
    value: T
    reason: str


def reply_error(
    problem: str, text: str, kind: ErrorKind = ErrorKind.UNREADABLE_REPLY
) -> GradingError:
    """Return an error that states the problem and quotes the start of the reply."""
    text = text.strip()
    if not text:
        return GradingError(kind, problem)
    start = " ".join(storable_text(text[:_EXCERPT_LENGTH]).split())
    more = "…" if len(text) > _EXCERPT_LENGTH else ""
    return GradingError(kind, f"{problem} It replied: “{start}{more}”")
