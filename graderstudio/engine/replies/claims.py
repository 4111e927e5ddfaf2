"""Weigh the places in a reply that look like a verdict, and settle on one or on none."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any, Generic

from graderstudio.engine.replies.ends import ends_of
from graderstudio.engine.replies.json_scan import Found, blank_out, find_objects
from graderstudio.engine.replies.objects import plain_fields, reason_in
from graderstudio.engine.replies.verdict import T, Verdict

DECORATION = r"""[*_`"'“”‘’\[\]()#>$ \t]{0,12}+"""
"""Markdown, quotes and brackets that may stand around a verdict."""

# What announces a verdict: "Score:", "## Score", "Overall:", "<score>", "[[" or "\boxed{".
_HEADING = re.compile(
    r"""
      (?: (?<![^\W_]) (?:score|rating|grade|result|verdict|label|judge?ment|classification
                        |category|decision|choice|conclusion|assessment|(?P<answer>answer))
          (?:[ ]?\([^()\n]{1,24}\))? [*_"' ]{0,4}+ (?: [:=：] | (?<=[*_])\n | [-–—][ ] )
        | ^\#{1,6}[ ](?:final[ ]|overall[ ])?(?:score|rating|grade|result|verdict|label)[ ]?\n
        | (?<![^\W_]) overall [*_]{0,2}:
        | (?P<bracket> <(?:score|rating|grade|result|verdict|label|answer)>
                     | \[(?:result|score)\] | \[\[ | \\boxed\{ )
      ) [*_]{0,3}+ \s{0,12}+
    """,
    re.IGNORECASE | re.MULTILINE | re.VERBOSE,
)
# What comes before a heading that stands by itself: "Final score:" does, "Tone score:" does not.
_OWN_HEADING = re.compile(
    r"""(?:\A|[\n.!?;,{(|—]) [-*_#>\s]*+ (?:(?:so|thus|therefore|my|the|final|overall|total)[ _])*
        [*_]*\Z | [{,\n]\s*+["']\Z""",
    re.IGNORECASE | re.VERBOSE,
)
# Words that deny, suppose or report whatever follows them.
_DOUBT = re.compile(
    r"""n['’]t\b | \b(?:not|no|never|neither|nor|cannot|hardly|if|unless|whether|otherwise|had
        |could|might|maybe|perhaps|would[ ]have|claims?|says?(?<!would[ ]say)(?<!'d[ ]say)
        |said|asks?|asked|wrote|demands?|doubt|unclear|unsure|first|initially|tempted)\b""",
    re.IGNORECASE | re.VERBOSE,
)
_CONDITION = re.compile(r"\b(?:if|unless|provided|assuming|were|had)\b|\?", re.IGNORECASE)
_SENTENCE_END = re.compile(r"[.!?]\s|[\n;]")
_LIST_GAP = re.compile(r"\}\s*+,\s*+\Z")
_SUMMING_UP = re.compile(r"final|overall|total", re.IGNORECASE)
_NEARBY = 160
"""How far to look around a claim. A fixed distance keeps the reading linear in time."""
_HEADING_LEAD = 40
"""How far back to look for `_OWN_HEADING`."""


class Strength(IntEnum):
    """How much a claim counts, going by where and how the judge made it."""

    HINTED = 1
    """In passing: "it earns a score of 4", "Clarity score: 4"."""
    SAID = 2
    """In the judge's own voice: "I'd rate it a 4", or a verdict that opens the reply."""
    STATED = 3
    """In a place made for it: a JSON field, "Score: 4", "[[4]]"."""


@dataclass(frozen=True)
class Claim(Generic[T]):
    """A place in a reply that looks like a verdict."""

    position: int
    strength: Strength
    value: T | None
    """None where a verdict should be but what stands there can't be trusted."""
    reason: str = ""


def find_verdict(
    text: str,
    keys: Sequence[str],
    read_field: Callable[[Any], T | None],
    read_prose: Callable[[str], Iterable[Claim[T]]],
) -> Verdict[T] | None:
    """Return a reply's verdict, or None if it has no clear one.

    `read_field` reads the value under the first of `keys` that a JSON object has. `read_prose`
    finds the claims in the text around the objects.
    """
    objects = find_objects(text)
    prose = blank_out(text, objects)
    in_fields = _field_claims(text, objects, keys, read_field)
    in_prose = _prose_claims(prose, read_prose)
    claim = _settle([*in_fields, *in_prose])
    if claim is None or claim.value is None:
        return None
    if claim.reason:
        return Verdict(claim.value, claim.reason)
    is_one_word = len(text.split(maxsplit=1)) == 1
    return Verdict(claim.value, "" if is_one_word else _tidy(prose))


def headings(prose: str) -> Iterator[tuple[int, Strength]]:
    """Yield each position where a verdict is announced, as after "Score:", and its strength."""
    has_seen_total = False
    for heading in _HEADING.finditer(prose):
        start, end = heading.span()
        is_answer = bool(heading["answer"])
        lead = prose[max(0, start - _HEADING_LEAD) : start]
        if own := _OWN_HEADING.search(lead):
            is_total = bool(_SUMMING_UP.search(own[0] + heading[0]))
            # "Answer:" may introduce the graded answer, and a score after the total may be a part.
            is_doubtful = is_answer or (has_seen_total and not is_total)
            if is_total and not is_answer:
                has_seen_total = True
            yield end, Strength.SAID if is_doubtful else Strength.STATED
        elif _has_open_quote(sentence_before(prose, start)):
            continue
        elif heading["bracket"]:
            yield end, Strength.STATED
        elif not is_answer and is_asserted(prose, start, end):
            yield end, Strength.HINTED


def is_asserted(prose: str, start: int, end: int) -> bool:
    """Whether the judge means these words, rather than denying, supposing or quoting them."""
    before = sentence_before(prose, start)
    if _DOUBT.search(before + prose[start:end]) or _has_open_quote(before):
        return False
    return not _CONDITION.search(sentence_after(prose, end))


def sentence_before(prose: str, position: int) -> str:
    """Return the part of the sentence that comes before this position."""
    nearby = prose[max(0, position - _NEARBY) : position]
    return _SENTENCE_END.split(nearby)[-1]


def sentence_after(prose: str, position: int) -> str:
    """Return the rest of the sentence, from this position on."""
    nearby = prose[position : position + _NEARBY]
    end = _SENTENCE_END.search(nearby)
    return nearby[: end.end()] if end else nearby


def _has_open_quote(text: str) -> bool:
    return text.count('"') % 2 == 1 or text.count("“") > text.count("”")


def _field_claims(
    text: str, objects: list[Found], keys: Sequence[str], read_field: Callable[[Any], T | None]
) -> Iterator[Claim[T]]:
    for found in objects:
        fields = plain_fields(found.value)
        key = next((key for key in keys if key in fields), None)
        if key:
            # The members of a list are verdicts on different things, so they have to agree.
            in_a_list = _LIST_GAP.search(text, max(0, found.start - _NEARBY), found.start)
            strength = Strength.SAID if in_a_list else Strength.STATED
            yield Claim(found.start, strength, read_field(fields[key]), reason_in(fields))


def _prose_claims(prose: str, read: Callable[[str], Iterable[Claim[T]]]) -> Iterator[Claim[T]]:
    ends = ends_of(prose)
    for claim in read(ends.text):
        yield replace(claim, position=ends.position_in_whole(claim.position))


def _settle(claims: list[Claim[T]]) -> Claim[T] | None:
    """Return the last of the strongest claims, or None if another claim disputes it.

    A stated verdict is disputed only by what the judge says after it. Weaker ones are disputed by
    any claim of the same strength.
    """
    if not claims:
        return None
    top_strength = max(claim.strength for claim in claims)
    strongest = [claim for claim in claims if claim.strength == top_strength]
    last = max(strongest, key=lambda claim: claim.position)
    if top_strength == Strength.STATED:
        must_agree = [
            claim
            for claim in claims
            if claim.strength == Strength.SAID and claim.position > last.position
        ]
    else:
        must_agree = strongest
    if all(claim.value == last.value for claim in must_agree):
        return last
    return None


def _tidy(prose: str) -> str:
    """Return the prose without the gaps and empty code fences that its JSON left behind."""
    without_fences = re.sub(r"```(?:json)?\s*+```", "", prose)
    return re.sub(r"\n{3,}", "\n\n", without_fences).strip()
