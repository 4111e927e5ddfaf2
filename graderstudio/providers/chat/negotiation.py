"""Find a request that a model accepts, by changing one refused thing at a time."""

import re
from dataclasses import replace

from graderstudio.engine.models import ChatReply, ChatRequest
from graderstudio.engine.replies import holds_object
from graderstudio.providers.chat.body import DEVELOPER_ROLE, TOKEN_LIMITS, UNPROMPTED_FORMAT, Body
from graderstudio.providers.chat.completions import read_completion
from graderstudio.providers.chat.memory import RefusalMemory
from graderstudio.providers.endpoint import Endpoint
from graderstudio.providers.transport.faults import Cause, Fault
from graderstudio.providers.transport.responses import without_echo
from graderstudio.providers.transport.retrying_client import Send

_ESSENTIAL = ("model", "messages", "tools")
"""Fields that are never dropped: without them it would be another question."""
_FORMAT = re.compile(
    r"response[_ ]?(format|schema|mime)|json[_ ](schema|object|mode)|structured[_ ]output"
    r"|(invalid|unsupported) schema|output_(config\.)?format|grammar|guided[_ ]"
)
_UNSUPPORTED = re.compile(r"unsupported|not support|not implemented")
_BAD_VALUE = re.compile(
    r"too (large|big|high|small|low)|(above|below).m(ax|in)|(less|greater) than|at (most|least)"
    r"|between|\brange|invalid.type|[<>]=? ?\d"
)


class Negotiation:
    """One chat call. The refusals that it meets are remembered only if it ends in a reply."""

    def __init__(self, request: ChatRequest, memory: RefusalMemory, endpoint: Endpoint) -> None:
        self._request = request
        self._memory = memory
        self._endpoint = endpoint
        self._refused: list[str] = []
        self._to_try_again: set[str] = set()

    def run(self, send: Send) -> ChatReply:
        """Send the request, and again without each part that is refused, until there is a reply."""
        while True:
            known = self._memory.refused(self._request.model) - self._to_try_again
            body = Body(self._request, known.union(self._refused))
            try:
                document = send(body.encode())
            except Fault as fault:
                if not self._adapt(fault, body):
                    raise
            else:
                reply = read_completion(document, self._request, self._endpoint)
                return self._conclude(reply, body)

    def _adapt(self, fault: Fault, body: Body) -> bool:
        """Record what the fault refuses. Return whether there is a changed request to try."""
        refusal = _refusal(fault, body)
        if refusal is None:
            return False
        self._refused.append(refusal)
        if refusal in TOKEN_LIMITS:
            # The server may have been replaced by one that wants the other spelling again.
            self._to_try_again = set(TOKEN_LIMITS).difference(self._refused)
        return True

    def _conclude(self, reply: ChatReply, body: Body) -> ChatReply:
        """Remember this call's refusals, and return the reply with notes on what was changed."""
        unprompted = body.format_refusal and not body.added_hint
        if unprompted and not reply.tool_calls and holds_object(reply) is False:
            self._refused.append(UNPROMPTED_FORMAT)
        self._memory.learn(self._request.model, self._refused, self._to_try_again)
        return replace(reply, added_hint=body.added_hint, notes=(*body.notes, *reply.notes))


def _refusal(fault: Fault, body: Body) -> str | None:
    """The part of the body that the provider turned down, if it can be done without."""
    words = f"{fault.param} {without_echo(fault.detail)}"
    # Some local servers report a feature that they lack as a fault of their own.
    lacks_feature = fault.cause is Cause.SERVER_FAULT and _UNSUPPORTED.search(words)
    if fault.cause is not Cause.REJECTED and not lacks_feature:
        return None
    optional = [name for name in body.fields if name not in _ESSENTIAL]
    if body.format_refusal:
        optional.remove("response_format")
        if fault.param not in optional and _FORMAT.search(words):
            return body.format_refusal
    if body.has_developer_role and re.search(r"\b(developer|roles?)\b", words):
        return DEVELOPER_ROLE
    # A value out of range is the grader's mistake; other graders may use that setting well.
    if _BAD_VALUE.search(words):
        return None
    return _blamed_field(optional, fault.param, words)


def _blamed_field(names: list[str], param: str, words: str) -> str | None:
    """The field that an error blames: its `param`, or else the last one that it names.

    Of "temperature and top_p can't both be set", that keeps the first.
    """
    if param in names:
        return param
    named = [word for word in re.findall(r"\w+", words) if word in names]
    return named[-1] if named else None
