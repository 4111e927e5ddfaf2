"""Rows whose answer couldn't be generated. They have no answer cell, and a cause beside it."""

from collections.abc import Mapping
from typing import Any

from graderstudio.engine.errors import ErrorKind, GradingError
from graderstudio.engine.spec import Spec
from graderstudio.engine.templating.rows import follow_mapping
from graderstudio.engine.templating.variables import Variable


def error_column(column: str) -> str:
    """The name of the column that says why an answer in `column` wasn't generated."""
    return f"{column} (error)"


def answer_columns(
    spec: Spec, roles: Mapping[str, str], mapping: Mapping[Variable, Variable]
) -> list[str]:
    """The columns that a grader may take an answer from."""
    variables = [Variable("sample", ("output_text",)), *spec.variables()]
    sources = [follow_mapping(variable, mapping) for variable in variables]
    columns = [str(source.steps[0]) for source in sources if source.root == "item" and source.steps]
    answer_is_remapped = sources[0].root == "item"
    if "output" in roles and not answer_is_remapped:
        columns.append(roles["output"])
    return columns


def require_answers(item: Mapping[str, Any], columns: list[str]) -> None:
    """Raise `GradingError` if the answer in any of these columns failed to be generated.

    Otherwise code in a grader would take the missing answer for an empty one, and score it.
    """
    for column in columns:
        if column in item:
            continue
        cause = item.get(error_column(column))
        if cause:
            raise GradingError(ErrorKind.BAD_DATA, f"No answer was generated for this row. {cause}")
