"""The part of a reply that is the judge's finished answer."""

import re

from graderstudio.common.storable import storable_text
from graderstudio.engine.errors import ErrorKind, GradingError
from graderstudio.engine.models import ChatReply
from graderstudio.engine.replies.json_scan import blank_out, find_objects
from graderstudio.engine.replies.verdict import reply_error

_THINKING_TAG = re.compile(
    r"""
      (?P<opens> <(?:think|thinking|thought)> | \[think\] | ◁think▷ | <\|channel\|>analysis )
    | </(?:think|thinking|thought)> | \[/think\] | ◁/think▷ | <\|channel\|>final<\|message\|>
    """,
    re.IGNORECASE | re.VERBOSE,
)


def visible_text(reply: ChatReply) -> str:
    """The reply without its thinking. Raises if it was refused, filtered or cut off."""
    if reply.refusal:
        raise reply_error("The model refused to answer.", reply.refusal, ErrorKind.REFUSAL)
    if reply.finish_reason == "content_filter":
        problem = "The provider's content filter withheld the reply."
        raise reply_error(problem, reply.text, ErrorKind.CONTENT_FILTER)
    text = _without_thinking(storable_text(reply.text)).strip()
    if reply.finish_reason == "length" and not _is_one_object(text):
        raise _cut_off(reply.text)
    return text


def _without_thinking(text: str) -> str:
    if not _THINKING_TAG.search(text):
        return text
    kept: list[str] = []
    position, thinking = 0, False
    # A tag inside a JSON string is the judge quoting the answer that it graded.
    for tag in _THINKING_TAG.finditer(blank_out(text, find_objects(text))):
        if _is_quoted(text, *tag.span()):
            continue
        if not tag["opens"]:
            # Chat templates often supply the opening tag, so all that came before was thinking.
            kept = kept if thinking else []
            position, thinking = tag.end(), False
        elif not thinking and not _is_mentioned(text, tag.start()):
            kept.append(text[position : tag.start()])
            thinking = True
    if thinking:
        raise _cut_off(text)
    return "".join(kept) + text[position:]


def _is_quoted(text: str, start: int, end: int) -> bool:
    return text[start - 1 : start] + text[end : end + 1] in ("``", '""', "''", "“”")


def _is_mentioned(text: str, position: int) -> bool:
    """Whether a tag stands in the middle of a sentence, as in "it leaks a <think> tag"."""
    return re.search(r"[^\W\d] \Z", text[max(0, position - 2) : position]) is not None


def _is_one_object(text: str) -> bool:
    """Models in JSON mode can finish their object and then pad it with spaces up to the limit."""
    return [(found.start, found.end) for found in find_objects(text)] == [(0, len(text))]


def _cut_off(text: str) -> GradingError:
    problem = "The reply was cut off before the model finished. Raise the token limit."
    return reply_error(problem, text, ErrorKind.CUT_OFF)
