"""Reading a sheet of an Excel or OpenDocument workbook."""

import datetime
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from decimal import Decimal
from pathlib import Path

from python_calamine import (
    CalamineSheet,
    CalamineWorkbook,
    PasswordError,
    SheetTypeEnum,
    SheetVisibleEnum,
)

from graderstudio.formats.errors import AmbiguousFileError, FileError, quoted
from graderstudio.formats.tables.grid import grid_table
from graderstudio.formats.tables.headers import Record
from graderstudio.formats.tables.options import ReadOptions
from graderstudio.formats.tables.table import NO_ROWS, Notes, Table
from graderstudio.formats.tables.workbook_survey import survey

_COVER_SHEET = re.compile(r"read.?me|notes?|info|about|cover|instructions", re.IGNORECASE)


def open_workbook(path: Path, options: ReadOptions, notes: Notes, *, is_zipped: bool) -> Table:
    with _plain_errors():
        file_format = survey(path, notes) if is_zipped else "xls"
        # Given a path, calamine trusts its extension, and uploads are staged without one.
        with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as workbook:
            names = _sheet_names(workbook)
            sheet = _sheet(workbook, names, options.sheet)
    if len(names) > 1:
        notes.add(f"Read the sheet {quoted(sheet.name)}, one of {len(names)} in this workbook.")
    options = ReadOptions(format=file_format, sheet=sheet.name, header_line=options.header_line)
    return replace(grid_table(lambda: _records(sheet), options, notes), sheets=names)


@contextmanager
def _plain_errors() -> Iterator[None]:
    try:
        yield
    except PasswordError:
        raise FileError("This workbook has a password. Save a copy without one.") from None
    except (FileError, GeneratorExit, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # Damage can make Rust panic, which isn't an Exception.
        raise FileError(
            "This workbook is damaged, or isn't a spreadsheet. "
            "Open it and save it again as Excel (.xlsx) or CSV."
        ) from error


def _sheet_names(workbook: CalamineWorkbook) -> list[str]:
    """The worksheets' names, with cover notes and hidden sheets last so that others are read."""
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    sheets.sort(key=lambda sheet: bool(_COVER_SHEET.fullmatch(sheet.name.strip())))
    sheets.sort(key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
    return [sheet.name for sheet in sheets]


def _sheet(workbook: CalamineWorkbook, names: list[str], chosen: str) -> CalamineSheet:
    """The chosen sheet, or with no choice the first that has a row below its header."""
    matching = [name for name in names if name.strip() == chosen.strip()] if chosen else names
    min_height = 1 if chosen else 2
    for name in matching:
        sheet = workbook.get_sheet_by_name(name)
        if sheet.height >= min_height:
            return sheet
    if not chosen:
        raise FileError(NO_ROWS)
    problem = "is empty" if matching else "isn't in this workbook"
    raise AmbiguousFileError(
        f"The sheet {quoted(chosen)} {problem}. Choose another.",
        option="sheet",
        choices=[(name, name) for name in names],
    )


def _records(sheet: CalamineSheet) -> Iterator[Record]:
    # Calamine yields the empty rows above the data, but not the empty columns to its left.
    margin = [""] * (sheet.start[1] if sheet.start else 0)
    with _plain_errors():
        for line, cells in enumerate(sheet.iter_rows(), start=1):
            yield line, margin + [_as_text(cell) for cell in cells]


def _as_text(value: object) -> str:
    match value:
        case str():
            return value
        case bool():
            return "TRUE" if value else "FALSE"
        case float():
            # Spreadsheets show 15 digits, which hides the noise in 0.1 + 0.2.
            digits = 16 if value.is_integer() else 15
            return format(Decimal(f"{value:.{digits}g}"), "f")
        case datetime.datetime() if value.time() == datetime.time():
            return value.date().isoformat()
        case datetime.date() | datetime.time():
            return value.isoformat()
        case datetime.timedelta():
            minutes, seconds = divmod(abs(round(value.total_seconds())), 60)
            sign = "-" if value.days < 0 else ""
            return f"{sign}{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    return str(value)
