"""Turning JSON and YAML objects into rows."""

from collections.abc import Iterable, Iterator
from typing import Any

from graderstudio.common.storable import storable
from graderstudio.formats.errors import line_error, quoted
from graderstudio.formats.limits import MAX_COLUMNS, TOO_MANY_COLUMNS, check_row_at
from graderstudio.formats.tables.headers import column_name
from graderstudio.formats.tables.options import ReadOptions
from graderstudio.formats.tables.table import CLEANED, Notes, Row, Table

# A value and the line that it starts on.
Located = tuple[int, Any]

# The keys under which a file's top-level object may list its rows.
ROW_LISTS = frozenset(
    {"examples", "rows", "data", "records", "items", "samples", "tests", "cases", "dataset"}
)

# The members of an object under one of these keys become columns, named with this prefix.
_PREFIXES = {"item": "", "sample": "sample."}
_SKIPPED_KEYS_NAMED = 10


def record_table(records: Iterable[Located], options: ReadOptions, notes: Notes) -> Table:
    """A table with a row for each object. Its columns are added as the rows are read."""
    columns: list[str] = []
    return Table(options, columns, _rows(records, columns, notes), notes)


def rows_of_document(line: int, document: dict[str, Any], notes: Notes) -> Iterator[Located]:
    """Yield the rows of a file of one object: itself, unless it holds only a list of rows."""
    if len(document) == 1:
        [(key, value)] = document.items()
        is_list_of_objects = isinstance(value, list) and all(isinstance(row, dict) for row in value)
        if is_list_of_objects and key != "messages":  # A conversation is one row.
            note_row_list(key, [], notes)
            yield from ((line, row) for row in value)
            return
    yield line, document


def note_row_list(key: str, others: Iterable[str], notes: Notes) -> None:
    """Note which key the rows were read from, and which other keys were skipped."""
    skipped = ", ".join(map(quoted, list(others)[:_SKIPPED_KEYS_NAMED]))
    ending = f" and skipped {skipped}." if skipped else "."
    notes.add(f"Read the rows under {quoted(key)}{ending}")


def _rows(records: Iterable[Located], columns: list[str], notes: Notes) -> Iterator[Row]:
    """Yield each record as a row, and add any new names to `columns`."""
    known: set[str] = set()
    for line, record in records:
        row = _row(line, record, notes)
        if not row:
            notes.count("Skipped empty rows", line)
            continue
        if not known.issuperset(row):
            columns.extend(name for name in row if name not in known)
            known.update(row)
        if len(columns) > MAX_COLUMNS:
            raise line_error(line, TOO_MANY_COLUMNS)
        yield row


def _row(line: int, record: Any, notes: Notes) -> Row:
    if record is None:
        return {}
    if not isinstance(record, dict):
        example = '{"question": "…", "answer": "…"}'
        raise line_error(line, f"Each row needs named fields, such as {example}.")
    row = _flattened(line, record)
    check_row_at(row, line)
    clean: Row = storable(row)
    if clean != row:
        notes.count(CLEANED, line)
    return clean


def _flattened(line: int, record: dict[str, Any]) -> Row:
    row: Row = {}
    for key, value in _fields(record):
        name = column_name(key)
        if not name:
            raise line_error(line, "A field has no name. Name it or remove it.")
        if name in row:
            raise line_error(line, f"Two fields are both named {quoted(name)}. Rename one.")
        row[name] = value
    return row


def _fields(record: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    for key, value in record.items():
        if key in _PREFIXES and isinstance(value, dict):
            yield from ((_PREFIXES[key] + name.strip(), member) for name, member in value.items())
        else:
            yield key, value
