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
    winner = _BARE_WINNER.fullmatch(text)
    if winner and count == 2:
        first_wins = winner[1] in "1aA"
        places = [1, 2] if first_wins else [2, 1]
        return places, ""
    if _BARE_LIST.fullmatch(text):
        return _parse_places(re.findall(r"\d+", text), count), ""
    answer = read_object(reply, ["rank"])
    places = _parse_places(answer["rank"], count)
    return places, as_text(answer.get("reason") or "")


def _parse_places(rank: Any, count: int) -> list[int]:
    """The judge's rank as whole numbers. It must place every candidate, and put one first."""
    allowed = {spelling: n for n in range(1, count + 1) for spelling in (str(n), f"{n}.0")}
    entries = rank if isinstance(rank, list) else []
    # Anything that isn't a place becomes 0, which the check of the minimum refuses.
    places = [allowed.get(str(entry), 0) for entry in entries]
    if len(places) != count or min(places) != 1:
        message = (
            f"The judge's ranking, {quote(as_text(rank))}, doesn't place all {count} candidates."
        )
        raise GradingError(ErrorKind.UNREADABLE_REPLY, message)
    return places


def outcome_of(places: Sequence[int]) -> int:
    """The winner's number, counted from 1, or TIE if first place is shared."""
    if places.count(1) != 1:
        return TIE
    return places.index(1) + 1


def first_candidates_score(places: Sequence[int]) -> float:
    """The share of the others that the first candidate beats, with a tie counting half."""
    first, *others = places
    wins = sum(place > first for place in others)
    ties = others.count(first)
    return (wins + ties / 2) / len(others)


def spell_outcome(outcome: int) -> str:
    """An outcome in words, such as "B wins"."""
    if outcome == TIE:
        return "Tie"
    if outcome == FLIP:
        return "Tie (order decided)"
    return f"{letter(outcome)} wins"


def letter(number: int) -> str:
    """A candidate's letter: A for 1, B for 2 and so on."""
    return string.ascii_uppercase[number - 1]
