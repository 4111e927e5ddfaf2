"""Keep only the two ends of a very long reply, so that reading its prose takes bounded time."""

import re
from typing import NamedTuple

END_LENGTH = 32_000
_GAP = "\n…\n"
"""Keeps a heading before the gap from claiming a number after it."""
_WHOLE_SENTENCES = re.compile(r".*(?:[.!?]\s|[\n。])", re.DOTALL)
_BROKEN_SENTENCE = re.compile(r".*?(?:[.!?]\s|[\n。]|\Z)", re.DOTALL)


class Ends(NamedTuple):
    """A text without its middle: where the gap is, and how many characters shorter that made it."""

    text: str
    gap_at: int = 0
    left_out: int = 0

    def position_in_whole(self, position: int) -> int:
        """Convert a position in the shortened text to one in the whole text."""
        return position if position < self.gap_at else position + self.left_out


def ends_of(prose: str) -> Ends:
    """Return the start and the end of long prose, or all of short prose.

    It cuts between sentences, since half of "Score: 10" or "not safe" says something else.
    """
    if len(prose) <= 2 * END_LENGTH:
        return Ends(prose)
    head = prose[:END_LENGTH]
    head = head[: _match_length(_WHOLE_SENTENCES, head)]
    tail = prose[-END_LENGTH:]
    tail = tail[_match_length(_BROKEN_SENTENCE, tail) :]
    text = head + _GAP + tail
    return Ends(text, gap_at=len(head), left_out=len(prose) - len(text))


def _match_length(pattern: re.Pattern[str], text: str) -> int:
    match = pattern.match(text)
    return match.end() if match else 0
