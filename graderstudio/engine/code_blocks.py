"""Code that a model has wrapped in Markdown fences."""

import ast
import re
from collections.abc import Container, Iterator
from contextlib import suppress
from itertools import takewhile
from textwrap import dedent

_OPENING = re.compile(r"\s*+(?P<fence>`{3,}+|~~~)\s*+(?P<language>\w*+)[^`~]*+")


def fenced_code(text: str, languages: Container[str]) -> list[str]:
    """The blocks marked as one of these languages or, failing that, the unmarked ones."""
    blocks = list(_blocks(text))
    marked = [code for language, code in blocks if language in languages]
    return marked or [code for language, code in blocks if not language]


def python_blocks(text: str) -> list[str]:
    """The blocks of Python, or the whole text if it is bare code."""
    # Bare code may have a block in a docstring. To Python, an opening ~~~py is an expression.
    if not any(_blocks(text)) or (not text.startswith("~~~") and _is_python(text)):
        return [text]
    return fenced_code(text, ("python", "python3", "py"))


def _blocks(text: str) -> Iterator[tuple[str, str]]:
    lines = iter(text.replace("\r\n", "\n").split("\n"))
    for line in lines:
        if opening := _OPENING.fullmatch(line):
            yield opening["language"].lower(), _until(opening["fence"], lines)


def _until(fence: str, lines: Iterator[str]) -> str:
    closing = re.compile(rf"\s*+{fence}++(?!\w)")
    return dedent("\n".join(takewhile(lambda line: not closing.match(line), lines)))


def _is_python(text: str) -> bool:
    with suppress(SyntaxError, ValueError, RecursionError, MemoryError):
        return bool(ast.parse(text))
    return False
