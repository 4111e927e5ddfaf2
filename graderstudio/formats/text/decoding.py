"""Opening a file as text: the one place that decodes, for tables and definitions alike."""

import codecs
import io
import re
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TextIO

from graderstudio.formats.errors import AmbiguousFileError, FileError, line_error, quoted
from graderstudio.formats.limits import FILE_LIMIT, MAX_BYTES, MAX_ROW_BYTES, MB, ROW_TOO_LARGE
from graderstudio.formats.tables.options import ENCODINGS
from graderstudio.formats.text.charsets import SAMPLE_BYTES

_OPENING_FENCE = re.compile(r"\s*(`{3,}|~{3,})[ \w+-]*(?=\n)")
_FENCE_LOOKAHEAD = 200
_STRAY_BYTES = "graderstudio-stray-bytes"


def _read_as_western(error: UnicodeError) -> tuple[str, int]:
    """A codec error handler that reads the bytes that aren't UTF-8 as Windows-1252."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error(_STRAY_BYTES, _read_as_western)


@dataclass(frozen=True)
class TextFile:
    path: Path
    encoding: str

    @contextmanager
    def open(self, *, keep_line_ends: bool = False) -> Iterator[TextIO]:
        """The text, without its byte-order mark or a Markdown fence around it."""
        errors = _STRAY_BYTES if self.encoding == "utf-8" else "strict"
        newline = "" if keep_line_ends else None
        try:
            with (
                plain_os_errors(self.path.name),
                self.path.open(encoding=self.encoding, errors=errors, newline=newline) as stream,
            ):
                yield _unwrapped(stream)
        except UnicodeDecodeError:
            raise self._wrong_encoding() from None

    def head(self) -> str:
        """The start of the text, for working out its format."""
        with self.open() as stream:
            return stream.read(SAMPLE_BYTES)

    def _wrong_encoding(self) -> FileError:
        return AmbiguousFileError(
            f"Part of this file isn't {dict(ENCODINGS)[self.encoding]} text. "
            "Choose another encoding, or save it again as UTF-8.",
            option="encoding",
            choices=[(name, label) for name, label in ENCODINGS if name != self.encoding],
        )


def _unwrapped(stream: TextIO) -> TextIO:
    start = stream.read(_FENCE_LOOKAHEAD)
    stream.seek(0)
    if start.startswith("\ufeff"):
        stream.read(1)
    if _OPENING_FENCE.match(start.removeprefix("\ufeff")):
        # The closing fence can only be found with all of the text in memory.
        text = stream.read(MAX_ROW_BYTES + 1)
        if len(text) > MAX_ROW_BYTES:
            limit = f"The limit is {MAX_ROW_BYTES // MB} MB inside a code fence."
            raise FileError(f"{limit} Remove the ``` lines at the start and the end.")
        return io.StringIO(without_fence(text))
    return stream


def without_fence(text: str) -> str:
    """What is inside a Markdown code fence, on the same lines. Other text is left alone."""
    opening = _OPENING_FENCE.match(text)
    if not opening:
        return text
    blank_lines = "\n" * opening[0].count("\n")  # Kept, so that line numbers stay right.
    body = blank_lines + text[opening.end() :]
    inside, closing, _ = body.rpartition("\n" + opening[1])
    return inside + "\n" if closing else body


def numbered_lines(stream: TextIO) -> Iterator[tuple[int, str]]:
    """Each line with its number, from 1. One that is too long is refused before it is all read."""
    number = 0
    while line := stream.readline(MAX_ROW_BYTES + 1):
        number += 1
        if len(line) > MAX_ROW_BYTES:
            raise line_error(number, ROW_TOO_LARGE)
        yield number, line


def check_file(path: Path) -> None:
    """Refuse anything but a regular file that is within the size limit."""
    status = path.stat()
    if not stat.S_ISREG(status.st_mode):
        raise FileError(f"{quoted(path.name)} isn't a file. Choose a saved file, not a folder.")
    if status.st_size > MAX_BYTES:
        raise FileError(f"This file is too large. {FILE_LIMIT}")


@contextmanager
def plain_os_errors(name: str) -> Iterator[None]:
    """Turn an `OSError` in the block into a `FileError` about the file of this name."""
    try:
        yield
    except FileNotFoundError:
        raise FileError(f"There is no file {quoted(name)}. Check its name and folder.") from None
    except OSError as error:
        raise FileError(f"{quoted(name)} can't be read: {error.strerror}.") from None
