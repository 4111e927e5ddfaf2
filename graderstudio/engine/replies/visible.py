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
    """Return the reply without its thinking. Raise if it was refused, filtered or cut off."""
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
    position = 0
    thinking = False
    # A tag inside a JSON string is the judge quoting the answer that it graded.
    prose = blank_out(text, find_objects(text))
    for tag in _THINKING_TAG.finditer(prose):
        if _is_quoted(text, *tag.span()):
            continue
        if not tag["opens"]:
            if not thinking:
                # Chat templates often supply the opening tag, so all that came before was thinking.
                kept = []
            position = tag.end()
            thinking = False
        elif not thinking and not _is_mentioned(text, tag.start()):
            kept.append(text[position : tag.start()])
            thinking = True
    if thinking:
        raise _cut_off(text)
    return "".join(kept) + text[position:]


def _is_quoted(text: str, start: int, end: int) -> bool:
    """Whether a tag stands right between two quotation marks or backticks."""
    before = text[start - 1 : start]
    after = text[end : end + 1]
    return before + after in ("``", '""', "''", "“”")


def _is_mentioned(text: str, position: int) -> bool:
    """Whether a tag stands in the middle of a sentence, as in "it leaks a <think> tag"."""
    before = text[max(0, position - 2) : position]
    return re.search(r"[^\W\d] \Z", before) is not None  # A letter, then a space.


def _is_one_object(text: str) -> bool:
    """Whether the whole text is one finished JSON object.

    Models in JSON mode can finish their object and then pad it with spaces up to the token limit.
    """
    spans = [(found.start, found.end) for found in find_objects(text)]
    return spans == [(0, len(text))]


def _cut_off(text: str) -> GradingError:
    problem = "The reply was cut off before the model finished. Raise the token limit."
    return reply_error(problem, text, ErrorKind.CUT_OFF)
