"""`python`: a function of the user's own scores each row, in the sandbox."""

import ast
import json
import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cached_property
from typing import Annotated, Any

from pydantic import AfterValidator, Field

from graderstudio.common.wording import shorten
from graderstudio.engine.errors import EngineError, ErrorKind, GradingError
from graderstudio.engine.grading import Grading
from graderstudio.engine.results import Score
from graderstudio.engine.sandbox import CodeError, Reply
from graderstudio.engine.sandbox.sources import find_function, required_keys
from graderstudio.engine.spec import Range, Spec, Ui
from graderstudio.engine.templating.previews import Section, Segment
from graderstudio.engine.templating.rows import SAMPLE_FIELDS, RowView
from graderstudio.engine.templating.templates import as_text
from graderstudio.engine.templating.variables import Step, Variable

_ARGUMENTS = ("sample", "item")
_MAX_REASON_LENGTH = 4000
_STARTER = """\
def grade(sample, item):
    # sample["output_text"] is the answer to grade.
    # item holds the row's columns, such as item["question"].
    words = len(sample["output_text"].split())

    # Return a score from 0 to 1, True or False, or a score with a reason.
    return {"score": 1 if words <= 100 else 0, "reason": f"The answer has {words} words."}
"""


def _grade_function(source: str) -> ast.FunctionDef:
    return find_function(source, "grade", _ARGUMENTS)


def _check_source(source: str) -> str:
    _grade_function(source)
    return source


class Python(Spec):
    title = "Python code"
    summary = "A Python function of your own gives the score, for checks that no form covers."
    starter = {"source": _STARTER}

    source: Annotated[str, AfterValidator(_check_source), Ui("code")] = Field(
        title="Code",
        description="grade(sample, item) runs once for each row, with no network.",
    )
    range: Annotated[Range | None, Ui("range", advanced=True)] = Field(
        None,
        title="Scores run from",
        description="If empty, 0 to 1. A score outside the range is kept as it is.",
    )
    image_tag: Annotated[str | None, Ui("hidden")] = None

    @property
    def runs_code(self) -> bool:
        return True

    @property
    def score_range(self) -> tuple[float, float]:
        low, high = self.range or super().score_range
        return low, high

    def variables(self) -> list[Variable]:
        return list(self._required_variables)

    def preview(self, row: RowView) -> list[Section]:
        return [
            _argument_section("sample", row.sample),
            _argument_section("item", lambda: self._item(row)),
        ]

    def score(self, grading: Grading) -> Score:
        row = grading.row
        try:
            reply = grading.sandbox.call(self.source, "grade", row.sample(), self._item(row))
        except CodeError as error:
            _blame_missing_field(error, row)
            raise
        return _read_score(reply)

    @cached_property
    def _required_variables(self) -> list[Variable]:
        """The fields of `sample` and `item` that the code is sure to read."""
        keys_by_argument = required_keys(_grade_function(self.source))
        return [
            Variable(argument, (key,))
            for argument, keys in zip(_ARGUMENTS, keys_by_argument, strict=False)
            for key in keys
        ]

    def _item(self, row: RowView) -> Any:
        """The row's columns, such that `item["x"]` is what `{{ item.x }}` would be."""
        item: Any = dict(row.item)
        for variable in self._required_variables:
            if variable.root == "item":
                with suppress(EngineError):
                    item = _with_value(item, variable.steps, row.read(variable))
        # Shorter paths go first, so that `item.a` doesn't overwrite `item.a.b`.
        mapped = (variable for variable in row.mapping if variable.root == "item")
        for variable in sorted(mapped, key=lambda variable: len(variable.steps)):
            item = _with_value(item, variable.steps, row.read(variable))
        return item


def _with_value(container: Any, steps: tuple[Step, ...], value: Any) -> Any:
    """A copy of `container` that has `value` at the end of `steps`."""
    if not steps:
        return value
    step, rest = steps[0], steps[1:]
    if (
        isinstance(container, list)
        and isinstance(step, int)
        and -len(container) <= step < len(container)
    ):
        members = list(container)
        members[step] = _with_value(container[step], rest, value)
        return members
    fields = container if isinstance(container, Mapping) else {}
    return {**fields, step: _with_value(fields.get(step), rest, value)}


def _argument_section(name: str, read: Callable[[], Any]) -> Section:
    """The preview of one of the function's arguments, or of why it can't be read."""
    try:
        piece = Segment(json.dumps(read(), ensure_ascii=False, indent=2), name)
    except EngineError as error:
        piece = Segment(name, name, str(error))
    return Section(f"The code gets this as {name}", [piece])


def _blame_missing_field(error: CodeError, row: RowView) -> None:
    """If the code tripped on a field that the sample lacks, raise what a template would."""
    if error.raised and error.raised.type == "KeyError":
        name = error.raised.message.strip("'")
        if name in SAMPLE_FIELDS:
            row.read(Variable("sample", (name,)))  # This raises, if the field is missing.


def _read_score(reply: Reply) -> Score:
    """The score that the function returned, alone or in a dict with a reason."""
    fields = reply.value if isinstance(reply.value, dict) else {"score": reply.value}
    score: Any = fields.get("score")
    if not _is_finite_number(score):
        raise GradingError(ErrorKind.CODE, _not_a_score_message(reply.value), reply.details)
    reason = fields.get("reason")
    if reason in (None, ""):
        returned = score if isinstance(score, bool) else f"{score:g}"
        reason = f"The code returned {returned}."
    return Score(float(score), shorten(as_text(reason), _MAX_REASON_LENGTH), reply.details)


def _is_finite_number(value: Any) -> bool:
    with suppress(TypeError, OverflowError):
        return math.isfinite(value)
    return False


def _not_a_score_message(value: Any) -> str:
    returned = "nothing" if value is None else shorten(repr(value), 60)
    return (
        f"grade returned {returned}. It must return a finite number, True or False, "
        'or a dict such as {"score": 1, "reason": "…"}.'
    )
