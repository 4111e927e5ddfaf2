"""The values of assertions, and the `{{variables}}` in them."""

import csv
import re
from collections.abc import Callable, Mapping
from typing import Any

from graderstudio.common.wording import quote
from graderstudio.engine.errors import GradingError
from graderstudio.engine.templating.rows import RowView
from graderstudio.engine.templating.templates import Template, as_text
from graderstudio.engine.templating.variables import Variable, parse_variable

_BRACES = re.compile(r"\{\{(.*?)\}\}", re.DOTALL)
_PATH = re.compile(r"(?!env\.)[^\W\d]\w*(\.\w+|\[\d+\])*")
_ELSEWHERE = ("file://", "package:")


class LeftOutError(Exception):
    """Why an assertion can't be carried over, as the end of a sentence."""


def is_elsewhere(value: Any) -> bool:
    members = value if isinstance(value, list) else [value]
    return any(isinstance(each, str) and each.startswith(_ELSEWHERE) for each in members)


def with_our_variables(value: Any) -> Any:
    """`{{city}}` becomes `{{ item.city }}`, in a text or a list of texts."""
    if is_elsewhere(value):
        raise LeftOutError("its value is in another file, which is never read")
    return _each_text(value, _template)


def filled(value: Any, row: Mapping[str, Any]) -> Any:
    try:
        return _each_text(value, lambda text: RowView(row).render(Template(text)))
    except GradingError:
        raise LeftOutError("it uses a variable that its test lacks") from None


def has_variables(value: Any) -> bool:
    members = value if isinstance(value, list) else [value]
    return any(isinstance(each, str) and Template(each).variables for each in members)


def listed(value: Any) -> list[str]:
    """A list of texts may be written as one text with commas."""
    if isinstance(value, list):
        return [as_text(each) for each in value]
    pieces = next(csv.reader([" ".join(as_text(value).splitlines())], skipinitialspace=True), [])
    return [piece.strip() for piece in pieces if piece.strip()]


def expression(text: str) -> str:
    """Python that gives what the template would."""
    parts = Template(text).parts or ("",)
    if len(parts) == 1 and isinstance(parts[0], Variable):
        return _lookup(parts[0])
    return " + ".join(repr(p) if isinstance(p, str) else f"str({_lookup(p)})" for p in parts)


def _lookup(variable: Variable) -> str:
    return "item" + "".join(f"[{step!r}]" for step in variable.steps)


def _each_text(value: Any, change: Callable[[str], str]) -> Any:
    if isinstance(value, list):
        return [change(each) if isinstance(each, str) else each for each in value]
    return change(value) if isinstance(value, str) else value


def _template(text: str) -> str:
    if "{%" in text:
        raise LeftOutError("its value has template logic, in {% %}")
    return _BRACES.sub(_placeholder, text)


def _placeholder(braces: re.Match[str]) -> str:
    if not _PATH.fullmatch(path := braces[1].strip()):
        raise LeftOutError(f"{quote(braces[0])} is more than a test's variable")
    return parse_variable(f"item.{path}").placeholder
