"""Reads a ranking from a reply, and says who won."""

import re
import string
from collections.abc import Sequence
from typing import Any

from graderstudio.common.wording import quote
from graderstudio.engine.errors import ErrorKind, GradingError
from graderstudio.engine.models import ChatReply
from graderstudio.engine.replies import read_object, visible_text
from graderstudio.engine.templating.templates import as_text

# A ranking's outcome is the winner's number, counted from 1, or one of these. They are stored.
TIE = 254
FLIP = 255
"""A tie that comes from the verdict changing with the order."""

_BARE_LIST = re.compile(r"\[\s*\d{1,2}(\s*,\s*\d{1,2})+\s*\]")
_BARE_WINNER = re.compile(r"(?:(?:candidate|answer|output|response)\s*)?\(?([12ab])\)?\.?", re.I)


def read_ranking(reply: ChatReply, count: int) -> tuple[list[int], str]:
    """Each candidate's place, in the order shown, and the judge's reason."""
    text = visible_text(reply).strip()
    if count == 2 and (winner := _BARE_WINNER.fullmatch(text)):
        return [1, 2] if winner[1] in "1aA" else [2, 1], ""
    if _BARE_LIST.fullmatch(text):
        return _places(re.findall(r"\d+", text), count), ""
    answer = read_object(reply, ["rank"])
    return _places(answer["rank"], count), as_text(answer.get("reason") or "")


def _places(rank: Any, count: int) -> list[int]:
    allowed = {spelling: n for n in range(1, count + 1) for spelling in (str(n), f"{n}.0")}
    places = [allowed.get(str(place), 0) for place in rank] if isinstance(rank, list) else []
    if len(places) != count or min(places) != 1:
        message = (
            f"The judge's ranking, {quote(as_text(rank))}, doesn't place all {count} candidates."
        )
        raise GradingError(ErrorKind.UNREADABLE_REPLY, message)
    return places


def outcome_of(places: Sequence[int]) -> int:
    return places.index(1) + 1 if places.count(1) == 1 else TIE


def first_candidates_score(places: Sequence[int]) -> float:
    """The share of the others that the first candidate beats, with a tie counting half."""
    ours, *others = places
    return sum((place > ours) + (place == ours) / 2 for place in others) / len(others)


def spell_outcome(outcome: int) -> str:
    if outcome in (TIE, FLIP):
        return "Tie" if outcome == TIE else "Tie (order decided)"
    return f"{letter(outcome)} wins"


def letter(number: int) -> str:
    return string.ascii_uppercase[number - 1]
