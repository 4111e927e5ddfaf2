"""Read a score from a judge's reply."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from graderstudio.engine.models import ChatReply
from graderstudio.engine.replies.claims import (
    DECORATION,
    Claim,
    Strength,
    find_verdict,
    headings,
    is_asserted,
    sentence_after,
    sentence_before,
)
from graderstudio.engine.replies.verdict import Verdict, reply_error
from graderstudio.engine.replies.visible import visible_text

_KEYS = ("result", "score", "label", "rating", "grade", "verdict")
_FLAGS = re.IGNORECASE | re.VERBOSE

_NUMBER_WORDS = {"five": "5", "ten": "10"}
_TOO_LARGE = 1e300  # A JSON integer can be too large to become a float.

# How many characters before a number to search: for its subject, and for a line break.
_SUBJECT_REACH = 40
_LINE_BREAK_REACH = 4

_NUMBER = r"(?:0,\d{1,3}+|\d{1,15}+(?:\.\d{1,20}+)?+|\.\d{1,20}+)(?:e[-+]?\d{1,2}+)?+"
# A number and its scale: "4", "4 stars", "4/5", "80%". `vague` catches "3-4" and "3 and a half".
_SCORE = rf"""
    {DECORATION} (?P<number>[-+−]?{_NUMBER}) (?!\w) (?:[ -](?:stars?|points?)\b)?+
    (?: {DECORATION} (?:/|out[ ]of(?:[ ]a[ ]possible)?|of) {DECORATION}
        (?P<top>{_NUMBER}|(?a:five|ten))
      | [ ]?(?P<percent>%|percent) )?+
    (?P<vague> [.,:/]\d | [ ]?[½+] | [ ]out[ ]of | [ ]and[ ]a[ ]half
             | ,?[ ]?(?:[-–~×]|to|or|and|maybe)[ ]?(?:an?[ ])?\d )?+
