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
from graderstudio.formats.tables.spreadsheet_escaping import unescape_formula
from graderstudio.formats.tables.table import Notes, Table
from graderstudio.formats.text.charsets import SAMPLE_BYTES
from graderstudio.formats.text.decoding import TextFile, numbered_lines

# Excel's way of naming the separator, on a first line such as "sep=;".
_DECLARATION = re.compile(r'"?sep=([,;\t|])"?[,;\t ]*\n', re.IGNORECASE)
# Our exports have a byte-order mark, quoted names and a bare LF, which spreadsheets never combine.
_EXPORT_HEADER = re.compile(codecs.BOM_UTF8 + rb'(?:"[^"]*")++(?:,(?:"[^"]*")++)*+\n')

csv.field_size_limit(max(csv.field_size_limit(), MAX_CELL_BYTES))


def open_delimited(file: TextFile, options: ReadOptions, notes: Notes) -> Table:
    head = file.head()
    is_export = _is_export(file)
    declaration = _DECLARATION.match(head)
    if options.delimiter:
        delimiter = options.delimiter
    elif declaration:
        delimiter = declaration[1].replace("\t", "tab")
    elif is_export:
        delimiter = ","
    else:
        delimiter = detect_delimiter(head)
    if delimiter == ONE_COLUMN:
        notes.add("Read the text as one column. If it has more, choose the separator.")
    source = _Source(
        file,
        separator=CHARACTERS[delimiter],
        is_spaced=_is_spaced(head, delimiter),
        is_export=is_export,
        has_declaration=declaration is not None,
    )
    options = replace(options, format="tsv" if delimiter == "tab" else "csv", delimiter=delimiter)
    return grid_table(source.records, options, notes)


def _is_export(file: TextFile) -> bool:
    """Whether this is one of our own CSV exports, whose formulas are escaped."""
    with file.path.open("rb") as stream:
        return bool(_EXPORT_HEADER.match(stream.read(SAMPLE_BYTES)))


def _is_spaced(head: str, delimiter: str) -> bool:
    """Whether the file was typed as `a, b, c`, so that the spaces are layout and not text."""
    separator = CHARACTERS[delimiter]
    unquoted = re.sub(r'"[^"]*"', '"', head)
    lines = [line for line in unquoted.split("\n") if separator in line]
    first_two = "\n".join(lines[:2])
    following = set(re.findall(re.escape(separator) + "(.)", first_two))
    return following - {'"'} == {" "}


@dataclass(frozen=True)
class _Source:
    """A file, and what is known about how its cells are written."""

    file: TextFile
    separator: str
    is_spaced: bool
    is_export: bool
    has_declaration: bool

    def records(self) -> Iterator[Record]:
        with self.file.open(keep_line_ends=self.is_export) as stream:
            for line, cells in self._parse(_LineFeeder(stream)):
                if self.is_export:
                    yield line, [unescape_formula(cell) for cell in cells]
                elif line > 1 or not self.has_declaration:
                    yield line, cells

    def _parse(self, lines: "_LineFeeder") -> Iterator[Record]:
        reader = csv.reader(
            lines, delimiter=self.separator, skipinitialspace=self.is_spaced, strict=True
        )
        while True:
            lines.current.clear()
            lines.size = 0
            try:
                cells = next(reader)
            except StopIteration:
                return
            except csv.Error as error:
                cells = self._recover_record(lines, error)
            first_line, _ = lines.current[0]
            yield first_line, cells

    def _recover_record(self, lines: "_LineFeeder", error: csv.Error) -> list[str]:
        """Split a record that the csv module refused at its separators, or else raise."""
        line, text = lines.current[0]
        if "field limit" in str(error):
            problem = f"A cell is too large, or its closing quote is missing. {CELL_LIMIT}"
            raise line_error(line, problem) from None
        if self.separator in ",;|":
            raise _broken_quote(line) from None
        # Spreadsheets copy a cell such as `"Hi," she said` to the clipboard without escaping it.
        lines.put_back.extendleft(reversed(lines.current[1:]))
        return text.rstrip("\r\n").split(self.separator)


def _broken_quote(line: int) -> FileError:
    return line_error(
        line,
        "A cell starts with a double quote that isn't closed at the end of the cell. "
        'Add the closing quote, and write any quote inside the cell twice ("").',
    )


class _LineFeeder:
    """Feeds the csv module, and remembers the lines of the record that it is reading."""

    def __init__(self, stream: TextIO) -> None:
        self.unread = numbered_lines(stream)
        self.put_back: deque[tuple[int, str]] = deque()  # To be read again, before `unread`.
        self.current: list[tuple[int, str]] = []
        self.size = 0

    def __iter__(self) -> "_LineFeeder":
        return self

    def __next__(self) -> str:
        number, text = self.put_back.popleft() if self.put_back else next(self.unread)
        self.current.append((number, text))
        self.size += len(text)
        if self.size > MAX_ROW_BYTES:
            first_line, _ = self.current[0]
            raise line_error(first_line, ROW_TOO_LARGE)
        return text
