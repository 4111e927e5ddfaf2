"""Code that a model has wrapped in Markdown fences."""

import ast
import re
from collections.abc import Container, Iterator
from itertools import takewhile
from textwrap import dedent

_OPENING = re.compile(r"\s*+(?P<fence>`{3,}+|~~~)\s*+(?P<language>\w*+)[^`~]*+")


def fenced_code(text: str, languages: Container[str]) -> list[str]:
    """Return the blocks marked as one of these languages or, failing that, the unmarked ones."""
    blocks = list(_blocks(text))
    marked = [code for language, code in blocks if language in languages]
    if marked:
        return marked
    return [code for language, code in blocks if not language]


def python_blocks(text: str) -> list[str]:
    """Return the blocks of Python, or the whole text if it is bare code."""
    if not any(_blocks(text)):
        return [text]
    # Bare code may have a block in a docstring. To Python, an opening ~~~py is an expression.
    if not text.startswith("~~~") and _is_python(text):
        return [text]
    return fenced_code(text, ("python", "python3", "py"))


def _blocks(text: str) -> Iterator[tuple[str, str]]:
    """Yield the language and the code of each fenced block."""
    lines = iter(text.replace("\r\n", "\n").split("\n"))
    for line in lines:
        if opening := _OPENING.fullmatch(line):
            yield opening["language"].lower(), _read_block(opening["fence"], lines)


def _read_block(fence: str, lines: Iterator[str]) -> str:
    """Consume the lines up to the closing fence, and return them without their shared indent."""
    closing = re.compile(rf"\s*+{fence}++(?!\w)")
    code_lines = takewhile(lambda line: not closing.match(line), lines)
    return dedent("\n".join(code_lines))


def _is_python(text: str) -> bool:
    try:
        ast.parse(text)
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return False
    return True
