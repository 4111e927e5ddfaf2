"""Rows whose answer couldn't be generated. They have no answer cell, and a cause beside it."""

from collections.abc import Mapping
from typing import Any

from graderstudio.engine.errors import ErrorKind, GradingError
from graderstudio.engine.spec import Spec
from graderstudio.engine.templating.rows import follow_mapping
from graderstudio.engine.templating.variables import Variable


def error_column(column: str) -> str:
    return f"{column} (error)"


def answer_columns(
    spec: Spec, roles: Mapping[str, str], mapping: Mapping[Variable, Variable]
) -> list[str]:
    """The columns that a grader may take an answer from."""
    variables = [Variable("sample", ("output_text",)), *spec.variables()]
    sources = [follow_mapping(variable, mapping) for variable in variables]
    named = [str(each.steps[0]) for each in sources if each.root == "item" and each.steps]
    return [*named, roles["output"]] if "output" in roles and sources[0].root != "item" else named


def require_answers(item: Mapping[str, Any], columns: list[str]) -> None:
    """Code in a grader would take a missing answer for an empty one, and score it."""
    for column in columns:
        if column not in item and (cause := item.get(error_column(column))):
            raise GradingError(ErrorKind.BAD_DATA, f"No answer was generated for this row. {cause}")
