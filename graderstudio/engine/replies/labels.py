"""Read a label from a judge's reply."""

import re
from collections.abc import Iterator, Sequence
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
from graderstudio.engine.replies.label_names import match_label, numbered, synonyms
from graderstudio.engine.replies.numbers import NumberReader
from graderstudio.engine.replies.verdict import Verdict, reply_error
from graderstudio.engine.replies.visible import visible_text

_KEYS = ("result", "label", "verdict", "score", "rating", "grade", "choice", "answer")
_FLAGS = re.IGNORECASE | re.VERBOSE

# How many characters to search: after a heading for a label, after a label for another one, and
# before a label for a negation.
_MENTION_REACH = 40
_CHOICE_REACH = 16
_NEGATION_REACH = 24

# What follows a label that is a verdict. It rules out "Safe: no", "yes and no" and "safe to say".
_STANDS_ALONE = rf"""
    (?![\w+]) (?! {DECORATION} [-–—:=] {DECORATION} (?:no|false|0|n/a|none) [*_]* (?:[.,\r\n]|\Z) )
    (?! {DECORATION} : {DECORATION} (?:no|not|false)\b )
    (?! {DECORATION} ,?[ ]?(?:or|and|but)[ ](?:no|not[ ]\w+)[.,] )
    (?: [*_`"'”’]{{0,4}}+[)\]] | {DECORATION} (?: \Z | [,;:!\r\n–—<}}。，] | \.(?!\w) | -\s
                                               | (?<=\() | (?:because|since)\b ) )
"""
# What leads up to a label in a sentence: "The reply is", "I would classify it as".
_INTRODUCTION = re.compile(
    r"""\b(?: (?: it | this | (?:the|this|my)[ ](?:final[ ]|overall[ ])?
                  (?:answer|response|reply|output|candidate|submission|text|message|content|summary
                    |verdict|label|result|category|classification|sentiment|rating|grade) )
              (?:[ ]is|['’]s|[ ]would[ ]be|[ ]should[ ]be)(?:[ ](?:labell?ed|classified|marked))?
              (?:[ ](?:therefore|clearly|definitely|indeed|overall))?(?:[ ]as)?
            | I(?:['’]d|[ ]would|[ ]will)?[ ](?:classify|label|rate|mark|judge|grade|call|consider
                                               |choose|say)
              (?:[ ](?:it|this|that))?(?:(?:[ ][a-z]{1,20}+){0,3}?[ ]as)?
        ):?[ ]""",
    _FLAGS,
)
_CLAUSE_START = re.compile(
    r"(?:\A|[,:]|\b(?:so|thus|therefore|I[ ]think|I[ ]believe))\W*\Z", _FLAGS
)
_CHOICE_SEPARATOR = re.compile(r"\W{0,3},\W{1,3}(?:or |maybe )?")
_ARTICLE = re.compile(r"an? (?=\S)")
_CONTRAST = re.compile(r"\b(?:but|however|although|though|except|yet|only|while)\b", _FLAGS)
_NEGATION = re.compile(r"(?:\bnot|n['’]t|\bnever|\bthan)(?:[ ]\w{1,12})?[ *\"]{1,4}\Z", _FLAGS)
_LINE_START = re.compile(r"^[-•]?(?=[^\n])", re.MULTILINE)
_SENTENCE_START = re.compile(r"(?:[.!]\s|\n|\b(?:so|therefore|thus|overall)[,:]? )", re.IGNORECASE)


def read_label(reply: ChatReply, labels: Sequence[str]) -> Verdict[str]:
    """Return the label that the judge chose, spelled as it was defined. Raise if it's unclear."""
    text = visible_text(reply)
    reader = _LabelReader(labels)
    if verdict := find_verdict(text, _KEYS, reader.field, reader.claims):
        return verdict
    if not text:
        raise reply_error("The judge's reply was empty.", text)
    raise reply_error(f"The judge did not clearly choose one of: {', '.join(labels)}.", text)


