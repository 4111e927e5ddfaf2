"""What grading one row gives."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal


@dataclass(frozen=True, slots=True)
class Score:
    """A kind's verdict, before the pass mark is applied."""

    value: float
    reason: str
    details: dict[str, Any] = field(default_factory=dict)


@dataclass(frozen=True, slots=True)
class Result:
    """A scored row, or an error. An error has no score and neither passes nor fails."""

    score: float | None
    passed: bool | None
    reason: str = ""
    error: str | None = None
    error_kind: str | None = None
    details: dict[str, Any] = field(default_factory=dict)

    @property
    def status(self) -> Literal["scored", "error"]:
        return "scored" if self.error is None else "error"

    @property
    def outcome(self) -> int:
        """A ranking's outcome, such as the winner's number. It is 0 for other kinds."""
        return int(self.details.get("outcome", 0))

    @classmethod
    def scored(cls, score: Score, pass_mark: float) -> "Result":
        """Return the result of applying the pass mark to a score."""
        value = score.value
        # A half that arithmetic left as 0.4999999999999999 still reaches a mark of 0.5.
        if math.isclose(value, pass_mark, rel_tol=1e-14):
            value = pass_mark
        passed = value >= pass_mark
        return cls(value, passed, score.reason, details=score.details)

    @classmethod
    def failure(cls, kind: str, message: str, details: dict[str, Any] | None = None) -> "Result":
        """Return the result of a row that could not be graded."""
        return cls(None, None, error=message, error_kind=str(kind), details=details or {})
