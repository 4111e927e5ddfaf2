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
from graderstudio.engine.templating.previews import Piece, Section
from graderstudio.engine.templating.rows import SAMPLE_FIELDS, RowView
from graderstudio.engine.templating.templates import as_text
from graderstudio.engine.templating.variables import Step, Variable

_ARGUMENTS = ("sample", "item")
_REASON_LENGTH = 4000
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


def _runnable(source: str) -> str:
    _grade_function(source)
    return source


class Python(Spec):
    title = "Python code"
    summary = "A Python function of your own gives the score, for checks that no form covers."
    starter = {"source": _STARTER}

    source: Annotated[str, AfterValidator(_runnable), Ui("code")] = Field(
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
        return (self.range[0], self.range[1]) if self.range else super().score_range

    def variables(self) -> list[Variable]:
        return list(self._variables)

    def preview(self, row: RowView) -> list[Section]:
        return [_section("sample", row.sample), _section("item", lambda: self._item(row))]

    def score(self, grading: Grading) -> Score:
        row = grading.row
        try:
            reply = grading.sandbox.call(self.source, "grade", row.sample(), self._item(row))
        except CodeError as error:
            _blame_missing_field(error, row)
            raise
        return _read_score(reply)

    @cached_property
    def _variables(self) -> list[Variable]:
        keys = required_keys(_grade_function(self.source))
        return [
            Variable(root, (key,))
            for root, names in zip(_ARGUMENTS, keys, strict=False)
            for key in names
        ]

    def _item(self, row: RowView) -> Any:
        """The row's columns, such that `item["x"]` is what `{{ item.x }}` would be."""
        item: Any = dict(row.item)
        for variable in self._variables:
            if variable.root == "item":
                with suppress(EngineError):
                    item = _with(item, variable.steps, row.read(variable))
        mapped = (variable for variable in row.mapping if variable.root == "item")
        for variable in sorted(mapped, key=lambda variable: len(variable.steps)):
            item = _with(item, variable.steps, row.read(variable))
        return item


def _with(holder: Any, steps: tuple[Step, ...], value: Any) -> Any:
    """A copy of `holder` that has `value` at the end of `steps`."""
    if not steps:
        return value
    step, rest = steps[0], steps[1:]
    if isinstance(holder, list) and isinstance(step, int) and -len(holder) <= step < len(holder):
        members = list(holder)
        members[step] = _with(holder[step], rest, value)
        return members
    fields = holder if isinstance(holder, Mapping) else {}
    return {**fields, step: _with(fields.get(step), rest, value)}


def _section(name: str, read: Callable[[], Any]) -> Section:
    try:
        piece = Piece(json.dumps(read(), ensure_ascii=False, indent=2), name)
    except EngineError as error:
        piece = Piece(name, name, str(error))
    return Section(f"The code gets this as {name}", [piece])


def _blame_missing_field(error: CodeError, row: RowView) -> None:
    """If the code tripped on a field that the sample lacks, raise what a template would."""
    if error.raised and error.raised.type == "KeyError":
        name = error.raised.message.strip("'")
        if name in SAMPLE_FIELDS:
            row.read(Variable("sample", (name,)))


def _read_score(reply: Reply) -> Score:
    fields = reply.value if isinstance(reply.value, dict) else {"score": reply.value}
    value, reason = fields.get("score"), fields.get("reason")
    if not _is_finite_number(value):
        raise GradingError(ErrorKind.CODE, _not_a_score(reply.value), reply.details)
    if reason in (None, ""):
        reason = f"The code returned {value if isinstance(value, bool) else format(value, 'g')}."
    return Score(float(fields["score"]), shorten(as_text(reason), _REASON_LENGTH), reply.details)


def _is_finite_number(value: Any) -> bool:
    with suppress(TypeError, OverflowError):
        return math.isfinite(value)
    return False


def _not_a_score(value: Any) -> str:
    returned = "nothing" if value is None else shorten(repr(value), 60)
    return (
        f"grade returned {returned}. It must return a finite number, True or False, "
        'or a dict such as {"score": 1, "reason": "…"}.'
    )
