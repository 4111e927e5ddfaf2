"""Finding the rows in JSON and JSONL files."""

from collections.abc import Iterator
from typing import Any

from graderstudio.formats.errors import line_error, quoted
from graderstudio.formats.limits import MAX_COLUMNS, TOO_MANY_COLUMNS
from graderstudio.formats.syntax.json_stream import DECODER, DECODING_ERRORS, JsonStream, json_error
from graderstudio.formats.tables.records import ROW_LISTS, Located, note_row_list, rows_of_document
from graderstudio.formats.tables.table import Notes
from graderstudio.formats.text.decoding import TextFile, numbered_lines

_LOOKAHEAD_CHARACTERS = 200


def jsonl_records(file: TextFile) -> Iterator[Located]:
    """Yield the value on each line that isn't blank."""
    with file.open() as stream:
        for line, text in numbered_lines(stream):
            # Files joined end to end keep a byte-order mark at each join.
            if text := text.lstrip("\ufeff").strip():
                yield line, _decode(line, text.removesuffix(","))


def _decode(line: int, text: str) -> Any:
    try:
        return DECODER.decode(text)
    except DECODING_ERRORS as error:
        raise json_error(line, error) from None


def json_records(file: TextFile, notes: Notes) -> Iterator[Located]:
    """Yield the rows of a list, of an object that holds a list, or of a series of objects."""
    with file.open() as text:
        stream = JsonStream(text)
        if stream.peek() == "{":
            yield from _first_object(stream, notes)
        while start := stream.peek():
            if start == "/":
                raise line_error(stream.line, "JSON can't have comments. Remove this one.")
            if start == "[":
                yield from _list(stream)
            else:
                yield stream.line, stream.value()


def _list(stream: JsonStream) -> Iterator[Located]:
    for _ in _members(stream, "[", "]"):
        yield stream.line, stream.value()


def _members(stream: JsonStream, opening: str, closing: str) -> Iterator[None]:
    """Yield at the start of each member, for the caller to read it."""
    stream.accept(opening)
    while stream.peek() not in (closing, ""):
        yield
        if not stream.accept(","):
            break
    stream.expect(closing, "A comma is missing before this")


def _first_object(stream: JsonStream, notes: Notes) -> Iterator[Located]:
    """Read the file's first object a field at a time, since one field may hold all the rows."""
    line = stream.line
    rows_key = ""
    keys: set[str] = set()
    fields: dict[str, Any] = {}
    for _ in _members(stream, "{", "}"):
        key = _key(stream, taken=keys)
        keys.add(key)
        if not rows_key and key.lower() in ROW_LISTS and _is_at_rows(stream):
            rows_key = key
            yield from _list(stream)
        else:
            fields[key] = stream.value()
    if rows_key:
        note_row_list(rows_key, fields, notes)
        if stream.peek():
            raise line_error(stream.line, "There is more here. For a row a line, choose JSONL.")
    elif stream.peek():  # More objects follow, so this one is a row like them.
        yield line, fields
    else:
        yield from rows_of_document(line, fields, notes)


def _is_at_rows(stream: JsonStream) -> bool:
    """Whether a list of objects, or an empty list, comes next."""
    return "".join(stream.peek(_LOOKAHEAD_CHARACTERS).split()).startswith(("[{", "[]"))


def _key(stream: JsonStream, taken: set[str]) -> str:
    if stream.peek() != '"':
        raise line_error(stream.line, "This isn't valid JSON. Names need straight double quotes.")
    key: str = stream.value()
    if key in taken:
        raise line_error(stream.line, f"Two fields are both named {quoted(key)}. Rename one.")
    if len(taken) >= MAX_COLUMNS:
        raise line_error(stream.line, TOO_MANY_COLUMNS)
    stream.expect(":", "A colon is missing after a name")
    return key
