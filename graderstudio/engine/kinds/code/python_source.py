"""`python_source`: is the answer's Python well formed, and tidy? It is read and never run."""

import ast
import io
from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from graderstudio.common.wording import count, quote
from graderstudio.engine.code_blocks import python_blocks
from graderstudio.engine.errors import AnswerFaultError, ErrorKind, GradingError
from graderstudio.engine.grading import Grading
from graderstudio.engine.kinds.checks.base import AnswerCheck
from graderstudio.engine.kinds.checks.limits import Deadline
from graderstudio.engine.results import Score
from graderstudio.engine.spec import Ui

ASPECTS = {"syntax": "Has no syntax errors", "style": "Follows Python's style guide (PEP 8)"}

_MAX_CHARACTERS = 100_000
_MAX_FAULTS = 3
_FOR_STYLE = {"check": ("style",)}

Fault = tuple[int, str]
"""A line's number, and what is wrong with it."""


class PythonSource(AnswerCheck):
    title = "Python syntax and style"
    summary = "The Python code in the answer is well formed, or tidy too. It is never run."

    check: Annotated[Literal["syntax", "style"], Ui(choices=ASPECTS)] = Field(
        "syntax",
        title="It passes when the code",
        description="The code is what stands between ``` marks, or else the whole text.",
    )
    max_line_length: Annotated[int, Ui(only_if=_FOR_STYLE)] = Field(
        88, ge=1, title="Longest line, in characters"
    )
    pass_threshold: Annotated[float | None, Ui(order=1, only_if=_FOR_STYLE)] = Field(
        None, title="Pass mark", description="The share of lines that must be free of faults."
    )

    @property
    def is_yes_or_no(self) -> bool:
        return self.check == "syntax"

    def score(self, grading: Grading) -> Score:
        blocks = python_blocks(grading.row.render(self.input))
        code = "\n\n\n".join(block.strip("\n") for block in blocks).rstrip() + "\n"
        tree = _parse(code)
        if self.check == "syntax":
            return Score(1.0, "The code is valid Python.")
        lines = io.StringIO(code, newline=None).readlines()
        faults = sorted({*_layout_faults(lines, self.max_line_length), *_naming_faults(tree)})
        return _style_score(faults, len(lines))


def _parse(code: str) -> ast.Module:
    """Parse the answer's code. A syntax error, or no code at all, is the answer's fault."""
    if len(code) > _MAX_CHARACTERS:
        message = f"This code is too long to check. The limit is {_MAX_CHARACTERS:,} characters."
        raise GradingError(ErrorKind.BAD_DATA, message)
    try:
        tree = ast.parse(code)
    except SyntaxError as error:
        where = f" on line {error.lineno}" if error.lineno else ""
        raise AnswerFaultError(f"The code has a syntax error{where}: {error.msg}.") from None
    except (ValueError, RecursionError, MemoryError):
        message = "Python can't read the code: it nests too deeply or has a forbidden character."
        raise AnswerFaultError(message) from None
    if all(map(_is_bare_word, tree.body)):
        raise AnswerFaultError("The answer has no Python code.")
    return tree


def _is_bare_word(statement: ast.stmt) -> bool:
    """Whether a statement is only a name or a constant. “Sorry” parses, but isn't code."""
    return isinstance(statement, ast.Expr) and isinstance(statement.value, ast.Name | ast.Constant)


def _layout_faults(lines: list[str], max_line_length: int) -> list[Fault]:
    import pycodestyle  # type: ignore[import-untyped]

    faults = []
    deadline = Deadline()
    # pycodestyle's own list of the rules that not everyone accepts.
    ignored_codes = pycodestyle.DEFAULT_IGNORE.split(",")

    def record_fault(line: int, column: int, text: str, check: object) -> None:
        deadline.check()
        code, _, message = text.partition(" ")
        if code not in ignored_codes:
            faults.append((line, message))

    checker = pycodestyle.Checker(lines=lines, max_line_length=max_line_length, quiet=True)
    checker.report_error = record_fault
    checker.check_all()
    return faults


def _naming_faults(tree: ast.Module) -> Iterator[Fault]:
    for node in ast.walk(tree):
        match node:
            case ast.ClassDef(name=name):
                core = name.strip("_")
                if "_" in core or core[:1].islower():
                    yield node.lineno, f"the class {quote(name)} should be named LikeThis"
            case ast.FunctionDef(name=name) | ast.AsyncFunctionDef(name=name) | ast.arg(arg=name):
                if name != name.lower():
                    yield node.lineno, f"{quote(name)} should be named like_this"
            case ast.Name(id=name, ctx=ast.Store()):
                # Only mixedCase is a fault. LIMIT may be a constant, and Point an alias.
                if name[0].islower() and not name.islower():
                    yield node.lineno, f"{quote(name)} should be named like_this"


def _style_score(faults: list[Fault], line_count: int) -> Score:
    """Score the share of the lines that have no fault."""
    if not faults:
        return Score(1.0, "The code has no style faults.")
    faulty_lines = len({line for line, _ in faults})
    examples = " ".join(f"Line {line}: {fault}." for line, fault in faults[:_MAX_FAULTS])
    reason = (
        f"There are style faults on {faulty_lines:,} of {count(line_count, 'line')}. {examples}"
    )
    return Score((line_count - faulty_lines) / line_count, reason)
