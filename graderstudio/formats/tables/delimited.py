"""Reading CSV and its relatives."""

import codecs
import csv
import re
from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import TextIO

from graderstudio.formats.errors import FileError, line_error
from graderstudio.formats.limits import CELL_LIMIT, MAX_CELL_BYTES, MAX_ROW_BYTES, ROW_TOO_LARGE
from graderstudio.formats.tables.delimiters import CHARACTERS, detect_delimiter
from graderstudio.formats.tables.grid import grid_table
from graderstudio.formats.tables.headers import Record
from graderstudio.formats.tables.options import ONE_COLUMN, ReadOptions
from graderstudio.formats.tables.spreadsheet_escaping import unguard
from graderstudio.formats.tables.table import Notes, Table
from graderstudio.formats.text.charsets import SAMPLE_BYTES
from graderstudio.formats.text.decoding import TextFile, numbered_lines

_DECLARATION = re.compile(r'"?sep=([,;\t|])"?[,;\t ]*\n', re.IGNORECASE)
# Our exports have a byte-order mark, quoted names and a bare LF, which spreadsheets never combine.
_EXPORT_HEADER = re.compile(codecs.BOM_UTF8 + rb'(?:"[^"]*")++(?:,(?:"[^"]*")++)*+\n')

csv.field_size_limit(max(csv.field_size_limit(), MAX_CELL_BYTES))


def open_delimited(file: TextFile, options: ReadOptions, notes: Notes) -> Table:
    head = file.head()
    is_export = _is_export(file)
    declared = _DECLARATION.match(head)
    delimiter = options.delimiter or _delimiter(head, declared, is_export=is_export)
    if delimiter == ONE_COLUMN:
        notes.add("Read the text as one column. If it has more, choose the separator.")
    source = _Source(file, CHARACTERS[delimiter], _is_spaced(head, delimiter), is_export, declared)
    options = replace(options, format="tsv" if delimiter == "tab" else "csv", delimiter=delimiter)
    return grid_table(source.records, options, notes)


def _delimiter(head: str, declared: re.Match[str] | None, *, is_export: bool) -> str:
    if declared:
        return declared[1].replace("\t", "tab")
    return "," if is_export else detect_delimiter(head)


def _is_export(file: TextFile) -> bool:
    with file.path.open("rb") as stream:
        return bool(_EXPORT_HEADER.match(stream.read(SAMPLE_BYTES)))


def _is_spaced(head: str, delimiter: str) -> bool:
    """Whether the file was typed as `a, b, c`, so that the spaces are layout and not text."""
    character = CHARACTERS[delimiter]
    unquoted = re.sub(r'"[^"]*"', '"', head)
    opening = "\n".join([line for line in unquoted.split("\n") if character in line][:2])
    following = set(re.findall(re.escape(character) + "(.)", opening))
    return following - {'"'} == {" "}


@dataclass(frozen=True)
class _Source:
    file: TextFile
    character: str
    is_spaced: bool
    is_export: bool
    declaration: re.Match[str] | None

    def records(self) -> Iterator[Record]:
        with self.file.open(keep_line_ends=self.is_export) as stream:
            for line, cells in self._parse(_Lines(stream)):
                if self.is_export:
                    yield line, [unguard(cell) for cell in cells]
                elif line > 1 or not self.declaration:
                    yield line, cells

    def _parse(self, lines: "_Lines") -> Iterator[Record]:
        reader = csv.reader(
            lines, delimiter=self.character, skipinitialspace=self.is_spaced, strict=True
        )
        while True:
            lines.taken.clear()
            lines.size = 0
            try:
                cells = next(reader)
            except StopIteration:
                return
            except csv.Error as error:
                cells = self._recover(lines, error)
            yield lines.taken[0][0], cells

    def _recover(self, lines: "_Lines", error: csv.Error) -> list[str]:
        line, text = lines.taken[0]
        if "field limit" in str(error):
            problem = f"A cell is too large, or its closing quote is missing. {CELL_LIMIT}"
            raise line_error(line, problem) from None
        if self.character in ",;|":
            raise _broken_quote(line) from None
        # Spreadsheets copy a cell such as `"Hi," she said` to the clipboard without escaping it.
        lines.returned.extendleft(reversed(lines.taken[1:]))
        return text.rstrip("\r\n").split(self.character)


def _broken_quote(line: int) -> FileError:
    return line_error(
        line,
        "A cell starts with a double quote that isn't closed at the end of the cell. "
        'Add the closing quote, and write any quote inside the cell twice ("").',
    )


class _Lines:
    """Feeds the csv module, and remembers the lines of the record that it is reading."""

    def __init__(self, stream: TextIO) -> None:
        self.unread = numbered_lines(stream)
        self.returned: deque[tuple[int, str]] = deque()
        self.taken: list[tuple[int, str]] = []
        self.size = 0

    def __iter__(self) -> "_Lines":
        return self

    def __next__(self) -> str:
        number, text = self.returned.popleft() if self.returned else next(self.unread)
        self.taken.append((number, text))
        self.size += len(text)
        if self.size > MAX_ROW_BYTES:
            raise line_error(self.taken[0][0], ROW_TOO_LARGE)
        return text
