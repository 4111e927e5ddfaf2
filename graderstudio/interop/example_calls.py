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
    """Only what the grader reads. A call has no roles, so `{{ expected }}` is a key of its own."""
    view, item = RowView(row, roles), dict[str, Any]()
    for variable in spec.variables():
        path = variable.steps if variable.root == "item" else (variable.root, *variable.steps)
        if path and variable.root not in ("sample", "output"):
            whole = Variable(variable.root, variable.steps[: variable.root == "item"])
            name = str(path[0])
            item[name] = _read(view, whole, _invented(item.get(name), path[1:]))
    if spec.runs_code:  # Code may read any column.
        item = {k: _short(v) for k, v in row.items() if not k.startswith(SAMPLE_PREFIX)} | item
    return item, _read(view, Variable("sample", ("output_text",)), "The answer to grade")


def _read(view: RowView, variable: Variable, otherwise: Any) -> Any:
    with suppress(EngineError):
        return _short(view.read(variable))
    return otherwise


def _invented(holder: Any, steps: tuple[Step, ...]) -> Any:
    if not steps:
        return holder or "..."
    fields, key = holder if isinstance(holder, dict) else {}, str(steps[0])
    inner = _invented(fields.get(key), steps[1:])
    return [inner] if steps[0] in (0, -1) else fields | {key: inner}


def _short(value: Any) -> Any:
    """Text that holds JSON is left whole, as half of it would be no use."""
    is_prose = isinstance(value, str) and not value.lstrip().startswith(("{", "[", "data:"))
    return shorten(value, _LONGEST_TEXT) if is_prose and len(value) > _LONGEST_TEXT else value
