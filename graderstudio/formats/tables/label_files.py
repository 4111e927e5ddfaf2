"""The file of every single label: one line for each, with enough to bring it back whole."""

import json
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from hashlib import blake2b
from typing import Any

from graderstudio.common.wording import listing, quote
from graderstudio.engine.templating.templates import as_text
from graderstudio.formats.errors import FileError
from graderstudio.formats.tables.labels import LabelKind, parse_label

ADDRESS = "rater_email"
COLUMNS = [
    "row",
    "key",
    "question",
    "label",
    "note",
    "rater",
    ADDRESS,
    "time",
    "settles",
    "origin",
    "counts",
    "answer_column",
    "answer",
    "kind",
    "scale_from",
    "scale_to",
    "column_a",
    "column_b",
    "model_labelled",
    "judged_columns",
    "fingerprint",
]
_REQUIRED = ("row", "question", "label", "rater", "origin", "kind", "judged_columns", "fingerprint")
_THOUSANDS_MARK = re.compile(r"(?<=\d)[,\s](?=\d{3}(?!\d))")
_ORIGINS = ("imported", "random", "picked")


@dataclass(frozen=True, slots=True)
class FileQuestion:
    name: str
    kind: LabelKind
    ends: tuple[float, ...]
    """A scale's lowest and highest points."""
    candidates: tuple[str, ...]
    is_model_labelled: bool


@dataclass(frozen=True, slots=True)
class FileLabel:
    question: FileQuestion
    position: int
    key: str
    answer_column: str
    judged_columns: tuple[str, ...]
    fingerprint: str
    counts: bool
    """Whether its answer was still unchanged when the file was made."""
    value: float
    note: str
    rater: str
    address: str
    given_at: datetime | None
    settles: bool
    origin: str


def fingerprint(data: Mapping[str, Any], columns: Sequence[str]) -> str:
    """Return a short code for the text of some cells, which a trip through a file doesn't change.

    It begins with a letter, so that no spreadsheet takes it for a number.
    """
    texts = ["".join(_text(data.get(column)).split()) for column in columns]
    digest = blake2b(json.dumps(texts).encode(), digest_size=8)
    return f"f{digest.hexdigest()}"


def read_label_file(rows: Iterable[Mapping[str, Any]]) -> Iterator[FileLabel]:
    """Yield the label on each line, or raise FileError for a line that can't be understood."""
    for number, row in enumerate(rows, start=1):
        cells = {_plain_name(column): _text(cell) for column, cell in row.items()}
        if missing := [column for column in _REQUIRED if column not in cells]:
            raise FileError(
                f"This isn't an export of labels: label {number:,} has no "
                f"{listing(map(quote, missing), 'or')}. To read a table that has labels beside its "
                "rows, add it as a dataset."
            )
        try:
            yield _label(cells)
        except FileError as error:
            raise FileError(f"Label {number:,} can't be read. {error}") from None


def _plain_name(column: str) -> str:
    """Return a column's name as the export wrote it, after a tidying such as "Answer Column"."""
    return "_".join(column.casefold().split())


def _label(cells: Mapping[str, str]) -> FileLabel:
    question = _question(cells)
    value = parse_label(cells["label"], question.kind)
    if value is None:
        raise FileError("Its “label” is empty.")
    settles = _is_yes(cells, "settles")
    if not (settles or cells["rater"].strip()):
        raise FileError("Its “rater” is empty.")
    return FileLabel(
        question=question,
        position=_row_number(cells) - 1,
        key=cells.get("key", ""),
        answer_column=cells.get("answer_column", ""),
        judged_columns=_judged_columns(cells["judged_columns"]),
        fingerprint=cells["fingerprint"].strip(),
        counts=_is_yes(cells, "counts", if_empty=True),
        value=value,
        note=cells.get("note", ""),
        rater=cells["rater"],
        address=cells.get(ADDRESS, "").strip().lower(),
        given_at=_time(cells.get("time", "").strip()),
        settles=settles,
        origin=_one_of(cells, "origin", _ORIGINS),
    )


def _question(cells: Mapping[str, str]) -> FileQuestion:
    if not cells["question"].strip():
        raise FileError("Its “question” is empty.")
    kind = LabelKind(_one_of(cells, "kind", [each.value for each in LabelKind]))
    ends = [parse_label(cells.get(end, ""), LabelKind.SCALE) for end in ("scale_from", "scale_to")]
    sides = (cells.get("column_a", ""), cells.get("column_b", ""))
    return FileQuestion(
        name=cells["question"],
        kind=kind,
        ends=tuple(end for end in ends if end is not None),
        candidates=sides if all(sides) else (),
        is_model_labelled=_is_yes(cells, "model_labelled"),
    )


def _row_number(cells: Mapping[str, str]) -> int:
    text = _THOUSANDS_MARK.sub("", cells["row"].strip().removesuffix(".0"))
    if not (text.isdecimal() and len(text) < 10 and int(text)):
        raise FileError(f"Its “row” is {quote(cells['row'])}, which isn't a row's number.")
    return int(text)


def _judged_columns(text: str) -> tuple[str, ...]:
    try:
        columns = json.loads(text)
    except ValueError:
        columns = None
    if not (isinstance(columns, list) and all(isinstance(each, str) for each in columns)):
        raise FileError(f"Its “judged_columns” is {quote(text)}, which isn't a list of columns.")
    return tuple(columns)


def _time(text: str) -> datetime | None:
    if not text:
        return None
    try:
        time = datetime.fromisoformat(text)
    except ValueError:
        raise FileError(f"Its “time” is {quote(text)}. Write it as 2026-03-01T09:30:00.") from None
    return time if time.tzinfo else time.replace(tzinfo=UTC)


def _one_of(cells: Mapping[str, str], column: str, choices: Sequence[str]) -> str:
    text = cells.get(column, "").strip().casefold()
    if text not in choices:
        raise FileError(f"Its {quote(column)} is {quote(text)}. Use {listing(choices, 'or')}.")
    return text


def _is_yes(cells: Mapping[str, str], column: str, *, if_empty: bool = False) -> bool:
    if not cells.get(column, "").strip():
        return if_empty
    return _one_of(cells, column, ("yes", "no")) == "yes"


def _text(cell: Any) -> str:
    return "" if cell is None else as_text(cell)
