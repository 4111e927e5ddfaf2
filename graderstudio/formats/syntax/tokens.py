"""Splitting JSON or Python literals into tokens, and reading the text and numbers among them."""

import ast
import json
import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from graderstudio.common.storable import storable_text
from graderstudio.formats.errors import FileError, line_error, quoted


class Token(NamedTuple):
    kind: str  # "text", "number", "name", "end", or the punctuation mark itself.
    source: str
    line: int

    @property
    def last_line(self) -> int:
        return self.line + self.source.count("\n")


_TOKEN = re.compile(
    r"""
      (?P<space> [\s\ufeff\u200b]+ | (?:\#|//).* | /\*(?s:.*?)\*/ | \\\n )
    | (?P<text> [rRuUfF]? (?s:
          "{3} (?:[^"\\]++|\\.|"(?!""))*+ "{3} | '{3} (?:[^'\\]++|\\.|'(?!''))*+ '{3}
        | (?!"{3}) " (?:[^"\\\n]++|\\.)*+ "    | (?!'{3}) ' (?:[^'\\\n]++|\\.)*+ '
      ))
    | (?P<number> [-+]?\.?[0-9](?:[eE][-+]|[\w.])* )
    | (?P<name> -?[^\W\d]\w* )
    | (?P<mark> [][{}(),:=;] )
    | (?P<stray> . )
    """,
    re.VERBOSE,
)
_ESCAPE = re.compile(r"\\(u[0-9a-fA-F]{4}|[0-3][0-7]{0,2}|.)", re.DOTALL)
_MAX_NUMBER_LENGTH = 99
_PYTHON_ESCAPES = frozenset("\n\\'\"abfnrtvxNuU0123")


def tokenize(text: str) -> Iterator[Token]:
    """Yield the tokens, without white space or comments, and then one of kind "end"."""
    line = 1
    for match in _TOKEN.finditer(text):
        kind = str(match.lastgroup)
        source = match[0]
        if kind == "stray":
            raise _stray_character_error(source, line)
        if kind != "space":
            yield Token(source if kind == "mark" else kind, source, line)
        line += source.count("\n")
    yield Token("end", "", line)


def _stray_character_error(character: str, line: int) -> FileError:
    if character in "\"'":
        return FileError(
            f"A quote on line {line} is never closed. Add the missing {character}. "
            "For a line break inside text, write \\n.",
            line,
        )
    if character in "“”„‘’":
        return FileError(f'Line {line} has curly quotes. Use straight quotes (") instead.', line)
    return line_error(
        line, f"{quoted(character)} doesn't belong here. Text needs quotes around it."
    )


def text_value(token: Token) -> str:
    """The string that a text token spells, read as JSON or else as Python."""
    if token.source[0] in "fF":
        raise line_error(token.line, "Remove the f before the quote: values aren't filled in here.")
    try:
        text = json.loads(token.source, strict=False)
    except ValueError:
        text = _python_text(token)
    return storable_text(text)


def _python_text(token: Token) -> str:
    is_raw = token.source[0] in "rR"
    source = token.source if is_raw else _ESCAPE.sub(_double_unknown_escape, token.source)
    try:
        text: str = ast.literal_eval(source)
    except (SyntaxError, ValueError):
        raise line_error(token.line, "Write a backslash inside text twice (\\\\).") from None
    # JSON spells an emoji as two \u escapes, which Python would leave as two halves.
    return text.encode("utf-16-le", "surrogatepass").decode("utf-16-le", "replace")


def _double_unknown_escape(escape: re.Match[str]) -> str:
    """Double the backslash of an escape such as \\d. Python would keep it, but with a warning."""
    return escape[0] if escape[1][0] in _PYTHON_ESCAPES else "\\" + escape[0]


def number_value(token: Token) -> int | float:
    """The finite number that a number token spells."""
    try:
        number = ast.literal_eval(token.source) if _looks_like_decimal(token.source) else None
    except (SyntaxError, ValueError):
        number = None
    if isinstance(number, int) or (isinstance(number, float) and math.isfinite(number)):
        return number
    problem = f"{quoted(token.source)} isn't a usable number. If it is text, put quotes around it."
    raise line_error(token.line, problem)


def _looks_like_decimal(source: str) -> bool:
    return len(source) <= _MAX_NUMBER_LENGTH and not source.strip("0123456789+-._eE")
