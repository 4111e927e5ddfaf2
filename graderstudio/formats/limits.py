"""How much a file may hold, and the refusals that name each limit."""

import json
from typing import Any

from graderstudio.formats.errors import FileError, line_error, quoted

MB = 1024 * 1024
MAX_BYTES = 200 * MB
MAX_ROWS = 1_000_000
MAX_CELL_BYTES = 2 * MB
MAX_COLUMNS = 1_000
MAX_DEPTH = 64
# A row has to fit in memory before its cells can be measured.
MAX_ROW_BYTES = 20 * MB
# A sheet is loaded as a full rectangle, empty cells included.
MAX_SHEET_CELLS = 10_000_000

FILE_LIMIT = f"The limit is {MAX_BYTES // MB} MB. Split it into smaller files."
CELL_LIMIT = f"The limit is {MAX_CELL_BYTES // MB} MB a cell."
TOO_MANY_ROWS = f"There are more rows than the limit of {MAX_ROWS:,}. Split the file."
TOO_MANY_COLUMNS = (
    f"There are more columns than the limit of {MAX_COLUMNS:,}. Remove those you don't need."
)
TOO_DEEP = f"Lists and objects are nested deeper than the limit of {MAX_DEPTH} levels."
ROW_TOO_LARGE = (
    f"This row is too large. The limits are {MAX_CELL_BYTES // MB} MB a cell, "
    f"{MAX_ROW_BYTES // MB} MB a row and {MAX_COLUMNS:,} columns."
)


def check_row(row: dict[str, Any]) -> None:
    """Refuse a row that is too wide, too large or too deeply nested."""
    if len(row) > MAX_COLUMNS:
        raise FileError(TOO_MANY_COLUMNS)
    total = 0
    for column, value in row.items():
        size = max(_size(column), _size(value))
        if size > MAX_CELL_BYTES:
            raise FileError(f"The cell in column {quoted(column)} is too large. {CELL_LIMIT}")
        total += size
    if total > MAX_ROW_BYTES:
        raise FileError(ROW_TOO_LARGE)


def check_row_at(row: dict[str, Any], line: int) -> None:
    """Like `check_row`, with the line number in the message."""
    try:
        check_row(row)
    except FileError as error:
        raise line_error(line, str(error)) from None


def _size(value: Any) -> int:
    """The bytes that a text, list or object takes as UTF-8. Other values count as 0."""
    if isinstance(value, dict | list):
        _check_depth(value)
        value = json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    if not isinstance(value, str):
        return 0
    return len(value) if value.isascii() else len(value.encode(errors="replace"))


def _check_depth(value: dict[str, Any] | list[Any]) -> None:
    """Refuse nesting past the limit. Going level by level, it can't overflow the stack."""
    level = [value]
    for _ in range(MAX_DEPTH):
        level = [
            member
            for parent in level
            for member in (parent.values() if isinstance(parent, dict) else parent)
            if isinstance(member, dict | list)
        ]
        if not level:
            return
    raise FileError(TOO_DEEP)
