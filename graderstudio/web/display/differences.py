"""Two texts compared word by word."""

import re
from difflib import SequenceMatcher
from typing import Any, NamedTuple

from graderstudio.graders.fields import flat_fields
from graderstudio.web.display.plain_words import worded_values

_WORDS = re.compile(r"\w+(?:[.,]\d+|['’]\w+)*\s*|[^\w\s]\s*|\s+")
MAX_WORDS = 3000
"""Comparing takes quadratic time, so longer texts are shown unmarked."""


class Span(NamedTuple):
    text: str
    change: str
    """`same`, `removed` (only in the first text) or `added` (only in the second)."""


def word_changes(first: str, second: str, *, ignore_case: bool = False) -> list[Span] | None:
    before, after = _WORDS.findall(first), _WORDS.findall(second)
    if max(len(before), len(after)) > MAX_WORDS:
        return None
    old, new = [[_key(word, ignore_case) for word in words] for words in (before, after)]
    spans = []
    for tag, i, j, k, m in SequenceMatcher(None, old, new, autojunk=False).get_opcodes():
        if tag == "equal":
            spans.append(Span("".join(after[k:m]), "same"))
        else:
            spans += [Span("".join(before[i:j]), "removed"), Span("".join(after[k:m]), "added")]
    return [span for span in spans if span.text]


def marked_against(text: str, other: str) -> list[Span]:
    """`text` exactly as it is, with the words that `other` lacks marked as added."""
    spans = word_changes(other, text, ignore_case=True) or [Span(text, "same")]
    return [span for span in spans if span.change != "removed"]


def _key(word: str, ignore_case: bool) -> str:
    return word.strip().casefold() if ignore_case else word.strip()


class FieldChange(NamedTuple):
    title: str
    spans: list[Span]


def definition_changes(before: dict[str, Any], after: dict[str, Any]) -> list[FieldChange]:
    """The fields that differ, in the form's words unless those would hide the difference."""
    old, new, changes = flat_fields(before), flat_fields(after), []
    old_words, new_words = worded_values(before), worded_values(after)
    for path, (title, _) in (new | old).items():
        was, now = (fields.get(path, ("", ""))[1] for fields in (old, new))
        if was != now:
            worded = was and old_words.get(path, was), now and new_words.get(path, now)
            shown = (was, now) if worded[0] == worded[1] else worded
            changes.append(FieldChange(title, _spans(*shown)))
    return changes


def _spans(was: str, now: str) -> list[Span]:
    return word_changes(was, now) or [Span(was, "removed"), Span(now, "added")]
