"""Tell which of a grader's labels a value names."""

import re
from collections.abc import Sequence
from typing import Any

_YES_WORDS = ("yes", "pass", "passed", "true")
_NO_WORDS = ("no", "fail", "failed", "false")
_DECORATION = "*_`\"'“”‘’[]()# \t\r\n"
_PUNCTUATION = ".!,:;。"
_PLAIN_NUMBER = re.compile(r"[-+]?\d{1,15}(?:\.\d{1,15})?")


def match_label(value: Any, labels: Sequence[str]) -> str | None:
    """Return the label that the whole of a JSON value names, spelled as it was defined.

    The closest kind of match wins. None if no label matches, or several match equally well.
    """
    if not isinstance(value, str | int | float):
        return None
    text = str(value)
    if text in labels:
        return text
    for normalise in (str.casefold, _plain):
        wanted = normalise(text)
        if not wanted:
            continue
        matches = [label for label in labels if normalise(label) == wanted]
        if matches:
            return matches[0] if len(matches) == 1 else None
    plain = _plain(text)
    return synonyms(labels).get(plain) or _by_number(plain, labels)


def synonyms(labels: Sequence[str]) -> dict[str, str]:
    """Return the label that each word for yes or no stands for.

    It is empty unless the labels hold exactly one word for yes and one for no.
    """
    yes_labels = [label for label in labels if _plain(label) in _YES_WORDS]
    no_labels = [label for label in labels if _plain(label) in _NO_WORDS]
    if len(yes_labels) != 1 or len(no_labels) != 1:
        return {}
    return dict.fromkeys(_YES_WORDS, yes_labels[0]) | dict.fromkeys(_NO_WORDS, no_labels[0])


def numbered(labels: Sequence[str]) -> dict[float, str]:
    """Return the labels that are numbers, by value."""
    return {float(label): label for label in labels if _PLAIN_NUMBER.fullmatch(label)}


def _by_number(text: str, labels: Sequence[str]) -> str | None:
    """Return the label for a number such as "4.0", or "4/5" where 5 is the highest label."""
    by_value = numbered(labels)
    number, slash, top = (part.strip() for part in text.partition("/"))
    if not by_value or not _PLAIN_NUMBER.fullmatch(number):
        return None
    if slash and not (_PLAIN_NUMBER.fullmatch(top) and float(top) == max(by_value)):
        return None
    return by_value.get(float(number))


def _plain(text: str) -> str:
    """Strip case and decoration, so that "**Off-topic**", "off_topic" and "off topic" are alike."""
    bare = text.lstrip(_DECORATION).rstrip(_DECORATION + _PUNCTUATION).casefold()
    spaced = re.sub(r"(?<=\w)[-_](?=\w)", " ", bare)
    return " ".join(spaced.split())
