"""Writing rows as CSV, Excel or JSONL, without holding them in memory."""

import codecs
import csv
import json
import shutil
import tempfile
from collections.abc import Iterable, Mapping, Sequence
from itertools import chain
from pathlib import Path
from typing import Any, BinaryIO

from graderstudio.common.storable import storable
from graderstudio.formats.errors import FileError, quoted
from graderstudio.formats.tables.spreadsheet_escaping import escape_formula

EXPORT_FORMATS = {
    "csv": "text/csv; charset=utf-8",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "jsonl": "application/x-ndjson",
}

EXCEL_ROWS = 1_048_576
EXCEL_COLUMNS = 16_384
EXCEL_CELL_LENGTH = 32_767
_EXCEL_EXACT_BELOW = 10**15
_USE_ANOTHER_FORMAT = "Export as CSV or JSONL instead."

Rows = Iterable[Mapping[str, Any]]


def write_table(stream: BinaryIO, format: str, columns: Sequence[str], rows: Rows) -> None:
    writers = {"csv": _write_csv, "xlsx": _write_xlsx, "jsonl": _write_jsonl}
    if format not in writers:
        raise FileError(f"{quoted(format)} isn't an export format. Choose csv, xlsx or jsonl.")
    writers[format](stream, columns, rows)


def _write_jsonl(stream: BinaryIO, columns: Sequence[str], rows: Rows) -> None:
    for row in rows:
        record = storable({column: row[column] for column in columns if column in row})
        stream.write(_json(record).encode() + b"\n")


def _write_csv(stream: BinaryIO, columns: Sequence[str], rows: Rows) -> None:
    stream.write(codecs.BOM_UTF8)  # Without it, Excel assumes a legacy code page.
    text = codecs.getwriter("utf-8")(stream)
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
    for cells in _grid(columns, rows):
        writer.writerow(escape_formula(cell) if isinstance(cell, str) else cell for cell in cells)


def _write_xlsx(stream: BinaryIO, columns: Sequence[str], rows: Rows) -> None:
    import xlsxwriter

    if len(columns) > EXCEL_COLUMNS:
        raise FileError(f"Excel holds at most {EXCEL_COLUMNS:,} columns. {_USE_ANOTHER_FORMAT}")
    # Built aside, so that a refusal leaves no half-filled workbook in the stream.
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "export.xlsx")
        settings = {"constant_memory": True, "tmpdir": folder, "use_zip64": True}
        with xlsxwriter.Workbook(path, settings) as workbook:
            _fill_sheet(workbook.add_worksheet(), columns, rows)
        with path.open("rb") as finished:
            shutil.copyfileobj(finished, stream)


def _fill_sheet(sheet: Any, columns: Sequence[str], rows: Rows) -> None:
    sheet.freeze_panes(1, 0)
    sheet.set_column(0, max(len(columns) - 1, 0), 24)
    for number, cells in enumerate(_grid(columns, rows)):
        if number >= EXCEL_ROWS:
            raise FileError(f"Excel holds at most {EXCEL_ROWS:,} rows. {_USE_ANOTHER_FORMAT}")
        for position, cell in enumerate(cells):
            _check_length(cell, number, columns[position])
            _write_cell(sheet, number, position, cell)


def _check_length(cell: str | float, number: int, column: str) -> None:
    # Excel counts UTF-16 units, so an emoji is two characters.
    if isinstance(cell, str) and len(cell.encode("utf-16-le")) > EXCEL_CELL_LENGTH * 2:
        raise FileError(
            f"Row {number:,} has more text in {quoted(column)} than the {EXCEL_CELL_LENGTH:,} "
            f"characters that fit in an Excel cell. {_USE_ANOTHER_FORMAT}"
        )


def _write_cell(sheet: Any, row: int, column: int, cell: str | float) -> None:
    if isinstance(cell, float) or (isinstance(cell, int) and abs(cell) < _EXCEL_EXACT_BELOW):
        sheet.write_number(row, column, cell)
    elif isinstance(cell, str) and cell.startswith("<r>") and cell.endswith("</r>"):
        # XlsxWriter takes such a string for its own markup and writes it unescaped.
        sheet.write_rich_string(row, column, cell[0], cell[1], cell[2:])
    elif cell != "":
        sheet.write_string(row, column, str(cell))


def _grid(columns: Sequence[str], rows: Rows) -> Iterable[list[str | float]]:
    values = chain([columns], ([row.get(column) for column in columns] for row in rows))
    return ([_cell(value) for value in row] for row in values)


def _cell(value: Any) -> str | float:
    value = storable(value)
    if isinstance(value, bool | dict | list):
        return _json(value)
    if isinstance(value, str | int | float):
        return value
    return "" if value is None else str(value)


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, default=str)
