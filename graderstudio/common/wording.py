"""Small helpers for the sentences that people read."""

from collections.abc import Container, Iterable
from difflib import get_close_matches


def shorten(text: str, limit: int = 80) -> str:
    """Return the text in at most `limit` characters, ending in an ellipsis if it was cut."""
    return text if len(text) <= limit else text[: limit - 1].rstrip() + "…"


def quote(text: str, limit: int = 80) -> str:
    """Return the text, shortened to `limit`, in curly quotes."""
    return f"“{shorten(text, limit)}”"


def unused(name: str, taken: Container[str], form: str = "{} {}", stem: str = "") -> str:
    """Return `name` if it isn't taken, or else the first free one of "name 2", "name 3", …

    `form` joins the name and the number. `stem`, if any, stands for the name in numbered ones.
    """
    candidate = name
    number = 1
    while candidate in taken:
        number += 1
        candidate = form.format(stem or name, number)
    return candidate


def listing(words: Iterable[str], conjunction: str = "and") -> str:
    """Join the words as a sentence would: "a, b and c"."""
    all_words = list(words)
    if not all_words:
        return ""
    *others, last = all_words
    if not others:
        return last
    return f"{', '.join(others)} {conjunction} {last}"


def count(number: int, noun: str, plural: str = "") -> str:
    """Return the number with its noun: "1 row", "1,200 rows". `plural` is for irregular nouns."""
    if number != 1:
        noun = plural or noun + "s"
    return f"{number:,} {noun}"


def figure(value: float) -> str:
    """Format a score with at most two decimals, and no trailing zeros."""
    rounded = round(value, 2) + 0  # Adding zero turns -0.0 into 0.0.
    return f"{rounded:g}"


def closest(word: str, choices: Iterable[str]) -> str | None:
    """Return the choice that `word` is most likely a typo for, or None if none is close."""
    by_folded = {choice.casefold(): choice for choice in choices}
    matches = get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.7)
    return by_folded[matches[0]] if matches else None


def percent(share: float, decimals: int = 0) -> str:
    """Format a share as a percentage.

    Decimals are added where needed, so that nearly none isn't 0% and nearly all isn't 100%.
    """
    for places in range(decimals, 5):
        shown = round(share * 100, places)
        is_misleading = shown in (0, 100) and share not in (0, 1)
        if not is_misleading:
            break
    return f"{shown:g}%"
