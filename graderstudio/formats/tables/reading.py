"""Opening any supported file as a table of rows."""

from dataclasses import replace
from pathlib import Path

from graderstudio.formats.errors import FileError, quoted
from graderstudio.formats.limits import MAX_ROWS
from graderstudio.formats.tables.delimited import open_delimited
from graderstudio.formats.tables.json_records import json_records, jsonl_records
from graderstudio.formats.tables.options import DELIMITERS, ENCODINGS, FORMATS, ReadOptions
from graderstudio.formats.tables.records import record_table
from graderstudio.formats.tables.sniffing import text_format
from graderstudio.formats.tables.table import Notes, Table
from graderstudio.formats.text.charsets import chunks, detect_encoding
from graderstudio.formats.text.decoding import TextFile, check_file, plain_os_errors

__all__ = ["DELIMITERS", "ENCODINGS", "FORMATS", "ReadOptions", "Table", "open_table"]

_DETECT = ReadOptions()
_ZIP_SIGNATURE = b"PK\x03\x04"
_XLS_SIGNATURE = b"\xd0\xcf\x11\xe0"
# Every row has at least one of these, so counting them gives a quick upper bound.
_ROW_MARKS = {"csv": b"\n\r", "tsv": b"\n\r", "jsonl": b"\n\r", "json": b"{"}


def open_table(path: Path, *, name: str = "", options: ReadOptions = _DETECT) -> Table:
    """Open the file as a table, working out whatever `options` leaves blank.

    `name` is what the person called the file, and is only a hint of its format.
    """
    options = _checked(options)
    with plain_os_errors(name or path.name):
        check_file(path)
        table = _open(path, name, options)
        if _may_have_too_many_rows(path, table.options.format):
            # Refuse now, and not after the caller has stored a million rows.
            for _ in _open(path, name, options).rows():
                pass
    return table


def _checked(options: ReadOptions) -> ReadOptions:
    options = replace(options, delimiter=options.delimiter.replace("\t", "tab"))
    for kind, value, choices in (
        ("format", options.format, FORMATS),
        ("encoding", options.encoding, ENCODINGS),
        ("separator", options.delimiter, DELIMITERS),
    ):
        if value and value not in dict(choices):
            known = " ".join(choice for choice, _ in choices)
            raise FileError(f"{quoted(value)} isn't a known {kind}. Choose one of: {known}")
    return options


def _open(path: Path, name: str, options: ReadOptions) -> Table:
    notes = Notes()
    with path.open("rb") as stream:
        signature = stream.read(4)
    if signature in (_ZIP_SIGNATURE, _XLS_SIGNATURE):
        from graderstudio.formats.tables.workbooks import open_workbook

        return open_workbook(path, options, notes, is_zipped=signature == _ZIP_SIGNATURE)
    file = TextFile(path, detect_encoding(path, options.encoding, notes))
    file_format = options.format or text_format(file.head(), name)
    return _open_text(file, replace(options, format=file_format, encoding=file.encoding), notes)


def _open_text(file: TextFile, options: ReadOptions, notes: Notes) -> Table:
    match options.format:
        case "csv" | "tsv":
            return open_delimited(file, options, notes)
        case "jsonl":
            return record_table(jsonl_records(file), options, notes)
        case "json":
            return record_table(json_records(file, notes), options, notes)
        case "yaml":
            from graderstudio.formats.tables.yaml_records import yaml_records

            return record_table(yaml_records(file, notes), options, notes)
    raise FileError("This file is text, not a workbook. Choose another format.")


def _may_have_too_many_rows(path: Path, file_format: str) -> bool:
    marks = _ROW_MARKS.get(file_format)
    if not marks or path.stat().st_size <= MAX_ROWS:
        return False
    upper_bound = sum(max(map(chunk.count, marks)) for chunk in chunks(path))
    return upper_bound >= MAX_ROWS
