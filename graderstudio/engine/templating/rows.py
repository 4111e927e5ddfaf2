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


@dataclass(frozen=True, slots=True)
class RowView:
    item: Mapping[str, Any]
    roles: Mapping[str, str] = field(default_factory=dict)
    """The column that plays each role."""
    mapping: Mapping[Variable, Variable] = field(default_factory=dict)
    """Variables that read from somewhere else than their name says."""

    def render(self, template: Template) -> str:
        return "".join(
            [part if isinstance(part, str) else as_text(self.read(part)) for part in template.parts]
        )

    def read(self, variable: Variable) -> Any:
        """Raise `AnswerFaultError` if the answer lacks it, `GradingError` if the data does."""
        variable = follow_mapping(variable, self.mapping) if self.mapping else variable
        if variable.root == "sample":
            return self._read_sample(variable)
        if variable.root == "item":
            return _walk(self.item, variable, 0, _missing_in_data)
        if variable.root == "output":
            return _walk(self._output_text(), variable, 0, _missing_in_answer)
        return _walk(self._role(ROLE_VARIABLES[variable.root]), variable, 0, _missing_in_data)

    def sample(self) -> dict[str, Any]:
        """Every field of the sample that this row has."""
        stored = [name for name in self.item if name.startswith(SAMPLE_PREFIX)]
        extras = [name.removeprefix(SAMPLE_PREFIX) for name in stored]
        sample = {}
        for name in dict.fromkeys([*SAMPLE_FIELDS, *extras]):
            with suppress(AnswerFaultError, GradingError):
                sample[name] = self.read(Variable("sample", (name,)))
        return sample

    def with_answer(self, text: str) -> "RowView":
        """The same row with another answer, wherever a grader might read the answer from."""
        mapped = self.mapping.get(_OUTPUT_TEXT)
        columns = [
            self.roles.get("output"),
            str(mapped.steps[0]) if mapped and mapped.steps else None,
        ]
        answers = dict.fromkeys([str(_OUTPUT_TEXT), *filter(None, columns)], text)
        mapping = {name: source for name, source in self.mapping.items() if name != _OUTPUT_TEXT}
        return RowView(
            {**self.item, **answers}, {**self.roles, "output": str(_OUTPUT_TEXT)}, mapping
        )

    def _role(self, role: str) -> Any:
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
        return _walk(self._sample_field(str(variable.steps[0])), variable, 1, _missing_in_answer)

    def _sample_field(self, name: str) -> Any:
        if name == "output_text":
            return self._output_text()
        # Stored fields describe the stored answer, not another column that is graded in its place.
        own_text = str(_OUTPUT_TEXT)
        is_replaced = own_text in self.item and self.roles.get("output", own_text) != own_text
        stored = None if is_replaced else self.item.get(SAMPLE_PREFIX + name)
        return self._derived_field(name) if stored in (None, "") else _opened(stored)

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
        if _OUTPUT_TEXT in self.mapping:
            return RowView(self.item, self.roles).read(self.mapping[_OUTPUT_TEXT])
        if "output" not in self.roles and str(_OUTPUT_TEXT) in self.item:
            return self.item[str(_OUTPUT_TEXT)]
        return self._role("output")

    def _output_text(self) -> str:
        output = self._output()
        content = _joined(output.get("content")) if _is_message(output) else output
        return "" if content is None else as_text(content)

    def _message(self) -> Mapping[str, Any]:
        output = self._output()
        if _is_message(output):
            return dict(output)
        return {"role": "assistant", "content": self._output_text()}


def given_row(item: Mapping[str, Any], sample: str | Mapping[str, Any] | None) -> RowView:
    """A row that a program hands over, whose columns play the roles that their names say."""
    fields = {"output_text": sample} if isinstance(sample, str) else sample or {}
    roles = {role: name for name, role in ROLE_VARIABLES.items() if name in item}
    if "output_text" in fields:
        roles["output"] = str(_OUTPUT_TEXT)
    return RowView(
        {**item, **{SAMPLE_PREFIX + name: value for name, value in fields.items()}}, roles
    )


def parse_mapping(mapping: Mapping[str, str]) -> dict[Variable, Variable]:
    """From names such as `{"item.label": "item.expected"}`. Raises ValueError for a bad one."""
    return {parse_variable(name): parse_variable(source) for name, source in mapping.items()}


def follow_mapping(variable: Variable, mapping: Mapping[Variable, Variable]) -> Variable:
    for length in range(len(variable.steps), -1, -1):
        if target := mapping.get(Variable(variable.root, variable.steps[:length])):
            return Variable(target.root, target.steps + variable.steps[length:])
    return variable


def _is_message(value: Any) -> bool:
    return isinstance(value, dict) and value.get("role") == "assistant"


def _joined(content: Any) -> Any:
    """A message's text parts as one text. Other parts, such as tool calls, have to stay JSON."""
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


def _opened(value: Any) -> Any:
    """The list or object that a string holds as JSON, or else the value itself."""
    if isinstance(value, str) and value.lstrip().startswith(("{", "[")):
        with suppress(ValueError):
            return parse_json(value)
    return value


Complaint = Callable[[Variable, int, Any], Exception]


def _walk(value: Any, variable: Variable, start: int, complain: Complaint) -> Any:
    for depth in range(start, len(variable.steps)):
        holder = _opened(value)
        value = _child(holder, variable.steps[depth])
        if value is _ABSENT and depth == 0 and len(variable.steps) > 1:
            # A flattened export has columns such as "meta.topic".
            value = _child(holder, ".".join(map(str, variable.steps)))
            if value is not _ABSENT:
                break
        if value is _ABSENT:
            raise complain(variable, depth, holder)
    return value


def _child(holder: Any, step: Step) -> Any:
    if isinstance(holder, Mapping):
        if step in holder:
            return holder[step]
        alike = _keys_like(str(step), holder)
        return holder[alike[0]] if len(alike) == 1 else _ABSENT
    if isinstance(holder, Sequence) and not isinstance(holder, str):
        with suppress(ValueError, IndexError):
            return holder[int(step)]
    return _ABSENT


def _keys_like(name: str, holder: Mapping[str, Any]) -> list[str]:
    wanted = name.strip().casefold()
    return [key for key in holder if str(key).strip().casefold() == wanted]


def _missing_in_answer(variable: Variable, depth: int, holder: Any) -> Exception:
    reached = Variable(variable.root, variable.steps[: depth + 1])
    return AnswerFaultError(f"The answer has nothing at {reached}.")


def _missing_in_data(variable: Variable, depth: int, holder: Any) -> Exception:
    name, parent = str(variable.steps[depth]), variable.steps[:depth]
    reached = Variable(variable.root, variable.steps[: depth + 1])
    keys = holder if isinstance(holder, Mapping) else {}
    is_column = variable.root == "item" and depth == 0
    message = f"{reached} isn't a column." if is_column else f"This row has nothing at {reached}."
    if alike := _keys_like(name, keys):
        message = f"{reached} could be {listing(map(quote, alike), 'or')}. Spell it exactly."
    elif hint := closest(name, map(str, keys)):
        message += f" Did you mean {Variable(variable.root, (*parent, hint))}?"
    return GradingError(ErrorKind.MISSING_VARIABLE, message, {"variable": str(reached)})
