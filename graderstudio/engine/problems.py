"""What is wrong with a definition, in plain words and with the place where it stands."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from graderstudio.common.wording import count, quote
from graderstudio.engine.errors import EngineError
from graderstudio.engine.spec import Path
from graderstudio.engine.templating.templates import as_text


@dataclass(frozen=True, slots=True)
class Problem:
    """An error or a warning about one place in a definition."""

    path: Path
    message: str
    level: Literal["error", "warning"] = "error"

    @property
    def place(self) -> str:
        """The path as a program would write it, such as `input[0].content`."""
        place = ""
        for step in self.path:
            place += f"[{step}]" if isinstance(step, int) else f".{step}"
        return place.removeprefix(".")

    def __str__(self) -> str:
        return f"{self.place}: {self.message}" if self.path else self.message


class DefinitionError(EngineError, ValueError):
    """A definition that can't be run. `problems` lists every mistake found."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        super().__init__(" ".join(map(str, problems)))
        self.problems = list(problems)


# By the first word of pydantic's error type, such as `float_parsing`.
_EXPECTED_TYPES = {
    "string": "text in quotes",
    "float": "a number",
    "finite": "a number",
    "int": "a whole number",
    "bool": "true or false",
    "list": "a list in [square brackets]",
    "dict": "an object in {braces}",
    "model": "an object in {braces}",
}
_BOUNDS = {
    "greater_than": "more than {gt:g}",
    "greater_than_equal": "at least {ge:g}",
    "less_than": "less than {lt:g}",
    "less_than_equal": "at most {le:g}",
    "string_too_long": "at most {max_length:,} characters long",
}


def explain(error: ValidationError) -> Iterator[Problem]:
    """Yield pydantic's errors as problems in plain words."""
    for detail in error.errors(include_url=False):
        # The branches of a union are tagged in parentheses; they are no part of the definition.
        path = tuple(step for step in detail["loc"] if not str(step).startswith("("))
        cause = detail.get("ctx", {}).get("error")
        if isinstance(cause, DefinitionError):
            for inner in cause.problems:
                yield Problem((*path, *inner.path), inner.message)
        elif cause:
            yield Problem(path, str(cause))
        else:
            yield Problem(path, _message(detail))


def _message(detail: ErrorDetails) -> str:
    kind = detail["type"]
    context = detail.get("ctx", {})
    if kind == "missing":
        return f"{quote(str(detail['loc'][-1]))} is missing."
    if kind == "literal_error":
        choices = context["expected"].replace("'", "")
        return f"{quote(as_text(detail['input']), 40)} isn't a choice here. Use {choices}."
    if kind == "string_too_short":
        return "This can't be left empty."
    if kind == "too_short":
        return f"Add at least {count(context['min_length'], 'entry', 'entries')}."
    if kind == "too_long":
        return f"This can have at most {count(context['max_length'], 'entry', 'entries')}."
    if kind in _BOUNDS:
        return f"This must be {_BOUNDS[kind].format(**context)}."
    first_word = kind.partition("_")[0]
    if first_word in _EXPECTED_TYPES:
        return f"This must be {_EXPECTED_TYPES[first_word]}."
    return f"{detail['msg']}."
