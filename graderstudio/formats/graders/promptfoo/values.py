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

_PLACEHOLDER = re.compile(r"\{\{(.*?)\}\}", re.DOTALL)
_VARIABLE_PATH = re.compile(r"(?!env\.)[^\W\d]\w*(\.\w+|\[\d+\])*")
_FILE_PREFIXES = ("file://", "package:")


class LeftOutError(Exception):
    """Why an assertion can't be carried over, as the end of a sentence."""


def is_in_another_file(value: Any) -> bool:
    members = value if isinstance(value, list) else [value]
    return any(isinstance(each, str) and each.startswith(_FILE_PREFIXES) for each in members)


def with_our_variables(value: Any) -> Any:
    """Rewrite `{{city}}` as `{{ item.city }}`, in a text or a list of texts."""
    if is_in_another_file(value):
        raise LeftOutError("its value is in another file, which is never read")
    return _map_texts(value, _template)


def fill_variables(value: Any, row: Mapping[str, Any]) -> Any:
    """Put the row's values in place of the variables, in a text or a list of texts."""
    try:
        return _map_texts(value, lambda text: RowView(row).render(Template(text)))
    except GradingError:
        raise LeftOutError("it uses a variable that its test lacks") from None


def has_variables(value: Any) -> bool:
    members = value if isinstance(value, list) else [value]
    return any(isinstance(each, str) and Template(each).variables for each in members)


def as_list(value: Any) -> list[str]:
    """The value as a list of texts. It may be written as one text with commas."""
    if isinstance(value, list):
        return [as_text(each) for each in value]
    one_line = " ".join(as_text(value).splitlines())
    fields = next(csv.reader([one_line], skipinitialspace=True), [])
    return [field.strip() for field in fields if field.strip()]


def python_expression(text: str) -> str:
    """The source of a Python expression that gives what the template would."""
    parts = Template(text).parts or ("",)
    if len(parts) == 1 and isinstance(parts[0], Variable):
        return _lookup(parts[0])
    terms = [repr(part) if isinstance(part, str) else f"str({_lookup(part)})" for part in parts]
    return " + ".join(terms)


def _lookup(variable: Variable) -> str:
    return "item" + "".join(f"[{step!r}]" for step in variable.steps)


def _map_texts(value: Any, change: Callable[[str], str]) -> Any:
    if isinstance(value, list):
        return [change(each) if isinstance(each, str) else each for each in value]
    return change(value) if isinstance(value, str) else value


def _template(text: str) -> str:
    if "{%" in text:
        raise LeftOutError("its value has template logic, in {% %}")
    return _PLACEHOLDER.sub(_placeholder, text)


def _placeholder(braces: re.Match[str]) -> str:
    path = braces[1].strip()
    if not _VARIABLE_PATH.fullmatch(path):
        raise LeftOutError(f"{quote(braces[0])} is more than a test's variable")
    return parse_variable(f"item.{path}").placeholder
