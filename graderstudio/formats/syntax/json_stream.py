"""Reading JSON a value at a time.

This drives the standard decoder over a moving window, because streaming parsers refuse NaN and
large integers, garble lone surrogates and don't report lines.
"""

import json
import re
from collections import Counter
from typing import Any, TextIO

from graderstudio.formats.errors import FileError, line_error, quoted
from graderstudio.formats.limits import MAX_ROW_BYTES, ROW_TOO_LARGE, TOO_DEEP

_CHUNK = 64 * 1024
# A token that the end of the window cuts short fails within this many characters of the end.
_MARGIN = 16
_SPACE = re.compile(r"[\s\ufeff]*")
_PROBLEMS = {
    "Unterminated string": "A closing double quote is missing",
    "Expecting ','": "A comma or a closing bracket is missing, or a quote inside text needs a \\",
    "Expecting ':'": "A colon is missing after a name",
    "Expecting property name": "A name in double quotes is missing, or a comma is left over",
    "Illegal trailing comma": "A comma is left over",
    "Invalid \\": "A backslash in text must be written twice (\\\\)",
    "Extra data": "There is more after the closing bracket; put each row on a line of its own",
}


def _dict_without_duplicates(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields = dict(pairs)
    if len(fields) < len(pairs):
        [(name, _)] = Counter(name for name, _ in pairs).most_common(1)
        raise FileError(f"Two fields are both named {quoted(name)}. Rename one.")
    return fields


DECODER = json.JSONDecoder(object_pairs_hook=_dict_without_duplicates, strict=False)
DECODING_ERRORS = (ValueError, RecursionError, FileError)


def json_error(line: int, error: Exception) -> FileError:
    """One of DECODING_ERRORS in plain words."""
    if isinstance(error, json.JSONDecodeError):
        problems = (plain for start, plain in _PROBLEMS.items() if error.msg.startswith(start))
        problem = next(problems, "A value is missing or lacks its double quotes")
        rest = error.doc[error.pos : error.pos + 30].partition("\n")[0]
        place = f", near {quoted(rest)}" if rest.strip() else ""
        return line_error(line, f"This isn't valid JSON. {problem}{place}.")
    if isinstance(error, RecursionError):
        return line_error(line, TOO_DEEP)
    if isinstance(error, ValueError):
        return line_error(line, "A number has too many digits. Put it in double quotes.")
    return line_error(line, str(error))


class JsonStream:
    """A cursor in JSON text. `line` is the line that it has reached."""

    def __init__(self, stream: TextIO) -> None:
        self.line = 1
        self._stream = stream
        self._window = ""
        self._position = 0

    def peek(self, length: int = 1) -> str:
        """What comes next after white space, or "" at the end."""
        while True:
            space = _SPACE.match(self._window, self._position)
            self._advance(space.end() if space else self._position)
            if self._position + length <= len(self._window) or not self._extend():
                return self._window[self._position : self._position + length]

    def accept(self, mark: str) -> bool:
        """Move past this punctuation mark if it comes next. Return whether it did."""
        found = self.peek() == mark
        if found:
            self._position += 1
        return found

    def expect(self, mark: str, problem: str) -> None:
        """Move past this punctuation mark, or raise with `problem` if something else is next."""
        if self.accept(mark):
            return
        if not self.peek():
            problem = "The file ends before its last bracket is closed"
        raise line_error(self.line, f"This isn't valid JSON. {problem}.")

    def value(self) -> Any:
        """Read the next whole value, extending the window until it holds all of it."""
        self.peek()  # Skips white space.
        while True:
            try:
                value, end = DECODER.raw_decode(self._window, self._position)
            except json.JSONDecodeError as error:
                is_cut = error.msg.startswith("Unterminated") or self._is_near_end(error.pos)
                if not (is_cut and self._extend()):
                    lines = self._window.count("\n", self._position, error.pos)
                    raise json_error(self.line + lines, error) from None
            except DECODING_ERRORS as error:
                raise json_error(self.line, error) from None
            else:
                # A number that the window cuts short still decodes, so look further first.
                if not (self._is_near_end(end) and self._extend()):
                    self._advance(end)
                    return value

    def _is_near_end(self, position: int) -> bool:
        return position > len(self._window) - _MARGIN

    def _advance(self, position: int) -> None:
        self.line += self._window.count("\n", self._position, position)
        self._position = position

    def _extend(self) -> bool:
        """Read more text into the window. Return whether there was any.

        It doubles what is in view, so that a long value is decoded only a few times.
        """
        pending = len(self._window) - self._position
        if pending > MAX_ROW_BYTES:
            raise line_error(self.line, ROW_TOO_LARGE)
        more = self._stream.read(max(_CHUNK, pending))
        if more:
            self._window = self._window[self._position :] + more
            self._position = 0
        return bool(more)
