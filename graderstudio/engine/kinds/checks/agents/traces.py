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
from graderstudio.engine.kinds.checks.json_values import fingerprint, load_json, shown
from graderstudio.engine.spec import Spec, Ui
from graderstudio.engine.templating.rows import RowView
from graderstudio.engine.templating.templates import Template, as_text
from graderstudio.engine.templating.variables import Variable

OUTPUT_TOOLS = Template("{{ sample.output_tools }}")

_THE_ANSWER = (ANSWER.variables, [Variable("output")])
_CALL_TYPES = ("function", "function_call", "custom_tool_call", "mcp_call", "tool_use",
               "server_tool_use", "tool_call")  # fmt: skip
_RESULT_TYPES = ("function_call_output", "custom_tool_call_output", "tool_result")
_HOLDERS = ("messages", "choices", "message", "output", "content", "tool_calls", "function_call")
_ARGUMENTS = ("arguments", "args", "input", "parameters")
_RESULTS = ("result", "output", "observation")
_IDS = ("tool_call_id", "tool_use_id", "call_id", "id")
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
        return self.name, fingerprint({} if self.arguments is None else self.arguments)

    def __str__(self) -> str:
        return f"{self.name} {shown(self.arguments)}" if self.arguments else self.name


@dataclass(frozen=True)
class _Reply:
    id: str
    text: str


class AgentCheck(Spec):
    input: Annotated[Template, Ui("source")] = Field(
        OUTPUT_TOOLS,
        title="What the agent did",
        description="Its tool calls, or the whole conversation that holds them.",
    )

    def calls(self, row: RowView) -> list[Call]:
        text = row.render(self.input)
        if self.input.variables in _THE_ANSWER:
            return _calls_in_answer(text)
        calls = read_calls(text, "what the agent did")
        if not calls and self.input.variables == OUTPUT_TOOLS.variables:
            # Only a chat message's `tool_calls` get that far. Other shapes stay in the answer.
            with suppress(GradingError):
                return _calls_in_answer(row.render(ANSWER))
        return calls


def read_calls(text: str, what: str) -> list[Call]:
    """From JSON, or from tool names with commas or line breaks between them."""
    names = [name.strip() for name in re.split(r"[,\n]", text) if name.strip()]
    if all(map(_TOOL_NAME.fullmatch, names)):
        return [] if names == ["null"] else [Call(name) for name in names]
    try:
        return _paired(_events(load_json(text)))
    except ValueError as error:
        message = (
            f"This row can't be read for {what}: {error}. "
            'Give JSON such as [{"name": "search", "arguments": {}}], or a conversation.'
        )
        raise GradingError(ErrorKind.BAD_DATA, message) from None


def _calls_in_answer(text: str) -> list[Call]:
    """An answer may be prose, or JSON about something else such as a person's name."""
    try:
        return [call for call in _paired(_events(load_json(text))) if call.arguments is not None]
    except ValueError:
        return []


def _paired(events: Iterator[Call | _Reply]) -> list[Call]:
    """A result belongs to the call with its id or, without ids, the oldest that lacks one."""
    calls: list[Call] = []
    waiting: defaultdict[str, deque[Call]] = defaultdict(deque)
    for event in events:
        if isinstance(event, Call):
            calls.append(event)
            waiting[event.id].append(event)
        elif waiting[event.id]:
            waiting[event.id].popleft().result = event.text
    return calls


def _events(value: Any) -> Iterator[Call | _Reply]:
    if isinstance(value, list):
        for member in value:
            yield from _events(member)
    elif isinstance(value, str) and _TOOL_NAME.fullmatch(value):
        yield Call(value)
    elif isinstance(value, dict):
        yield from _events_in_object(value)
    else:
        raise ValueError(f"{shown(value)} isn't a tool call")


def _events_in_object(entry: dict[str, Any]) -> Iterator[Call | _Reply]:
    kind, role = entry.get("type"), entry.get("role")
    if kind in _RESULT_TYPES or role in ("tool", "function"):
        yield _Reply(_id(entry), _text(_first(entry, ("content", *_RESULTS))))
    elif kind in _CALL_TYPES or (not (kind or role) and entry.keys() & {"name", "function"}):
        yield _call(entry)
    elif kind or role or entry.keys() & _HOLDERS:
        for held in map(entry.get, _HOLDERS):
            members = held if isinstance(held, list) else [held]
            yield from _events([member for member in members if isinstance(member, dict)])
    else:
        raise ValueError(f"{shown(entry)} isn't a tool call or a message")


def _call(entry: dict[str, Any]) -> Call:
    body = entry["function"] if isinstance(entry.get("function"), dict) else entry
    if not isinstance(name := body.get("name"), str):
        raise ValueError(f"{shown(entry)} names no tool")
    arguments, result = _first(body, _ARGUMENTS), _first(entry, _RESULTS)
    if isinstance(arguments, str):
        # Arguments that a model garbled stay text, and so match nothing that is expected.
        with suppress(ValueError):
            arguments = load_json(arguments.strip() or "{}")
    return Call(name, arguments, None if result is None else _text(result), _id(entry))


def _first(entry: dict[str, Any], keys: tuple[str, ...]) -> Any:
    return next((entry[key] for key in keys if entry.get(key) is not None), None)


def _id(entry: dict[str, Any]) -> str:
    return as_text(_first(entry, _IDS))


def _text(content: Any) -> str:
    match content:
        case None:
            return ""
        case {"type": "text" | "input_text" | "output_text", "text": str(text)}:
            return text
        case list():
            return "\n".join(map(_text, content))
    return as_text(content)
