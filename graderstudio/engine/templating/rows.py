"""One row of data as a grader sees it: `item`, `sample` and the short variables."""

from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from graderstudio.common.wording import closest, listing, quote
from graderstudio.engine.errors import AnswerFaultError, ErrorKind, GradingError
from graderstudio.engine.strict_json import parse_json
from graderstudio.engine.templating.templates import Template, as_text
from graderstudio.engine.templating.variables import (
    ROLE_VARIABLES,
    Step,
    Variable,
    column_variable,
    parse_variable,
)

SAMPLE_FIELDS = ("output_text", "output_json", "output_tools", "choices", "output_audio")
SAMPLE_PREFIX = "sample."
"""A column called `sample.output_tools` supplies that field of the sample."""

_ROLE_NAMES = {
    "input": "input",
    "reference": "expected answer",
    "output": "answer to grade",
    "context": "background",
}
_ABSENT: Any = object()
_OUTPUT_TEXT = Variable("sample", ("output_text",))
_OUTPUT_TEXT_COLUMN = str(_OUTPUT_TEXT)


@dataclass(frozen=True, slots=True)
class RowView:
    """A row's columns, and what is needed to read any variable from them."""

    item: Mapping[str, Any]
    roles: Mapping[str, str] = field(default_factory=dict)
    """The column that plays each role."""
    mapping: Mapping[Variable, Variable] = field(default_factory=dict)
    """Variables that read from somewhere else than their name says."""

    def render(self, template: Template) -> str:
        """Return the template's text, with each variable's value filled in."""
        return "".join(
            [part if isinstance(part, str) else as_text(self.read(part)) for part in template.parts]
        )

    def read(self, variable: Variable) -> Any:
        """Return a variable's value.

        Raise `AnswerFaultError` if the answer lacks it, and `GradingError` if the data does.
        """
        if self.mapping:
            variable = follow_mapping(variable, self.mapping)
        if variable.root == "sample":
            return self._read_sample(variable)
        if variable.root == "item":
            return _walk(self.item, variable, 0, _missing_in_data)
        if variable.root == "output":
            return _walk(self._output_text(), variable, 0, _missing_in_answer)
        role = ROLE_VARIABLES[variable.root]
        return _walk(self._read_role(role), variable, 0, _missing_in_data)

    def sample(self) -> dict[str, Any]:
        """Return every field of the sample that this row has."""
        stored = [name for name in self.item if name.startswith(SAMPLE_PREFIX)]
        extras = [name.removeprefix(SAMPLE_PREFIX) for name in stored]
        sample = {}
        for name in dict.fromkeys([*SAMPLE_FIELDS, *extras]):
            with suppress(AnswerFaultError, GradingError):
                sample[name] = self.read(Variable("sample", (name,)))
        return sample

    def with_answer(self, text: str) -> "RowView":
        """Return the same row with another answer, wherever a grader might read the answer from."""
        columns = [_OUTPUT_TEXT_COLUMN, self.roles.get("output")]
        mapped = self.mapping.get(_OUTPUT_TEXT)
        if mapped and mapped.steps:
            columns.append(str(mapped.steps[0]))
        answers = {column: text for column in columns if column}
        return RowView(
            item={**self.item, **answers},
            roles={**self.roles, "output": _OUTPUT_TEXT_COLUMN},
            mapping={name: source for name, source in self.mapping.items() if name != _OUTPUT_TEXT},
        )

    def _read_role(self, role: str) -> Any:
        """Return the value of the column that plays this role."""
        if role not in self.roles:
            message = f"No column is marked as the {_ROLE_NAMES[role]}. Choose one for this data."
            raise GradingError(ErrorKind.MISSING_VARIABLE, message)
        column = self.roles[role]
        if column in self.item:
            return self.item[column]
        return _walk(self.item, column_variable(column), 0, _missing_in_data)

    def _read_sample(self, variable: Variable) -> Any:
        if not variable.steps:
            return self.sample()
        value = self._sample_field(str(variable.steps[0]))
        return _walk(value, variable, 1, _missing_in_answer)

    def _sample_field(self, name: str) -> Any:
        """Return a field of the sample: from its own column, or else derived from the answer."""
        if name == "output_text":
            return self._output_text()
        # Stored fields describe the stored answer, not another column that is graded in its place.
        has_stored_answer = _OUTPUT_TEXT_COLUMN in self.item
        graded_column = self.roles.get("output", _OUTPUT_TEXT_COLUMN)
        if has_stored_answer and graded_column != _OUTPUT_TEXT_COLUMN:
            return self._derived_field(name)
        stored = self.item.get(SAMPLE_PREFIX + name)
        if stored in (None, ""):
            return self._derived_field(name)
        return _decoded(stored)

    def _derived_field(self, name: str) -> Any:
        if name == "output_json":
            return _answer_as_json(self._output_text())
        if name == "output_tools":
            return self._message().get("tool_calls") or []
        if name == "choices":
            return [{"index": 0, "message": self._message(), "finish_reason": "stop"}]
        if name == "output_audio":
            return self._message().get("audio")
        hint = closest(name, SAMPLE_FIELDS)
        advice = f"Did you mean sample.{hint}?" if hint else f"It has {listing(SAMPLE_FIELDS)}."
        raise GradingError(ErrorKind.MISSING_VARIABLE, f"sample has no {quote(name)}. {advice}")

    def _output(self) -> Any:
        """Return the answer as the row holds it: text, a chat message or any other value."""
        if _OUTPUT_TEXT in self.mapping:
            unmapped = RowView(self.item, self.roles)
            return unmapped.read(self.mapping[_OUTPUT_TEXT])
        if "output" not in self.roles and _OUTPUT_TEXT_COLUMN in self.item:
            return self.item[_OUTPUT_TEXT_COLUMN]
        return self._read_role("output")

    def _output_text(self) -> str:
        output = self._output()
        content = _joined_text(output.get("content")) if _is_message(output) else output
        return "" if content is None else as_text(content)

    def _message(self) -> Mapping[str, Any]:
        """Return the answer as an assistant's chat message."""
        output = self._output()
        if _is_message(output):
            return dict(output)
        return {"role": "assistant", "content": self._output_text()}


