"""Turning a grid of text cells, from a CSV file or a sheet, into named rows."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import islice

from graderstudio.common.storable import storable_text
from graderstudio.formats.errors import FileError, line_error, quoted
from graderstudio.formats.limits import MAX_CELL_BYTES, check_row_at
from graderstudio.formats.tables.headers import (
    LOOKAHEAD,
    Record,
    find_header,
    header_names,
    non_blank,
)
from graderstudio.formats.tables.options import ReadOptions
from graderstudio.formats.tables.table import CLEANED, Notes, Row, Table

# Rows of fewer characters are within the limits even at four bytes a character.
_SURELY_SMALL = MAX_CELL_BYTES // 4
_TOTALS = {"total", "totals", "grand total", "sum", "average"}


def grid_table(
    records: Callable[[], Iterator[Record]], options: ReadOptions, notes: Notes
) -> Table:
    """Find the header, and return the records below it as a table.

    `records` starts again from the top at each call.
    """
    header = _header(records(), options.header_line)
    grid = _Grid(header, notes)
    options = replace(options, header_line=grid.header_line)
    return Table(options, grid.columns, grid.rows(records), notes)


def _header(records: Iterator[Record], chosen: int) -> Record:
    """The record on the chosen line, or with 0 the one that looks like the header."""
    if not chosen:
        return find_header(_opening(records))
    line, cells = next((record for record in records if record[0] >= chosen), (0, []))
    if line != chosen or not non_blank(cells):
        raise FileError(f"Line {chosen} has no column names. Choose another line.", chosen)
    return line, cells


def _opening(records: Iterator[Record]) -> list[Record]:
    """The first records, counted from the first that isn't blank."""
    first = next((record for record in records if non_blank(record[1])), None)
    return [first, *islice(records, LOOKAHEAD)] if first else []


class _Grid:
    def __init__(self, header: Record, notes: Notes) -> None:
        self.header_line = header[0]
        self.names = header_names(header)  # By position, with "" for a column that has no name.
        self.columns = [name for name in self.names if name]
        self.notes = notes

    def rows(self, records: Callable[[], Iterator[Record]]) -> Iterator[Row]:
        self._note_layout()
        last: Record = (0, [])
        for line, cells in records():
            if line <= self.header_line:
                continue
            text = "".join(cells)
            if not text or text.isspace():
                self.notes.count("Skipped empty rows", line)
                continue
            last = (line, cells)
            yield self._row(line, cells, text)
        self._note_totals(last)

    def _row(self, line: int, cells: list[str], text: str) -> Row:
        if "\x00" in text:
            self.notes.count(CLEANED, line)
            cells = [storable_text(cell) for cell in cells]
        is_regular = len(cells) == len(self.names) == len(self.columns)
        if not is_regular:
            cells = self._fit_to_columns(line, cells)
        row = dict(zip(self.columns, cells, strict=True))
        if len(text) > _SURELY_SMALL:
            check_row_at(row, line)
        return row

    def _fit_to_columns(self, line: int, cells: list[str]) -> list[str]:
        """Return one cell for each named column. Text in any other cell is refused."""
        if non_blank(cells[len(self.names) :]):
            raise FileError(
                f"Line {line} has {len(cells):,} cells, but line {self.header_line} names only "
                f"{len(self.columns):,} columns. Put double quotes around any cell that contains "
                "the separator, or name the extra columns.",
                line,
            )
        if any(self.names[len(cells) :]):
            self.notes.count("Filled short rows with empty cells", line)
        padding = [""] * (len(self.names) - len(cells))
        pairs = list(zip(self.names, cells + padding, strict=False))
        for position, (name, cell) in enumerate(pairs, start=1):
            if not name and cell.strip():
                raise self._unnamed_column_error(position, line, cell)
        return [cell for name, cell in pairs if name]

    def _unnamed_column_error(self, position: int, line: int, cell: str) -> FileError:
        return line_error(
            self.header_line,
            f"Column {position} has no name, but holds {quoted(cell)} on line {line}. Name or "
            "delete that column. If the column names are on another line, choose that line.",
        )

    def _note_layout(self) -> None:
        if self.header_line > 1:
            self.notes.add(f"Skipped everything above the column names on line {self.header_line}.")
        if unnamed := len(self.names) - len(self.columns):
            self.notes.add(f"Skipped {unnamed:,} empty column{'s' if unnamed > 1 else ''}.")

    def _note_totals(self, last: Record) -> None:
        line, cells = last
        if not cells:
            return
        first_cell = non_blank(cells)[0]
        if first_cell.rstrip(":").casefold() in _TOTALS:
            self.notes.add(f"Line {line} looks like a row of totals. It was kept as a row.")
