"""Build the smallest request body that avoids what a model is known to refuse."""

import hashlib
import json
from collections.abc import Set
from typing import Any

from graderstudio.engine.errors import ErrorKind, GradingError
from graderstudio.engine.models import ChatRequest, Message

# A refusal is the name of a body field, one of these, or a `schema_refusal`.
DEVELOPER_ROLE = "role:developer"
JSON_MODE = "format:json_object"
UNPROMPTED_FORMAT = "format:unprompted"
"""The model takes a schema without complaint and then ignores it."""

TOKEN_LIMITS = ("max_tokens", "max_completion_tokens")
_RESERVED = ("model", "messages", "stream", "stream_options")


class Body:
    """The fields to send, with a note for each change that was made to suit the model."""

    def __init__(self, request: ChatRequest, refused: Set[str]) -> None:
        self.fields: dict[str, Any] = {"model": request.model, "messages": list(request.messages)}
        self.notes: list[str] = []
        self.added_hint = ""
        self.format_refusal = ""
        """The refusal to record if the response format in these fields is turned down."""
        self._request = request
        self._refused = refused
        self._add_params()
        self._rename_developer_role()
        if request.schema is not None:
            self._ask_for_format()

    def encode(self) -> bytes:
        try:
            return json.dumps(self.fields, allow_nan=False, separators=(",", ":")).encode()
        except (TypeError, ValueError):
            message = "The prompt or the model's settings hold a value that can't be sent."
            raise GradingError(ErrorKind.BAD_DATA, message) from None

    @property
    def has_developer_role(self) -> bool:
        return any(message.get("role") == "developer" for message in self.fields["messages"])

    def _note(self, what_happened: str) -> None:
        self.notes.append(f"{self._request.model} {what_happened}.")

    def _add_params(self) -> None:
        for name, value in self._request.params.items():
            if value is None or name in _RESERVED:
                continue
            if name == "response_format" and self._request.schema is not None:
                continue
            spellings = TOKEN_LIMITS if name in TOKEN_LIMITS else (name,)
            sent = next((spelling for spelling in spellings if spelling not in self._refused), None)
            if sent is None:
                self._note(f"does not accept the setting “{name}”, so it was left out")
                continue
            self.fields[sent] = value
            if sent != spellings[0]:
                self._note(f"does not accept “{spellings[0]}”, so it was sent as “{sent}”")

    def _rename_developer_role(self) -> None:
        if DEVELOPER_ROLE in self._refused and self.has_developer_role:
            self.fields["messages"] = [
                {**message, "role": "system"} if message.get("role") == "developer" else message
                for message in self.fields["messages"]
            ]
            self._note("does not accept developer messages, so they were sent as system messages")

    def _ask_for_format(self) -> None:
        """Use the strictest way that isn't refused: a schema, JSON mode, or the prompt alone."""
        this_schema = schema_refusal(self._request)
        if this_schema not in self._refused:
            wanted = {"name": "reply", "strict": True, "schema": self._request.schema}
            self.fields["response_format"] = {"type": "json_schema", "json_schema": wanted}
            self.format_refusal = this_schema
            if UNPROMPTED_FORMAT in self._refused:
                self._add_hint("ignores the reply format, so it was also asked for in the prompt")
        elif JSON_MODE not in self._refused:
            self.fields["response_format"] = {"type": "json_object"}
            self.format_refusal = JSON_MODE
            self._add_hint(
                "can't enforce this reply format, so JSON mode and the prompt asked for it"
            )
        else:
            self._add_hint("can't enforce this reply format, so it was asked for in the prompt")

    def _add_hint(self, why: str) -> None:
        self.added_hint = self._request.format_hint or (
            f"Reply with one JSON object that fits this schema: {json.dumps(self._request.schema)}"
        )
        self.fields["messages"] = _with_hint(self.fields["messages"], self.added_hint)
        self._note(why)


def schema_refusal(request: ChatRequest) -> str:
    """The name under which a refusal of this request's schema is remembered.

    It holds a digest, because a server may take one schema and refuse another.
    """
    digest = hashlib.sha256(json.dumps(request.schema, sort_keys=True).encode()).hexdigest()
    return f"format:json_schema:{digest[:16]}"


def _with_hint(messages: list[Message], hint: str) -> list[Message]:
    """A copy of the messages with the hint at the end of the last user message."""
    user_indexes = [
        index for index, message in enumerate(messages) if message.get("role") == "user"
    ]
    if not user_indexes:
        return [*messages, {"role": "user", "content": hint}]
    last = user_indexes[-1]
    content = messages[last].get("content") or ""
    if isinstance(content, str):
        content = f"{content}\n\n{hint}"
    else:
        content = [*content, {"type": "text", "text": hint}]
    return [*messages[:last], {**messages[last], "content": content}, *messages[last + 1 :]]