def row_from_arguments(item: Mapping[str, Any], sample: str | Mapping[str, Any] | None) -> RowView:
    """Return the row for a program's own item and sample.

    A column plays the role that its name says, such as `input` or `expected`.
    """
    if isinstance(sample, str):
        sample = {"output_text": sample}
    fields = sample or {}
    roles = {role: name for name, role in ROLE_VARIABLES.items() if name in item}
    if "output_text" in fields:
        roles["output"] = _OUTPUT_TEXT_COLUMN
    sample_columns = {SAMPLE_PREFIX + name: value for name, value in fields.items()}
    return RowView({**item, **sample_columns}, roles)


def parse_mapping(mapping: Mapping[str, str]) -> dict[Variable, Variable]:
    """Parse a mapping such as `{"item.label": "item.expected"}`. Raise ValueError for a bad one."""
    return {parse_variable(name): parse_variable(source) for name, source in mapping.items()}


def follow_mapping(variable: Variable, mapping: Mapping[Variable, Variable]) -> Variable:
    """Return what a variable really reads, by replacing its longest prefix that is mapped."""
    for length in range(len(variable.steps), -1, -1):
        prefix = Variable(variable.root, variable.steps[:length])
        if target := mapping.get(prefix):
            return Variable(target.root, target.steps + variable.steps[length:])
    return variable


def _is_message(value: Any) -> bool:
    return isinstance(value, dict) and value.get("role") == "assistant"


def _joined_text(content: Any) -> Any:
    """Return a message's text parts as one text. With others, like tool calls, it stays JSON."""
    if isinstance(content, list) and all(map(_is_text_part, content)):
        return "".join(part["text"] for part in content)
    return content


def _is_text_part(part: Any) -> bool:
    return isinstance(part, dict) and isinstance(part.get("text"), str)


def _answer_as_json(text: str) -> Any:
    try:
        return parse_json(text)
    except ValueError:
        fenced = " It is wrapped in a code fence." if text.lstrip().startswith("```") else ""
        raise AnswerFaultError(f"The answer isn't valid JSON.{fenced}") from None


def _decoded(value: Any) -> Any:
    """Return the list or object that a string holds as JSON, or else the value itself."""
    if isinstance(value, str) and value.lstrip().startswith(("{", "[")):
        with suppress(ValueError):
            return parse_json(value)
    return value


ErrorFactory = Callable[[Variable, int, Any], Exception]
"""Makes the error for a missing step, from the variable, the step's depth and its container."""


def _walk(value: Any, variable: Variable, start: int, make_error: ErrorFactory) -> Any:
    """Return what a variable's steps lead to in a value, beginning at step number `start`."""
    for depth in range(start, len(variable.steps)):
        container = _decoded(value)
        value = _child(container, variable.steps[depth])
        if value is _ABSENT and depth == 0 and len(variable.steps) > 1:
            # A flattened export has columns such as "meta.topic".
            value = _child(container, ".".join(map(str, variable.steps)))
            if value is not _ABSENT:
                break
        if value is _ABSENT:
            raise make_error(variable, depth, container)
    return value


def _child(container: Any, step: Step) -> Any:
    """Return the member at a key or an index, or `_ABSENT`.

    A key may differ in case and surrounding spaces, as long as only one key matches.
    """
    if isinstance(container, Mapping):
        if step in container:
            return container[step]
        alike = _keys_like(str(step), container)
        return container[alike[0]] if len(alike) == 1 else _ABSENT
    if isinstance(container, Sequence) and not isinstance(container, str):
        with suppress(ValueError, IndexError):
            return container[int(step)]
    return _ABSENT


def _keys_like(name: str, container: Mapping[str, Any]) -> list[str]:
    wanted = name.strip().casefold()
    return [key for key in container if str(key).strip().casefold() == wanted]


def _missing_in_answer(variable: Variable, depth: int, container: Any) -> Exception:
    reached = Variable(variable.root, variable.steps[: depth + 1])
    return AnswerFaultError(f"The answer has nothing at {reached}.")


def _missing_in_data(variable: Variable, depth: int, container: Any) -> Exception:
    name = str(variable.steps[depth])
    reached = Variable(variable.root, variable.steps[: depth + 1])
    keys = container if isinstance(container, Mapping) else {}
    if variable.root == "item" and depth == 0:
        message = f"{reached} isn't a column."
    else:
        message = f"This row has nothing at {reached}."
    if alike := _keys_like(name, keys):
        message = f"{reached} could be {listing(map(quote, alike), 'or')}. Spell it exactly."
    elif hint := closest(name, map(str, keys)):
        suggestion = Variable(variable.root, (*variable.steps[:depth], hint))
        message += f" Did you mean {suggestion}?"
    return GradingError(ErrorKind.MISSING_VARIABLE, message, {"variable": str(reached)})
