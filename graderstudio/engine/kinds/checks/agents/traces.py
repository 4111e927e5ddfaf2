"""An agent's tool calls and their results, from whichever shape they were logged in."""

import re
from collections import defaultdict, deque
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import Field

from graderstudio.engine.errors import ErrorKind, GradingError
from graderstudio.engine.kinds.checks.base import ANSWER
from graderstudio.engine.kinds.checks.json_values import describe_value, fingerprint, load_json
from graderstudio.engine.spec import Spec, Ui
from graderstudio.engine.templating.rows import RowView
from graderstudio.engine.templating.templates import Template, as_text
from graderstudio.engine.templating.variables import Variable

OUTPUT_TOOLS = Template("{{ sample.output_tools }}")

# The variables of a template that reads only the answer, in either of its spellings.
_ANSWER_VARIABLES = (ANSWER.variables, [Variable("output")])

# What providers and agent frameworks call each part of a log.
_CALL_TYPES = (
    "function",
    "function_call",
    "custom_tool_call",
    "mcp_call",
    "tool_use",
    "server_tool_use",
    "tool_call",
)
_RESULT_TYPES = ("function_call_output", "custom_tool_call_output", "tool_result")
_CONTAINER_KEYS = (
    "messages",
    "choices",
    "message",
    "output",
    "content",
    "tool_calls",
    "function_call",
)
_BARE_CALL_KEYS = {"name", "function"}
_ARGUMENT_KEYS = ("arguments", "args", "input", "parameters")
_RESULT_KEYS = ("result", "output", "observation")
_ID_KEYS = ("tool_call_id", "tool_use_id", "call_id", "id")
_TOOL_NAME = re.compile(r"[\w.:/-]+")


@dataclass
class Call:
    name: str
    arguments: Any = None
    """None where only the name was given."""
    result: str | None = None
    id: str = ""

    @property
    def signature(self) -> tuple[str, str]:
        """The name and the arguments, in a hashable form that is the same for equal calls."""
        arguments = {} if self.arguments is None else self.arguments
        return self.name, fingerprint(arguments)

    def __str__(self) -> str:
        return f"{self.name} {describe_value(self.arguments)}" if self.arguments else self.name


@dataclass(frozen=True)
class _ToolResult:
    id: str
    text: str


class AgentCheck(Spec):
    """A check that reads an agent's tool calls."""

    input: Annotated[Template, Ui("source")] = Field(
        OUTPUT_TOOLS,
        title="What the agent did",
        description="Its tool calls, or the whole conversation that holds them.",
    )

    def calls(self, row: RowView) -> list[Call]:
        """The tool calls that the agent made in this row, in order."""
        text = row.render(self.input)
        if self.input.variables in _ANSWER_VARIABLES:
            return _calls_in_answer(text)
        calls = read_calls(text, "what the agent did")
        if not calls and self.input.variables == OUTPUT_TOOLS.variables:
            # `output_tools` holds only a chat message's `tool_calls`. Calls in any other
            # shape are still in the answer.
            with suppress(GradingError):
                return _calls_in_answer(row.render(ANSWER))
        return calls


def read_calls(text: str, what: str) -> list[Call]:
    """Read calls from JSON, or from tool names with commas or line breaks between them.

    `what` says in an error message what the text should have held.
    """
    names = [name.strip() for name in re.split(r"[,\n]", text) if name.strip()]
    if all(map(_TOOL_NAME.fullmatch, names)):
        return [] if names == ["null"] else [Call(name) for name in names]
    try:
        return _calls_with_results(_events(load_json(text)))
    except ValueError as error:
        message = (
            f"This row can't be read for {what}: {error}. "
            'Give JSON such as [{"name": "search", "arguments": {}}], or a conversation.'
        )
        raise GradingError(ErrorKind.BAD_DATA, message) from None


def _calls_in_answer(text: str) -> list[Call]:
    """The calls in an answer, which may well be prose and have none.

    Only calls with arguments count, as JSON with just a "name" may be about a person.
    """
    try:
        calls = _calls_with_results(_events(load_json(text)))
    except ValueError:
        return []
    return [call for call in calls if call.arguments is not None]


def _calls_with_results(events: Iterator[Call | _ToolResult]) -> list[Call]:
    """The calls among the events, each with its result filled in.

    A result belongs to the call with its id or, without ids, to the oldest that lacks one.
    """
    calls: list[Call] = []
    waiting: defaultdict[str, deque[Call]] = defaultdict(deque)
    for event in events:
        if isinstance(event, Call):
            calls.append(event)
            waiting[event.id].append(event)
        elif waiting[event.id]:
            call = waiting[event.id].popleft()
            call.result = event.text
    return calls


def _events(value: Any) -> Iterator[Call | _ToolResult]:
    """Yield the calls and results in a JSON value, in order. Raise ValueError if it is no log."""
    if isinstance(value, list):
        for member in value:
            yield from _events(member)
    elif isinstance(value, str) and _TOOL_NAME.fullmatch(value):
        yield Call(value)
    elif isinstance(value, dict):
        yield from _events_in_object(value)
    else:
        raise ValueError(f"{describe_value(value)} isn't a tool call")


def _events_in_object(entry: dict[str, Any]) -> Iterator[Call | _ToolResult]:
    entry_type = entry.get("type")
    role = entry.get("role")
    has_type_or_role = entry_type or role
    if entry_type in _RESULT_TYPES or role in ("tool", "function"):
        content = _first_value(entry, ("content", *_RESULT_KEYS))
        yield _ToolResult(_call_id(entry), _result_text(content))
    elif entry_type in _CALL_TYPES or (not has_type_or_role and entry.keys() & _BARE_CALL_KEYS):
        yield _read_call(entry)
    elif has_type_or_role or entry.keys() & _CONTAINER_KEYS:
        for key in _CONTAINER_KEYS:
            contents = entry.get(key)
            members = contents if isinstance(contents, list) else [contents]
            yield from _events([member for member in members if isinstance(member, dict)])
    else:
        raise ValueError(f"{describe_value(entry)} isn't a tool call or a message")


def _read_call(entry: dict[str, Any]) -> Call:
    function = entry.get("function")
    body = function if isinstance(function, dict) else entry
    name = body.get("name")
    if not isinstance(name, str):
        raise ValueError(f"{describe_value(entry)} names no tool")

    arguments = _first_value(body, _ARGUMENT_KEYS)
    if isinstance(arguments, str):
        # Arguments that a model garbled stay text, and so match nothing that is expected.
        with suppress(ValueError):
            arguments = load_json(arguments.strip() or "{}")

    result = _first_value(entry, _RESULT_KEYS)
    result_text = None if result is None else _result_text(result)
    return Call(name, arguments, result_text, _call_id(entry))


def _first_value(entry: dict[str, Any], keys: tuple[str, ...]) -> Any:
    """The value of the first of these keys that is there and isn't null, or None."""
    return next((entry[key] for key in keys if entry.get(key) is not None), None)


def _call_id(entry: dict[str, Any]) -> str:
    return as_text(_first_value(entry, _ID_KEYS))


def _result_text(content: Any) -> str:
    match content:
        case None:
            return ""
        case {"type": "text" | "input_text" | "output_text", "text": str(text)}:
            return text
        case list():
            return "\n".join(map(_result_text, content))
    return as_text(content)
