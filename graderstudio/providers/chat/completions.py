"""Turn a chat completion, in any provider's dialect, into a `ChatReply`."""

import json
from typing import Any

from graderstudio.common.storable import storable
from graderstudio.engine.models import ChatReply, ChatRequest, Usage
from graderstudio.providers.endpoint import Endpoint
from graderstudio.providers.transport.faults import Cause, Fault

_FINISH_REASONS = {
    "": "stop",
    "end_turn": "stop",
    "eos": "stop",
    "max_tokens": "length",
    "model_length": "length",
    "model_context_window_exceeded": "length",
    "safety": "content_filter",
    "recitation": "content_filter",
    "prohibited_content": "content_filter",
    "refusal": "content_filter",
}
_MOST_TOKENS = 2**31 - 1
_CLEANED = "The reply held characters or numbers that can't be stored, and they were replaced."
_REDACTED = "The reply repeated the API key, which was taken out."


def read_completion(document: Any, request: ChatRequest, endpoint: Endpoint) -> ChatReply:
    try:
        fields, notes = _keepable(_fields(_first_choice(document)), endpoint)
    except RecursionError:
        raise Fault(Cause.OVERSIZED) from None
    return ChatReply(
        model=request.model, usage=read_usage(document.get("usage")), notes=notes, **fields
    )


def _first_choice(document: Any) -> dict[str, Any]:
    choices = _object(document).get("choices")
    choice = _object(choices[0]) if isinstance(choices, list) and choices else {}
    if not choice.get("message") and not choice.get("finish_reason"):
        raise Fault(Cause.SERVER_FAULT, "its reply held no message")
    if choice.get("finish_reason") in ("error", "abort"):
        raise Fault(Cause.SERVER_FAULT, "the model stopped with an error")
    return choice


def _fields(choice: dict[str, Any]) -> dict[str, Any]:
    message = _object(choice.get("message"))
    content, calls = message.get("content"), message.get("tool_calls")
    # Gemini adds the reason after a colon, as in "content_filter: PROHIBITED_CONTENT".
    finish = _text(choice.get("finish_reason")).partition(":")[0].lower()
    return {
        "text": _joined(content, "text") if isinstance(content, list) else _content(content),
        "refusal": _text(message.get("refusal")) or _joined(content, "refusal"),
        "finish_reason": _FINISH_REASONS.get(finish, finish),
        "tool_calls": [call for call in calls if _object(call)] if isinstance(calls, list) else [],
    }


def _content(content: Any) -> str:
    """Some gateways hand a structured reply over already parsed."""
    return json.dumps(content) if isinstance(content, dict | int | float) else _text(content)


def _joined(content: Any, kind: str) -> str:
    """The parts of one kind, which leaves out thinking and images."""
    parts = content if isinstance(content, list) else []
    objects = [{"text": part} if isinstance(part, str) else _object(part) for part in parts]
    return "".join(_text(p.get(kind)) for p in objects if str(p.get("type", kind)).endswith(kind))


def _keepable(fields: dict[str, Any], endpoint: Endpoint) -> tuple[dict[str, Any], list[str]]:
    cleaned = storable(fields)
    redacted = _redacted(cleaned, endpoint) if endpoint.has_real_key else cleaned
    changes = {_CLEANED: cleaned != fields, _REDACTED: redacted != cleaned}
    kept = redacted | {"tool_calls": tuple(redacted["tool_calls"])}
    return kept, [note for note, changed in changes.items() if changed]


def _redacted(value: Any, endpoint: Endpoint) -> Any:
    if isinstance(value, dict):
        return {key: _redacted(member, endpoint) for key, member in value.items()}
    if isinstance(value, list):
        return [_redacted(member, endpoint) for member in value]
    return endpoint.redact(value) if isinstance(value, str) else value


def read_usage(reported: Any) -> Usage | None:
    usage = _object(reported)
    prompt, completion = _count(usage.get("prompt_tokens")), _count(usage.get("completion_tokens"))
    if not prompt and not completion:
        return None
    cached = _count(_object(usage.get("prompt_tokens_details")).get("cached_tokens"))
    # Gemini bills thinking as output, but counts it only in the total.
    completion = (
        max(completion, _count(usage.get("total_tokens")) - prompt) if prompt else completion
    )
    return Usage(prompt, completion, min(cached, prompt))


def _count(value: Any) -> int:
    return int(value) if isinstance(value, int | float) and 0 <= value <= _MOST_TOKENS else 0


def _object(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _text(value: Any) -> str:
    return value if isinstance(value, str) else ""
