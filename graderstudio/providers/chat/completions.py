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
_MAX_TOKEN_COUNT = 2**31 - 1
_CLEANED = "The reply held characters or numbers that can't be stored, and they were replaced."
_REDACTED = "The reply repeated the API key, which was taken out."


def read_completion(document: Any, request: ChatRequest, endpoint: Endpoint) -> ChatReply:
    """Read the first choice of a completion. Raises a `Fault` if it holds no usable reply."""
    try:
        fields = _reply_fields(_first_choice(document))
        fields, notes = _safe_to_store(fields, endpoint)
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


def _reply_fields(choice: dict[str, Any]) -> dict[str, Any]:
    message = _object(choice.get("message"))
    content = message.get("content")
    calls = message.get("tool_calls")
    if not isinstance(calls, list):
        calls = []
    # Gemini adds the reason after a colon, as in "content_filter: PROHIBITED_CONTENT".
    finish = _text(choice.get("finish_reason")).partition(":")[0].lower()
    return {
        "text": _content_text(content),
        "refusal": _text(message.get("refusal")) or _join_parts(content, "refusal"),
        "finish_reason": _FINISH_REASONS.get(finish, finish),
        "tool_calls": [call for call in calls if _object(call)],
    }


def _content_text(content: Any) -> str:
    if isinstance(content, list):
        return _join_parts(content, "text")
    if isinstance(content, dict | int | float):
        # Some gateways hand a structured reply over already parsed.
        return json.dumps(content)
    return _text(content)


def _join_parts(content: Any, kind: str) -> str:
    """Join the content's parts of one kind, which leaves out thinking and images."""
    if not isinstance(content, list):
        return ""
    texts = []
    for part in content:
        fields = {"text": part} if isinstance(part, str) else _object(part)
        if str(fields.get("type", kind)).endswith(kind):
            texts.append(_text(fields.get(kind)))
    return "".join(texts)


def _safe_to_store(fields: dict[str, Any], endpoint: Endpoint) -> tuple[dict[str, Any], list[str]]:
    """Return the fields without unstorable values or the API key, and a note for each change."""
    notes = []
    cleaned = storable(fields)
    if cleaned != fields:
        notes.append(_CLEANED)
    redacted = _redacted(cleaned, endpoint) if endpoint.has_real_key else cleaned
    if redacted != cleaned:
        notes.append(_REDACTED)
    return redacted | {"tool_calls": tuple(redacted["tool_calls"])}, notes


def _redacted(value: Any, endpoint: Endpoint) -> Any:
    if isinstance(value, dict):
        return {key: _redacted(member, endpoint) for key, member in value.items()}
    if isinstance(value, list):
        return [_redacted(member, endpoint) for member in value]
    return endpoint.redact(value) if isinstance(value, str) else value


def read_usage(reported: Any) -> Usage | None:
    """Read the token counts of a response, or return None if it reports none."""
    usage = _object(reported)
    prompt = _token_count(usage.get("prompt_tokens"))
    completion = _token_count(usage.get("completion_tokens"))
    if not prompt and not completion:
        return None
    cached = _token_count(_object(usage.get("prompt_tokens_details")).get("cached_tokens"))
    if prompt:
        # Gemini bills thinking as output, but counts it only in the total.
        completion = max(completion, _token_count(usage.get("total_tokens")) - prompt)
    return Usage(prompt, completion, min(cached, prompt))


def _token_count(value: Any) -> int:
    return int(value) if isinstance(value, int | float) and 0 <= value <= _MAX_TOKEN_COUNT else 0


def _object(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _text(value: Any) -> str:
    return value if isinstance(value, str) else ""
