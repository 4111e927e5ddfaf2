"""Measuring a zipped workbook before it is loaded.

Calamine holds a sheet as a full rectangle of cells, each with its own copy of its text, so a
small file with one far-off cell could take all the memory there is. Sheets may declare their
size, but often wrongly, so this looks at the cells themselves.
"""

import re
import zipfile
from functools import lru_cache
from pathlib import Path
from xml.parsers import expat

from graderstudio.formats import limits
from graderstudio.formats.errors import FileError
from graderstudio.formats.tables.headers import LOOKAHEAD
from graderstudio.formats.tables.table import Notes
from graderstudio.formats.text.charsets import NOT_TEXT

_TOO_LARGE = f"This workbook is too large once unpacked. {limits.FILE_LIMIT}"
_REFERENCE = re.compile(r"([A-Za-z]+)([0-9]+)")  # A cell's address, such as B12.


def survey(path: Path, notes: Notes) -> str:
    """Refuse a workbook that is past the limits, and return its format."""
    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > limits.MAX_BYTES:
            raise FileError(_TOO_LARGE)
        if archive.testzip():  # The sizes above can only be trusted if the checksums match.
            raise zipfile.BadZipFile
        if "content.xml" in archive.namelist():
            _OdsSurvey().read(archive, "content.xml")
            return "ods"
        _survey_xlsx(archive, notes)
        return "xlsx"


def _survey_xlsx(archive: zipfile.ZipFile, notes: Notes) -> None:
    parts = [name for name in archive.namelist() if name.lower().endswith(".xml")]
    if not any(name.lower().endswith("workbook.xml") for name in parts):
        raise FileError(NOT_TEXT)
    survey = _XlsxSurvey()
    # The shared strings come first, because the sheets refer to them.
    for name in sorted(parts, key=lambda name: "sharedstrings" not in name.lower()):
        survey.read(archive, name)
    if survey.has_errors:
        notes.add("The workbook has formula errors, such as #N/A. They are read as empty cells.")


class _Survey:
    """Walks a workbook's XML, and raises as soon as a limit is passed."""

    def __init__(self) -> None:
        self.height = self.width = 0  # Of the rectangle that this sheet's cells span so far.
        self.row = self.column = 0  # Of the cell being read, counted from 1.
        self.characters = 0

    def read(self, archive: zipfile.ZipFile, name: str) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = lambda tag, attributes: self.start(
            tag.rpartition(":")[2], attributes
        )
        parser.CharacterDataHandler = self.text
        parser.EntityDeclHandler = _refuse_entities
        with archive.open(name) as part:
            parser.ParseFile(part)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        raise NotImplementedError

    def text(self, text: str) -> None:
        raise NotImplementedError

    def new_sheet(self) -> None:
        self.height = self.width = self.row = self.column = 0

    def count_cell(self) -> None:
        """Grow the sheet's rectangle to take in the current cell."""
        if self.row <= self.height and self.column <= self.width:
            return
        self.height = max(self.height, self.row)
        self.width = max(self.width, self.column)
        if self.height > limits.MAX_ROWS + LOOKAHEAD:
            raise FileError(limits.TOO_MANY_ROWS)
        if self.width > limits.MAX_COLUMNS:
            raise FileError(limits.TOO_MANY_COLUMNS)
        if self.height * self.width > limits.MAX_SHEET_CELLS:
            raise FileError(
                f"A sheet spans more than the limit of {limits.MAX_SHEET_CELLS:,} cells. "
                "Delete stray cells far from the table, or save it as CSV."
            )

    def count_text(self, characters: int) -> None:
        self.characters += characters
        if self.characters > limits.MAX_BYTES:
            raise FileError(_TOO_LARGE)


class _XlsxSurvey(_Survey):
    """For Excel, where a cell may refer by number to a string that the workbook shares."""

    def __init__(self) -> None:
        super().__init__()
        self.shared_lengths: list[int] = []
        self.tag = ""
        self.cell_type = ""  # "s" for a shared string, "e" for a formula's error.
        self.in_sheet = False
        self.has_errors = False

    def read(self, archive: zipfile.ZipFile, name: str) -> None:
        self.in_sheet = False
        super().read(archive, name)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.tag = tag
        if tag == "sheetData":
            self.in_sheet = True
            self.new_sheet()
        elif tag == "si":  # A shared string.
            self.shared_lengths.append(0)
        elif self.in_sheet:
            self._start_in_sheet(tag, attributes)

    def _start_in_sheet(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "c":  # A cell.
            self.cell_type = attributes.get("t", "")
            self.has_errors |= self.cell_type == "e"
            self.column += 1
            if reference := _REFERENCE.fullmatch(attributes.get("r", "")):
                self.column = _column_number(reference[1])
                self.row = int(reference[2])
        elif tag in ("v", "is"):  # A value, or an inline string.
            self.count_cell()
        elif tag == "row":
            self.row = int(attributes.get("r", self.row + 1))
            self.column = 0

    def text(self, text: str) -> None:
        if not self.in_sheet:
            if self.tag == "t" and self.shared_lengths:
                self.shared_lengths[-1] += len(text)
        elif self.tag == "v" and self.cell_type == "s" and not text.isspace():
            self.count_text(self.shared_lengths[int(text)])


class _OdsSurvey(_Survey):
    """For OpenDocument, where a row or a cell may stand for many copies of itself."""

    def __init__(self) -> None:
        super().__init__()
        self.row_repeats = self.copies = 1

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table":
            self.new_sheet()
        elif tag == "table-row":
            self.row_repeats = abs(int(attributes.get("table:number-rows-repeated", 1)))
            self.row += self.row_repeats
            self.column = 0
        elif tag in ("table-cell", "covered-table-cell"):
            repeats = abs(int(attributes.get("table:number-columns-repeated", 1)))
            self.column += repeats
            self.copies = repeats * self.row_repeats
            has_value = any(name.startswith(("office:", "table:formula")) for name in attributes)
            if has_value:
                self.count_cell()
                self.text(attributes.get("office:string-value", ""))
        elif tag == "s":  # A run of spaces.
            self.count_text(abs(int(attributes.get("text:c", 1))) * self.copies)

    def text(self, text: str) -> None:
        if not text.isspace():
            self.count_text(len(text) * self.copies)


@lru_cache(maxsize=limits.MAX_COLUMNS)
def _column_number(letters: str) -> int:
    """The number of a column: A is 1, Z is 26 and AA is 27."""
    number = 0
    for letter in letters[-4:].upper():  # Any four letters are already past the limit.
        number = number * 26 + ord(letter) - ord("A") + 1
    return number


def _refuse_entities(*_: object) -> None:
    raise expat.ExpatError("Workbooks don't declare entities.")
