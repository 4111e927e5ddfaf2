"""Tell an answer from an error, however the provider wraps it, and find the error's cause."""

import json
import re
from collections.abc import Mapping
from typing import Any

from graderstudio.providers.transport.faults import Cause, Fault
from graderstudio.providers.transport.retry import read_retry_after

_MAX_DETAIL_CHARACTERS = 4000
_ECHOED_REQUEST = re.compile(r"""['"]input['"]: |input_value=""")

# Statuses mislead: Gemini sends a bad key as 400, OpenAI an empty account as 429, OpenRouter a
# flagged prompt as 403 and LM Studio a wrong route as 200. So the words are read first.
_BY_WORDS = {
    Cause.NO_CREDIT: r"insufficient[_ ](quota|credit|balance|funds)|credit balance|billing_"
    r"|reached your specified.{0,30}usage limit",
    Cause.UNKNOWN_MODEL: r"model_not_found|model_decommissioned|deploymentnotfound|no models loaded"
    r"|(unknown|invalid|no such|not a valid|provide a) model\b|not a chat model"
    r"|\bmodel(s/\S{1,200}| \S{1,200})? (is |was )?(not found|does not exist)",
    Cause.FILTERED: r"content[_ ](filter|policy|management)|moderation|flagged|guardrail"
    r"|responsibleai|prohibited_content",
    Cause.BAD_KEY: r"(invalid|incorrect|missing|pass a valid)[_ ](x-)?api[-_ ]key"
    r"|api[_ ]key[_ ](is )?(not valid|invalid|expired)",
    Cause.TOO_LONG: r"context[_ ](length|window|size)|(prompt|input) is too long|string_above_max"
    r"|request[_ ]too[_ ]large|input token count.{0,40}exceeds|maximum (model|prompt) length"
    r"|reduce the length",
    Cause.CUT_OFF: r"output limit was reached",
    Cause.API_VERSION: r"api[- ]version.{0,40}(not supported|invalid|required)"
    r"|(unsupported|invalid|missing) api[- ]version",
    Cause.WRONG_ADDRESS: r"unexpected endpoint|(invalid|unknown request) url",
}
_BY_STATUS = {
    401: Cause.BAD_KEY,
    402: Cause.NO_CREDIT,
    403: Cause.FORBIDDEN,
    404: Cause.WRONG_ADDRESS,
    405: Cause.WRONG_ADDRESS,
    407: Cause.LOCAL_SETUP,
    408: Cause.SERVER_FAULT,
    409: Cause.SERVER_FAULT,
    413: Cause.TOO_LONG,
    429: Cause.BUSY,
    503: Cause.BUSY,
    529: Cause.BUSY,
}


def read_response(status: int, headers: Mapping[str, str], content: bytes) -> Any:
    """The JSON of a successful response. Anything else raises a `Fault`."""
    if 300 <= status < 400:
        raise Fault(Cause.REDIRECTED, headers.get("location", ""), status)
    text = content.decode("utf-8-sig", errors="replace")
    try:
        document = json.loads(text, strict=False)
    except (RecursionError, ValueError):
        raise _fault_for_non_json(status, headers, text) from None
    error = _error_in(document)
    if status < 300 and error is None:
        return document
    raise _fault(status, headers, error or document)


def without_echo(detail: str) -> str:
    """An error's text in lower case, up to any copy of the request in it.

    A row may be about anything at all, so its words must not be taken for the provider's.
    """
    return _ECHOED_REQUEST.split(detail[:_MAX_DETAIL_CHARACTERS])[0].lower()


def _fault_for_non_json(status: int, headers: Mapping[str, str], text: str) -> Fault:
    is_page = text.lstrip().startswith("<")
    if status >= 300:
        return _fault(status, headers, "" if is_page else text)
    if is_page:
        return Fault(Cause.WRONG_ADDRESS, "it sent a web page")
    return Fault(Cause.SERVER_FAULT, "its reply was not JSON")


def _error_in(document: Any) -> Any:
    """The error that a response's JSON holds, or None."""
    if isinstance(document, list) and document:
        document = document[0]
    if not isinstance(document, dict):
        return None
    if document.get("object") == "error":
        return document
    if error := document.get("error"):
        return error
    choices = document.get("choices")
    if isinstance(choices, list) and choices and isinstance(choices[0], dict):
        return choices[0].get("error") or None
    return None


def _fault(status: int, headers: Mapping[str, str], error: Any) -> Fault:
    fields = error if isinstance(error, dict) else {"message": error}
    if status < 300:
        status = _inner_status(fields)
    detail = _detail(fields)
    words = f"{fields.get('code')} {fields.get('type')} {without_echo(detail)}".lower()
    retry_after = read_retry_after(headers)
    # OpenRouter answers 402 with a wait when too much spending is in flight at once.
    must_wait = status == 402 and retry_after is not None
    cause = Cause.BUSY if must_wait else _cause(status, words)
    param = fields.get("param")
    if not isinstance(param, str):
        param = ""
    return Fault(cause, detail, status or None, param, retry_after)


def _inner_status(fields: dict[str, Any]) -> int:
    """The status that an error inside a 200 response gives itself, or 0."""
    for name in ("code", "status"):
        code = str(fields.get(name))
        if re.fullmatch(r"[45]\d\d", code):
            return int(code)
    return 0


def _detail(fields: dict[str, Any]) -> str:
    """The error's message, followed by any that a gateway passes on from the provider behind it."""
    message = fields.get("message") or fields.get("detail") or ""
    if isinstance(message, dict):
        message = message.get("detail") or message.get("message") or ""
    if isinstance(message, list):
        message = "; ".join(map(_validation_problem, message))
    metadata = fields.get("metadata")
    upstream = metadata.get("raw") if isinstance(metadata, dict) else None
    return f"{message} {upstream}" if upstream else str(message)


def _validation_problem(problem: Any) -> str:
    """One entry of a FastAPI error, without the copy of the request that it carries."""
    if isinstance(problem, dict):
        return f"{problem.get('loc', '')} {problem.get('msg', '')}"
    return str(problem)


def _cause(status: int, words: str) -> Cause:
    if status in (401, 402):
        return _BY_STATUS[status]
    for cause, pattern in _BY_WORDS.items():
        if re.search(pattern, words):
            return cause
    if status == 404 and re.search(r"\b(model|deployment)\b|no endpoints found", words):
        return Cause.UNKNOWN_MODEL
    if status == 0:
        return _cause_without_status(words)
    return _BY_STATUS.get(status, Cause.SERVER_FAULT if status >= 500 else Cause.REJECTED)


def _cause_without_status(words: str) -> Cause:
    if re.search(r"rate[_ ]limit|overloaded|too many requests", words):
        return Cause.BUSY
    if re.search(r"server[_ ]error|internal|unavailable|timed? ?out|try again", words):
        return Cause.SERVER_FAULT
    return Cause.REJECTED
