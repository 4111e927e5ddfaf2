"""What a model is asked for each row, and which of its replies count as answers."""

from contextlib import suppress
from typing import Any

from pydantic import BaseModel

from graderstudio.common.wording import quote
from graderstudio.engine.errors import AnswerFaultError, ErrorKind, GradingError
from graderstudio.engine.models import ChatReply, ChatRequest, Message
from graderstudio.engine.strict_json import parse_json
from graderstudio.engine.templating.messages import PromptMessage
from graderstudio.engine.templating.rows import RowView
from graderstudio.engine.templating.templates import as_text
from graderstudio.engine.templating.variables import parse_variable


class GenerationSettings(BaseModel):
    """A generation job's parameters."""

    column: str
    model: str = ""
    messages: list[PromptMessage] = []
    messages_from: str = ""
    """In place of `messages`, a variable that holds each row's conversation."""
    params: dict[str, Any] = {}
    """Chat-completions fields, such as `temperature`, `response_format` and `tools`."""

    def request(self, row: RowView) -> ChatRequest:
        """Return the chat request for a row. Raises `GradingError` if it lacks a variable."""
        try:
            return ChatRequest(self.model, self._messages(row), params=self.params)
        except AnswerFaultError as fault:  # The prompt quotes part of another answer.
            raise GradingError(ErrorKind.MISSING_VARIABLE, str(fault)) from None

    def _messages(self, row: RowView) -> list[Message]:
        if not self.messages_from:
            return [message.render(row) for message in self.messages]
        try:
            return _conversation(row.read(parse_variable(self.messages_from)))
        except (LookupError, TypeError, AttributeError):
            problem = f"{self.messages_from} isn't a list of messages with a role and content."
            raise GradingError(ErrorKind.BAD_DATA, problem) from None


def answer_in(reply: ChatReply) -> Any:
    """Return the cell for a reply: its text or, if it calls tools, the whole message.

    Raises `GradingError` if the reply holds no answer.
    """
    if reply.refusal:
        raise GradingError(ErrorKind.REFUSAL, f"The model refused: {quote(reply.refusal, 300)}")
    if reply.finish_reason == "content_filter":
        problem = "The provider's content filter withheld the reply."
        raise GradingError(ErrorKind.CONTENT_FILTER, problem)
    if reply.tool_calls:
        return {"role": "assistant", "content": reply.text, "tool_calls": list(reply.tool_calls)}
    if reply.text.strip():
        return reply.text
    if reply.finish_reason == "length":
        problem = "The model reached its token limit before it wrote anything. Raise the limit."
        raise GradingError(ErrorKind.CUT_OFF, problem)
    raise GradingError(ErrorKind.UNREADABLE_REPLY, "The model's reply was empty.")


def _conversation(cell: Any) -> list[Message]:
    """Return the chat messages in a cell: a list of them, that list as JSON, or one plain text.

    They are data and not templates, so braces in them stay text.
    """
    if isinstance(cell, str) and cell.lstrip().startswith("["):
        with suppress(ValueError):
            cell = parse_json(cell)
    if not cell:
        raise LookupError
    if isinstance(cell, str):
        return [{"role": "user", "content": cell}]
    messages: list[Message] = []
    for message in map(_chat_message, cell):
        # Calls that were made together are separate items in the Responses API.
        if message.get("tool_calls") and messages and messages[-1].get("tool_calls"):
            messages[-1]["tool_calls"] = [*messages[-1]["tool_calls"], *message["tool_calls"]]
        else:
            messages.append(message)
    return messages


def _chat_message(item: dict[str, Any]) -> Message:
    """Return a chat message, given one or an input item of the Responses API."""
    if item.get("type") == "function_call":
        function = {"name": item["name"], "arguments": item["arguments"]}
        call = {"id": item["call_id"], "type": "function", "function": function}
        return {"role": "assistant", "content": None, "tool_calls": [call]}
    if item.get("type") == "function_call_output":
        return {"role": "tool", "tool_call_id": item["call_id"], "content": as_text(item["output"])}
    content = item.get("content")
    if isinstance(content, dict | list):
        parts = content if isinstance(content, list) else [content]
        content = [_chat_part(part) for part in parts]
    kept = {key: item[key] for key in ("name", "tool_calls", "tool_call_id") if item.get(key)}
    return {"role": item["role"], "content": content, **kept}


def _chat_part(part: Any) -> Any:
    """Return a part of a message's content, in the form that chat completions take."""
    if isinstance(part, str):
        return {"type": "text", "text": part}
    if part["type"] == "input_image":
        return {"type": "image_url", "image_url": {"url": part["image_url"]}}
    if part["type"] in ("input_text", "output_text"):
        return {"type": "text", "text": part["text"]}
    return part