"""
_SCORE_HERE = re.compile(_SCORE, _FLAGS)
_ONLY_SCORE = re.compile(rf"\s*+(?:```\w*+\n)?{_SCORE}{DECORATION}[.!]?[*\s`]*+", _FLAGS)
_NO_SCORE = re.compile(rf"{DECORATION}(?:nan|null|none|n/a|-?inf(?:inity)?|unknown)\b", _FLAGS)
# A score that opens the reply: alone on its line, or set off as in "4 – polite" and "4 (good)".
_OPENING = re.compile(
    rf"\s*+{_SCORE}{DECORATION}(?:(?P<alone>\.?\r?\n)|[-–—:,.]\s|[–—]|(?<=[()])\s?[a-z])", _FLAGS
)
_LIST_ITEM = re.compile(rf"^{DECORATION}\d{{1,3}}{DECORATION}(?:[-–—:.=]|(?<=\)[ ]))", re.MULTILINE)
_FIRST_ITEM = re.compile(rf"\s*+{DECORATION}1[.)]\**[ ]")
# What may follow a score: "4 because…" is one, and "4 errors" is not.
_NOT_A_COUNT = r"""(?! [ ](?!(?:on|for|because|as|since|due|given|based|overall|in|with|here|and
    |but|out|rating|score|from|at|according|considering)\b)(?-i:[a-z]) )"""
_AFTER_A_SCORE = re.compile(_NOT_A_COUNT, _FLAGS)
# "I'd give it a 4", "My score is 4".
_SAID = re.compile(
    rf"""\b(?: I(?:['’]d|['’]ll|['’]m|[ ]am|[ ]would|[ ]will|[ ]have)?(?:[ ]\w{{1,12}}ly)?
               [ ](?:rat(?:e|ed|ing)|scor(?:e|ed|ing)|grade|give|gave|giving|assign|award|say)
               (?:[ ][a-z'’-]{{1,20}}+){{0,8}}?
             | (?:my|final|overall)[ ](?:score|rating|grade|verdict)[ ](?:is|would[ ]be)
         ) :?[ ] {_SCORE} {_NOT_A_COUNT}""",
    _FLAGS,
)
# "A score of 4", "It deserves a 4".
_HINTED = re.compile(
    rf"""\b(?: (?:score|rating|grade)[ ](?:of|is|would[ ]be|should[ ]be)(?:[ ]a)?
             | (?:deserves|earns|merits|gets|receives|scores|rates|rated)(?:[ ]an?)?
             | ^(?:score|rating|grade)
         ) :?[ ] {_SCORE} {_NOT_A_COUNT}""",
    _FLAGS,
)
_FRACTION = re.compile(rf"(?<![\w.,/−-])(?=\d){_SCORE}{_NOT_A_COUNT}", _FLAGS)
_ABOUT_SOMETHING_ELSE = re.compile(
    r"\b(?:confidence|max(?:imum)?|min(?:imum)?|highest|lowest|passing|for[ ]a|to[ ]\w+[ ]a)\b",
    _FLAGS,
)
# Words that explain the scale: "A score of 5 means that nothing is missing".
_MEANING = re.compile(r"\b(?:means|would|requires?|needs?|indicates|reserved)\b", _FLAGS)
# "On a scale of 1 to 10", "10-point scale", "(out of 10". Each branch captures the scale's top.
_NAMED_SCALE = re.compile(
    rf"""(?:scale[ ](?:of|from)[ ]|\(|on[ ]a[ ]){_NUMBER}[ ]?(?:[-–]|to)[ ]?({_NUMBER})
       | \b({_NUMBER})-point[ ]scale | \(out[ ]of[ ]({_NUMBER})""",
    _FLAGS,
)


def read_number(reply: ChatReply, *, low: float, high: float) -> Verdict[float]:
    """Return the judge's score. Raise if it gave no clear one.

    A score that it plainly states outside the scale comes back unclipped.
    """
    text = visible_text(reply)
    reader = NumberReader(low, high)
    if verdict := find_verdict(text, _KEYS, reader.field, reader.claims):
        return verdict
    if not text:
        raise reply_error("The judge's reply was empty.", text)
    raise reply_error(f"The judge did not give one clear score from {low:g} to {high:g}.", text)


@dataclass(frozen=True)
class NumberReader:
    """Finds scores for a scale from `low` to `high`, in JSON values and in prose."""

    low: float
    high: float

    def field(self, value: Any) -> float | None:
        """Return the score in a JSON value: a number, or text such as "0.7" or "4/5"."""
        if isinstance(value, str):
            match = _ONLY_SCORE.fullmatch(value)
            return self._value(match) if match else None
        if isinstance(value, bool) or not isinstance(value, int | float):
            return None
        if abs(value) < _TOO_LARGE and math.isfinite(value):
            return float(value)
        return None

    def claims(self, prose: str) -> Iterator[Claim[float]]:
        """Yield each place in the prose that looks like the judge's score."""
        if whole := _ONLY_SCORE.fullmatch(prose):
            yield Claim(whole.start("number"), Strength.HINTED, self._value(whole))
            return
        yield from self._under_headings(prose)
        yield from self._at_the_ends(prose)
        for match in _SAID.finditer(prose):
            if is_asserted(prose, match.start(), match.end()):
                yield self._claim(match, Strength.SAID)
        yield from self._in_passing(prose)

    def _under_headings(self, prose: str) -> Iterator[Claim[float]]:
        for position, strength in headings(prose):
            if strength == Strength.HINTED and _is_about_something_else(prose, position):
                continue
            if match := _SCORE_HERE.match(prose, position):
                if not _counts_things(prose, match) and not _opens_a_list(prose, position):
                    yield self._claim(match, strength)
            elif _NO_SCORE.match(prose, position):
                yield Claim(position, strength, None)

    def _at_the_ends(self, prose: str) -> Iterator[Claim[float]]:
        """Yield a claim for a score that opens the reply, or has the last line to itself."""
        opening = _OPENING.match(prose)
        if opening and (opening["alone"] or not _is_a_list(prose, opening.end())):
            yield from self._on_scale(opening, Strength.SAID)
        last_line = prose.rstrip().rfind("\n") + 1
        if closing := _ONLY_SCORE.fullmatch(prose, last_line):
            yield from self._on_scale(closing, Strength.SAID)

    def _in_passing(self, prose: str) -> Iterator[Claim[float]]:
        """Yield claims such as "it deserves a 4" and "a clear reply, 4 out of 5"."""
        fractions = (match for match in _FRACTION.finditer(prose) if match["top"])
        for match in (*_HINTED.finditer(prose), *fractions):
            if (
                is_asserted(prose, match.start(), match.end())
                and not _is_about_something_else(prose, match.start("number"))
                and not _MEANING.search(sentence_after(prose, match.end()))
            ):
                yield from self._on_scale(match, Strength.HINTED)

    def _on_scale(self, match: re.Match[str], strength: Strength) -> Iterator[Claim[float]]:
        """Yield the match's claim, unless its number is off the scale.

        With no words to call it a score, such a number is just a number.
        """
        claim = self._claim(match, strength)
        if claim.value is None or self.low <= claim.value <= self.high:
            yield claim

    def _claim(self, match: re.Match[str], strength: Strength) -> Claim[float]:
        """Return the match's claim. It has no value if its sentence names another scale."""
        prose = match.string
        position = match.start("number")
        sentence = sentence_before(prose, position) + sentence_after(prose, position)
        if scale := _NAMED_SCALE.search(sentence):
            top = "".join(scale.groups(default=""))  # Only one of the groups has matched.
            if _number(top) != self.high:
                return Claim(position, strength, None)
        return Claim(position, strength, self._value(match))

    def _value(self, match: re.Match[str]) -> float | None:
        """Return the matched score, or None if it is vague or out of another total."""
        top = "100" if match["percent"] else match["top"]
        if match["vague"] or (top and _number(top) != self.high):
            return None
        return _number(match["number"])


def _number(text: str) -> float:
    text = _NUMBER_WORDS.get(text.casefold(), text)
    return float(text.replace(",", ".").replace("−", "-"))


def _is_about_something_else(prose: str, position: int) -> bool:
    """Whether the number here is a confidence, a maximum or the like, and not the score."""
    before = sentence_before(prose, position)[-_SUBJECT_REACH:]
    return _ABOUT_SOMETHING_ELSE.search(before) is not None


def _counts_things(prose: str, match: re.Match[str]) -> bool:
    """Whether the number is a count, as in "Result: 3 errors were found"."""
    return _AFTER_A_SCORE.match(prose, match.end()) is None


def _opens_a_list(prose: str, position: int) -> bool:
    """Whether a list starts here, as in "Assessment:" with "1. The answer…" on the next line."""
    is_on_new_line = "\n" in prose[max(0, position - _LINE_BREAK_REACH) : position]
    return is_on_new_line and bool(_FIRST_ITEM.match(prose, position))


def _is_a_list(prose: str, after_first: int) -> bool:
    """Whether the reply's opening number starts a list: numbered steps, or the scale recited."""
    return bool(_FIRST_ITEM.match(prose) or _LIST_ITEM.search(prose, after_first))
