"""A file that has been opened as a table."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from graderstudio.formats.errors import FileError
from graderstudio.formats.limits import MAX_ROWS, TOO_MANY_ROWS
from graderstudio.formats.tables.options import FORMATS, ReadOptions

Row = dict[str, Any]

NO_ROWS = "There are no rows to import. Check that this is the right file and that it has data."
CLEANED = "Replaced characters that can't be stored with �, and NaN or Infinity with no value"


class Notes:
    """What a reader skipped, cleaned or assumed. A repeated event makes one sentence."""

    def __init__(self) -> None:
        self._sentences: list[str] = []
        self._events: dict[str, tuple[int, int]] = {}  # The first line, and how many times.

    def add(self, sentence: str) -> None:
        self._sentences.append(sentence)

    def count(self, event: str, line: int) -> None:
        """Record one occurrence of an event, such as "Skipped empty rows"."""
        first, times = self._events.get(event, (line, 0))
        self._events[event] = (first, times + 1)

    def sentences(self) -> list[str]:
        sentences = list(self._sentences)
        for event, (first, times) in self._events.items():
            others = f" and {times - 1:,} more" if times > 1 else ""
            sentences.append(f"{event} (line {first}{others}).")
        return sentences


@dataclass
class Table:
    """Rows that are read as they are asked for.

    `columns` and `notes` are complete once `rows()` is exhausted.
    """

    options: ReadOptions
    columns: list[str]
    _rows: Iterator[Row]
    _notes: Notes
    sheets: list[str] = field(default_factory=list)

    @property
    def format(self) -> str:
        """The format's name for people, such as "Excel"."""
        return dict(FORMATS)[self.options.format]

    @property
    def notes(self) -> list[str]:
        return self._notes.sentences()

    def rows(self) -> Iterator[Row]:
        """Each row in turn, once. A bad line raises FileError when it is reached."""
        count = 0
        for count, row in enumerate(self._rows, start=1):
            if count > MAX_ROWS:
                raise FileError(TOO_MANY_ROWS)
            yield row
        if not count:
            raise FileError(NO_ROWS)
