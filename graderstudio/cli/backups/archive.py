"""The backup file: gzipped JSON lines. A header, each table's heading and rows, and an end."""

import gzip
import json
import os
import tempfile
import zlib
from base64 import b64encode
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from pydantic import BaseModel, ValidationError

from graderstudio.common.errors import RefusedError

SIGNATURE = b'"Grader Studio backup"\n'
END = b'"end"\n'
BLOCK_BYTES = 1 << 20
COMPRESSION_LEVEL = 3

Row = list[Any]


class Header(BaseModel):
    """Says which release and which migrations the file was made with."""

    release: str
    made_at: str
    migrations: list[tuple[str, str]]
    key: str
    """What the provider keys in this file are encrypted under."""


class Heading(BaseModel):
    """Stands before each table's rows, and says how many there are."""

    model: str
    columns: list[str]
    rows: int


Table = tuple[Heading, Iterable[Row]]


def write(path: Path, header: Header, tables: Iterable[Table]) -> int:
    """Write a backup, and return the number of rows in it."""
    total = 0
    with _replacing(path) as file, gzip.GzipFile("", "wb", COMPRESSION_LEVEL, file) as packed:
        packed.write(SIGNATURE + _line(header.model_dump()))
        for heading, rows in tables:
            packed.write(_line(heading.model_dump()))
            packed.writelines(map(_line, rows))
            total += heading.rows
        packed.write(END)
    return total


def _line(value: object) -> bytes:
    return json.dumps(value, default=_as_text, separators=(",", ":")).encode() + b"\n"


def _as_text(value: object) -> str:
    """Return a value that JSON has no type for as text that its field's `to_python` reads back."""
    if isinstance(value, bytes | memoryview):
        return b64encode(value).decode()
    return str(value)


@contextmanager
def _replacing(path: Path) -> Iterator[IO[bytes]]:
    """Yield a file that only its owner can read. It takes the path's place once it is whole."""
    descriptor, name = tempfile.mkstemp(prefix=".backup-", dir=path.parent)
    draft = Path(name)
    try:
        with os.fdopen(descriptor, "wb") as file:
            yield file
            file.flush()
            os.fsync(descriptor)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def is_backup(path: Path) -> bool:
    try:
        with gzip.open(path) as file:
            return file.read(len(SIGNATURE)) == SIGNATURE
    except (gzip.BadGzipFile, EOFError, zlib.error):
        return False


@contextmanager
def read(path: Path) -> Iterator[tuple[Header, Iterator[Table]]]:
    """Check the whole file, then yield its header and its tables.

    Each table's rows must be used up before the next table is taken.
    """
    if not is_backup(path):
        raise RefusedError(f"{path} is not a Grader Studio backup.")
    with gzip.open(path) as file:
        try:
            _check_whole(file)
            file.seek(len(SIGNATURE))
            header = Header.model_validate_json(file.readline())
        except (gzip.BadGzipFile, EOFError, zlib.error, ValidationError):
            raise RefusedError(f"{path} is cut short or damaged. Try another copy.") from None
        yield header, _tables(file)


def _check_whole(file: gzip.GzipFile) -> None:
    """Raise if the file is cut short or damaged. gzip compares its checksum only at the end."""
    tail = b""
    while block := file.read(BLOCK_BYTES):
        tail = (tail + block)[-len(END) :]
    if tail != END:
        raise EOFError


def _tables(file: gzip.GzipFile) -> Iterator[Table]:
    while (line := file.readline()) != END:
        heading = Heading.model_validate_json(line)
        yield heading, (json.loads(file.readline()) for _ in range(heading.rows))
