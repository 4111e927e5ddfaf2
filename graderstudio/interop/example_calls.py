"""The `item` and answer that a program would send to a grader, shaped like a real row."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from graderstudio.common.wording import shorten
from graderstudio.engine.errors import EngineError
from graderstudio.engine.spec import Spec
from graderstudio.engine.templating.rows import SAMPLE_PREFIX, RowView
from graderstudio.engine.templating.variables import Step, Variable

_LONGEST_TEXT = 300


def example_call(
    spec: Spec, row: Mapping[str, Any], roles: Mapping[str, str]
) -> tuple[dict[str, Any], str]:
    """Return an item and an answer with only what the grader reads, from `row` or made up.

    A call has no roles, so `{{ expected }}` is a key of its own.
    """
    view = RowView(row, roles)
    item: dict[str, Any] = {}
    for variable in spec.variables():
        if variable.root == "item" and variable.steps:
            key = str(variable.steps[0])
            column = Variable("item", variable.steps[:1])
            steps_inside = variable.steps[1:]
        elif variable.root not in ("item", "sample", "output"):
            key = variable.root
            column = Variable(variable.root)
            steps_inside = variable.steps
        else:
            continue
        item[key] = _read(view, column, default=_placeholder(item.get(key), steps_inside))
    if spec.runs_code:  # Code may read any column.
        columns = {
            name: _shortened(value)
            for name, value in row.items()
            if not name.startswith(SAMPLE_PREFIX)
        }
        item = columns | item
    answer = _read(view, Variable("sample", ("output_text",)), default="The answer to grade")
    return item, answer


def _read(view: RowView, variable: Variable, default: Any) -> Any:
    with suppress(EngineError):
        return _shortened(view.read(variable))
    return default


def _placeholder(existing: Any, steps: tuple[Step, ...]) -> Any:
    """Make up a value in which `steps` lead to "...", keeping the fields of `existing`."""
    if not steps:
        return existing or "..."
    fields = existing if isinstance(existing, dict) else {}
    key = str(steps[0])
    inner = _placeholder(fields.get(key), steps[1:])
    if steps[0] in (0, -1):  # The first or the last of a list.
        return [inner]
    return fields | {key: inner}


def _shortened(value: Any) -> Any:
    """Cut long prose. JSON and data URLs are left whole, as half of one would be no use."""
    is_prose = isinstance(value, str) and not value.lstrip().startswith(("{", "[", "data:"))
    if is_prose and len(value) > _LONGEST_TEXT:
        return shorten(value, _LONGEST_TEXT)
    return value
