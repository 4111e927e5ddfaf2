"""Bounds on the work that one row can cause."""

from collections.abc import Iterable, Iterator, Sized
from time import thread_time
from typing import TypeVar

from graderstudio.engine.errors import ErrorKind, GradingError

T = TypeVar("T")

ROW_SECONDS = 5
# Lining up two sequences takes time in proportion to the product of their lengths.
_MAX_PAIRS = 100_000**2


class Deadline:
    """The time limit for one row.

    It counts this thread's CPU time, so that a busy machine doesn't fail a row.
    """

    def __init__(self) -> None:
        self._end = thread_time() + ROW_SECONDS

    def check(self) -> None:
        """Raise GradingError if the time is up."""
        if thread_time() > self._end:
            message = (
                f"Checking this row took more than {ROW_SECONDS} seconds, so it was stopped. "
                "Shorten the row or simplify the grader."
            )
            raise GradingError(ErrorKind.TIMEOUT, message)


def in_time(members: Iterable[T]) -> Iterator[T]:
    """Yield the members, and raise GradingError once the loop has used up the row's time."""
    deadline = Deadline()
    for member in members:
        deadline.check()
        yield member


def require_alignable(first: Sized, second: Sized) -> None:
    """Raise GradingError if lining up these two sequences would take too long."""
    if len(first) * len(second) > _MAX_PAIRS and first != second:
        message = "These two are too long to compare piece by piece. Compare shorter parts of them."
        raise GradingError(ErrorKind.BAD_DATA, message)