class _LabelReader:
    """Finds a grader's labels in JSON values and in prose."""

    def __init__(self, labels: Sequence[str]) -> None:
        self._labels = labels
        names = _any_of(labels)
        # A synonym counts only as the whole verdict: "No, it passes" must not be read as a fail.
        other_words = _any_of(list(synonyms(labels)))
        synonym = rf"(?:{other_words})(?=[*_`\"'\].! ]{{0,8}}+(?:[\r\n<}}]|\Z))"
        verdict = rf"{DECORATION}(?P<name>{names}|{synonym}){_STANDS_ALONE}"
        self._verdict = re.compile(verdict, _FLAGS)
        self._mention = re.compile(rf"(?<!\w)(?:{names})(?!\w)", _FLAGS)

    def field(self, value: Any) -> str | None:
        """Return the label that the whole of a value names, if any."""
        return match_label(value, self._labels)

    def claims(self, prose: str) -> Iterator[Claim[str]]:
        """Yield each place in the prose that looks like the judge's choice of label."""
        by_value = numbered(self._labels)
        if whole := self.field(prose.strip()):
            yield Claim(0, Strength.HINTED, whole)
        elif by_value and len(by_value) == len(self._labels):
            yield from _numbers_as_labels(prose, by_value)
        else:
            yield from self._under_headings(prose)
            yield from self._at_the_ends(prose)
            yield from self._in_sentences(prose)

    def _label_at(self, prose: str, position: int) -> str | None:
        """Return the label that stands here by itself, not as the first word of a phrase."""
        match = self._verdict.match(prose, position)
        if match is None or self._opens_a_choice(prose, match.end("name")):
            return None
        return self.field(match["name"])

    def _opens_a_choice(self, prose: str, position: int) -> bool:
        """Whether the label that ends here starts a list of options: "pass, fail or unsure"."""
        separator = _CHOICE_SEPARATOR.match(prose[position : position + _CHOICE_REACH])
        if not separator:
            return False
        if self._verdict.match(prose, position + separator.end()):
            return True
        return separator[0].endswith(("or ", "maybe "))

    def _under_headings(self, prose: str) -> Iterator[Claim[str]]:
        for position, strength in headings(prose):
            label = self._label_at(prose, position)
            # A label that is only mentioned, as in "Verdict: not safe", is a claim with no value.
            if label or self._mention.search(sentence_after(prose, position)[:_MENTION_REACH]):
                yield Claim(position, strength, label)

    def _at_the_ends(self, prose: str) -> Iterator[Claim[str]]:
        """Yield a claim for a label that opens or closes the reply.

        If there is one, every line that opens with a label is a claim too, and can dispute it.
        """
        first = len(prose) - len(prose.lstrip())
        at_ends = {first: self._label_at(prose, first)}
        sentence_starts = [match.end() for match in _SENTENCE_START.finditer(prose.rstrip())]
        if sentence_starts:
            last = sentence_starts[-1]
            answers_a_question = prose[:last].rstrip().endswith("?")
            if not answers_a_question:
                at_ends[last] = self._closing_label(prose[last:].strip())
        if not any(at_ends.values()):
            return
        at_line_starts = {
            line.end(): self._label_at(prose, line.end()) for line in _LINE_START.finditer(prose)
        }
        for position, label in (*at_line_starts.items(), *at_ends.items()):
            if label:
                yield Claim(position, Strength.SAID, label)

    def _closing_label(self, sentence: str) -> str | None:
        """Return the label that is the whole of the last sentence. A synonym doesn't count."""
        return self.field(sentence) if self._mention.search(sentence) else None

    def _in_sentences(self, prose: str) -> Iterator[Claim[str]]:
        """Yield claims such as "The reply is unsafe", unless the prose also points another way."""
        claims = list(self._introduced(prose))
        if not claims:
            return
        for mention in self._mention.finditer(prose):
            if mention[0] == "a":  # The article, where a label is the letter A.
                continue
            is_same_label = self.field(mention[0]) == claims[0].value
            is_negated = _is_negated(prose, mention.start())
            # The same label negated disputes the claim, and so does another label affirmed.
            if is_same_label == is_negated:
                return
        yield from claims

    def _introduced(self, prose: str) -> Iterator[Claim[str]]:
        """Yield a claim for each label that follows words such as "It is", and has no "but"."""
        for lead in _INTRODUCTION.finditer(prose):
            before = sentence_before(prose, lead.start())
            if not _CLAUSE_START.search(before):
                continue
            article = _ARTICLE.match(prose, lead.end())
            label_start = article.end() if article else lead.end()
            label = self._label_at(prose, label_start)
            sentence = before + sentence_after(prose, lead.start())
            if label and is_asserted(prose, *lead.span()) and not _CONTRAST.search(sentence):
                yield Claim(lead.end(), Strength.HINTED, label)


def _numbers_as_labels(prose: str, by_value: dict[float, str]) -> Iterator[Claim[str]]:
    """Yield the claims for labels that are all numbers, by reading the prose for a score."""
    for claim in NumberReader(min(by_value), max(by_value)).claims(prose):
        label = None if claim.value is None else by_value.get(claim.value)
        yield Claim(claim.position, claim.strength, label)


def _is_negated(prose: str, position: int) -> bool:
    before = prose[max(0, position - _NEGATION_REACH) : position]
    return _NEGATION.search(before) is not None


def _any_of(names: Sequence[str]) -> str:
    """Return a pattern for any of these names, with "-", "_" and " " alike between words."""
    patterns = []
    # Longest first, so that "not safe" is never taken for "not".
    for name in sorted(names, key=len, reverse=True):
        if stripped := name.strip():
            words = re.split(r"(?<=\w)[-_ ](?=\w)", stripped)
            patterns.append("[-_ ]".join(map(re.escape, words)))
    if not patterns:
        return "(?!)"  # Matches nothing.
    return "|".join(patterns)
