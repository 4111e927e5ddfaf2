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

# How many records are looked at to work out a file's layout.
LOOKAHEAD = 50

_MAX_NAME_LENGTH = 100
_NUMBER = re.compile(r"[-+]?\d[\d.,:/-]*")
_INVISIBLE = str.maketrans({"\ufeff": None, "\u200b": None, "\xa0": " "})


def column_name(text: str) -> str:
    """Tidy a name, so that names that look the same are the same."""
    if not text.isascii():
        text = unicodedata.normalize("NFC", text).translate(_INVISIBLE)
    return storable_text(text).strip()


def header_names(header: Record) -> list[str]:
    """One name for each position, "" where there is none."""
    line, cells = header
    names = [column_name(cell) for cell in cells]
    if len(non_blank(names)) > MAX_COLUMNS:
        raise line_error(line, TOO_MANY_COLUMNS)
    seen: set[str] = set()
    for name in filter(None, names):
        if name in seen:
            raise line_error(line, f"Two columns are both named {quoted(name)}. Rename one.")
        seen.add(name)
    return names


def non_blank(cells: Sequence[str]) -> list[str]:
    """The cells that hold more than white space, stripped."""
    return [cell for cell in map(str.strip, cells) if cell]


def looks_like_names(cells: Sequence[str]) -> bool:
    """Whether the cells could be column names: none is a number, a date or a long text."""
    names = non_blank(cells)
    return not any(len(name) > _MAX_NAME_LENGTH or _NUMBER.fullmatch(name) for name in names)


def find_header(records: Sequence[Record]) -> Record:
    """The first of a file's opening records that isn't blank, a title or export details."""
    used = [(line, cells) for line, cells in records if non_blank(cells)]
    if not used:
        raise FileError(NO_ROWS)
    blank_lines = {line for line, cells in records if not non_blank(cells)}
    rows = [non_blank(cells) for _, cells in used]
    header = used[0]
    # A later record that starts a table takes over. The last can't: it has no rows below it.
    for index in range(1, len(used) - 1):
        line, _ = used[index]
        if _starts_table(rows, index, after_gap=line - 1 in blank_lines):
            header = used[index]
    return header


def _starts_table(rows: list[list[str]], index: int, *, after_gap: bool) -> bool:
    """Whether this row is a header, with nothing but a preamble above it."""
    above, cells, below = rows[:index], rows[index], rows[index + 1 :]
    if _is_caption(cells):
        return False
    if all(map(_is_caption, above)):
        return after_gap or looks_like_names(cells)
    # One wide row after a gap is more likely a mistake than the start of a wider table.
    width = min(len(cells), max(map(len, below)))
    return after_gap and looks_like_names(cells) and all(len(row) < width for row in above)


def _is_caption(cells: list[str]) -> bool:
    """Whether the row is a title, or a detail such as "Exported:" with its value."""
    if len(cells) == 2:
        label, value = cells
        return label.endswith(":") and not value.endswith(":")
    return len(cells) == 1
