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
_REFERENCE = re.compile(r"([A-Za-z]+)([0-9]+)")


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
    for name in sorted(parts, key=lambda name: "sharedstrings" not in name.lower()):
        survey.read(archive, name)
    if survey.has_errors:
        notes.add("The workbook has formula errors, such as #N/A. They are read as empty cells.")


class _Survey:
    def __init__(self) -> None:
        self.height = self.width = self.row = self.column = self.characters = 0

    def read(self, archive: zipfile.ZipFile, name: str) -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = lambda tag, values: self.start(tag.rpartition(":")[2], values)
        parser.CharacterDataHandler = self.text
        parser.EntityDeclHandler = _refuse_entities
        with archive.open(name) as part:
            parser.ParseFile(part)

    def start(self, tag: str, values: dict[str, str]) -> None:
        raise NotImplementedError

    def text(self, text: str) -> None:
        raise NotImplementedError

    def new_sheet(self) -> None:
        self.height = self.width = self.row = self.column = 0

    def occupy(self) -> None:
        if self.row <= self.height and self.column <= self.width:
            return
        self.height, self.width = max(self.height, self.row), max(self.width, self.column)
        if self.height > limits.MAX_ROWS + LOOKAHEAD:
            raise FileError(limits.TOO_MANY_ROWS)
        if self.width > limits.MAX_COLUMNS:
            raise FileError(limits.TOO_MANY_COLUMNS)
        if self.height * self.width > limits.MAX_SHEET_CELLS:
            raise FileError(
                f"A sheet spans more than the limit of {limits.MAX_SHEET_CELLS:,} cells. "
                "Delete stray cells far from the table, or save it as CSV."
            )

    def spend(self, characters: int) -> None:
        self.characters += characters
        if self.characters > limits.MAX_BYTES:
            raise FileError(_TOO_LARGE)


class _XlsxSurvey(_Survey):
    def __init__(self) -> None:
        super().__init__()
        self.shared_lengths: list[int] = []
        self.tag = self.cell_type = ""
        self.in_sheet = self.has_errors = False

    def read(self, archive: zipfile.ZipFile, name: str) -> None:
        self.in_sheet = False
        super().read(archive, name)

    def start(self, tag: str, values: dict[str, str]) -> None:
        self.tag = tag
        if tag == "sheetData":
            self.in_sheet = True
            self.new_sheet()
        elif tag == "si":
            self.shared_lengths.append(0)
        elif self.in_sheet:
            self._start_in_sheet(tag, values)

    def _start_in_sheet(self, tag: str, values: dict[str, str]) -> None:
        if tag == "c":
            self.cell_type = values.get("t", "")
            self.has_errors |= self.cell_type == "e"
            self.column += 1
            if place := _REFERENCE.fullmatch(values.get("r", "")):
                self.row, self.column = int(place[2]), _column_number(place[1])
        elif tag in ("v", "is"):
            self.occupy()
        elif tag == "row":
            self.row, self.column = int(values.get("r", self.row + 1)), 0

    def text(self, text: str) -> None:
        if not self.in_sheet:
            if self.tag == "t" and self.shared_lengths:
                self.shared_lengths[-1] += len(text)
        elif self.tag == "v" and self.cell_type == "s" and not text.isspace():
            self.spend(self.shared_lengths[int(text)])


class _OdsSurvey(_Survey):
    def __init__(self) -> None:
        super().__init__()
        self.row_repeats = self.copies = 1

    def start(self, tag: str, values: dict[str, str]) -> None:
        if tag == "table":
            self.new_sheet()
        elif tag == "table-row":
            self.row_repeats = abs(int(values.get("table:number-rows-repeated", 1)))
            self.row, self.column = self.row + self.row_repeats, 0
        elif tag in ("table-cell", "covered-table-cell"):
            repeats = abs(int(values.get("table:number-columns-repeated", 1)))
            self.column += repeats
            self.copies = repeats * self.row_repeats
            if any(name.startswith(("office:", "table:formula")) for name in values):
                self.occupy()
                self.text(values.get("office:string-value", ""))
        elif tag == "s":  # A run of spaces.
            self.spend(abs(int(values.get("text:c", 1))) * self.copies)

    def text(self, text: str) -> None:
        if not text.isspace():
            self.spend(len(text) * self.copies)


@lru_cache(maxsize=limits.MAX_COLUMNS)
def _column_number(letters: str) -> int:
    return sum(
        (ord(letter) - 64) * 26**place for place, letter in enumerate(letters.upper()[:-5:-1])
    )


def _refuse_entities(*_: object) -> None:
    raise expat.ExpatError("Workbooks don't declare entities.")
