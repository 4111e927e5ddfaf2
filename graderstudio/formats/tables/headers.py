"""Finding the column names in a grid of cells, below any title."""

import re
import unicodedata
from collections.abc import Sequence

from graderstudio.common.storable import storable_text
from graderstudio.formats.errors import FileError, line_error, quoted
from graderstudio.formats.limits import MAX_COLUMNS, TOO_MANY_COLUMNS
from graderstudio.formats.tables.table import NO_ROWS

# A line number and the cells that start on that line.
Record = tuple[int, list[str]]

LOOKAHEAD = 50

_NUMBER = re.compile(r"[-+]?\d[\d.,:/-]*")
_INVISIBLE = str.maketrans({"\ufeff": None, "\u200b": None, "\xa0": " "})


def column_name(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_INVISIBLE)
    return storable_text(text).strip()


def header_names(header: Record) -> list[str]:
    """One name for each position, "" where there is none."""
    line, cells = header
    names = [column_name(cell) for cell in cells]
    if len(filled(names)) > MAX_COLUMNS:
        raise line_error(line, TOO_MANY_COLUMNS)
    seen: set[str] = set()
    for name in filter(None, names):
        if name in seen:
            raise line_error(line, f"Two columns are both named {quoted(name)}. Rename one.")
        seen.add(name)
    return names


def filled(cells: Sequence[str]) -> list[str]:
    return [cell for cell in map(str.strip, cells) if cell]


def looks_like_names(cells: Sequence[str]) -> bool:
    names = filled(cells)
    return not any(len(name) > 100 or _NUMBER.fullmatch(name) for name in names)


def find_header(records: Sequence[Record]) -> Record:
    """The first of a file's opening records that isn't blank, a title or export details."""
    used = [record for record in records if filled(record[1])]
    if not used:
        raise FileError(NO_ROWS)
    blank = {line for line, cells in records if not filled(cells)}
    values = [filled(cells) for _, cells in used]
    starts = [
        record
        for index, record in enumerate(used[1:-1], start=1)
        if _starts_table(values, index, after_gap=record[0] - 1 in blank)
    ]
    return starts[-1] if starts else used[0]


def _starts_table(rows: list[list[str]], index: int, *, after_gap: bool) -> bool:
    above, cells = rows[:index], rows[index]
    if _is_caption(cells):
        return False
    if all(map(_is_caption, above)):
        return after_gap or looks_like_names(cells)
    # One wide row after a gap is more likely a mistake than the start of a wider table.
    width = min(len(cells), max(map(len, rows[index + 1 :])))
    return after_gap and looks_like_names(cells) and all(len(row) < width for row in above)


def _is_caption(cells: list[str]) -> bool:
    """A title, or a detail such as "Exported:" with its value."""
    return len(cells) == 1 or [cell.endswith(":") for cell in cells] == [True, False]
