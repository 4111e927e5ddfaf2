"""Two texts compared word by word."""

import re
from difflib import SequenceMatcher
from typing import Any, NamedTuple

from graderstudio.graders.fields import flat_fields
from graderstudio.web.display.plain_words import worded_values

# A word (3.14 and we'll are one each) or a punctuation mark, with the space that follows it.
_WORDS = re.compile(r"\w+(?:[.,]\d+|['’]\w+)*\s*|[^\w\s]\s*|\s+")
MAX_WORDS = 3000
"""Comparing takes quadratic time, so longer texts are shown unmarked."""


class Span(NamedTuple):
    text: str
    change: str
    """`same`, `removed` (only in the first text) or `added` (only in the second)."""


def word_changes(first: str, second: str, *, ignore_case: bool = False) -> list[Span] | None:
    """The spans that turn the first text into the second, or None if either is too long."""
    old_words = _WORDS.findall(first)
    new_words = _WORDS.findall(second)
    if max(len(old_words), len(new_words)) > MAX_WORDS:
        return None
    old_keys = [_comparison_key(word, ignore_case) for word in old_words]
    new_keys = [_comparison_key(word, ignore_case) for word in new_words]
    matcher = SequenceMatcher(None, old_keys, new_keys, autojunk=False)
    spans = []
    for tag, old_start, old_end, new_start, new_end in matcher.get_opcodes():
        new_text = "".join(new_words[new_start:new_end])
        if tag == "equal":
            spans.append(Span(new_text, "same"))
        else:
            old_text = "".join(old_words[old_start:old_end])
            spans += [Span(old_text, "removed"), Span(new_text, "added")]
    return [span for span in spans if span.text]


def marked_against(text: str, other: str) -> list[Span]:
    """`text` exactly as it is, with the words that `other` lacks marked as added."""
    spans = word_changes(other, text, ignore_case=True) or [Span(text, "same")]
    return [span for span in spans if span.change != "removed"]


def _comparison_key(word: str, ignore_case: bool) -> str:
    return word.strip().casefold() if ignore_case else word.strip()


class FieldChange(NamedTuple):
    title: str
    spans: list[Span]


def definition_changes(before: dict[str, Any], after: dict[str, Any]) -> list[FieldChange]:
    """The fields that differ, in the form's words unless those would hide the difference."""
    old_fields = flat_fields(before)
    new_fields = flat_fields(after)
    old_wording = worded_values(before)
    new_wording = worded_values(after)
    changes = []
    for path, (title, _) in (new_fields | old_fields).items():
        _, old_text = old_fields.get(path, ("", ""))
        _, new_text = new_fields.get(path, ("", ""))
        if old_text == new_text:
            continue
        old_worded = old_wording.get(path, old_text) if old_text else ""
        new_worded = new_wording.get(path, new_text) if new_text else ""
        if old_worded == new_worded:
            changes.append(FieldChange(title, _spans(old_text, new_text)))
        else:
            changes.append(FieldChange(title, _spans(old_worded, new_worded)))
    return changes


def _spans(old_text: str, new_text: str) -> list[Span]:
    """The changes word by word or, if the texts are too long for that, as a whole."""
    return word_changes(old_text, new_text) or [Span(old_text, "removed"), Span(new_text, "added")]
