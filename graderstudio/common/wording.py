"""Small helpers for the sentences that people read."""

from collections.abc import Container, Iterable
from difflib import get_close_matches


def shorten(text: str, limit: int = 80) -> str:
    return text if len(text) <= limit else text[: limit - 1].rstrip() + "…"


def quote(text: str, limit: int = 80) -> str:
    return f"“{shorten(text, limit)}”"


def unused(name: str, taken: Container[str], form: str = "{} {}", stem: str = "") -> str:
    """The name itself, or else the first with a number from 2 up that isn't taken."""
    found, number = name, 1
    while found in taken:
        number += 1
        found = form.format(stem or name, number)
    return found


def listing(words: Iterable[str], conjunction: str = "and") -> str:
    """`a, b and c`."""
    *first, last = [*words] or [""]
    return f"{', '.join(first)} {conjunction} {last}" if first else last


def count(number: int, noun: str, plural: str = "") -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def figure(value: float) -> str:
    """A score with at most two decimals, and none that it doesn't need."""
    return f"{round(value, 2) + 0:g}"


def closest(word: str, choices: Iterable[str]) -> str | None:
    """The choice that `word` is most likely a slip for."""
    by_folded = {choice.casefold(): choice for choice in choices}
    matches = get_close_matches(word.casefold(), by_folded, n=1, cutoff=0.7)
    return by_folded[matches[0]] if matches else None


def percent(share: float, decimals: int = 0) -> str:
    """With more decimals where needed, so that nearly none isn't 0% and nearly all isn't 100%."""
    for places in range(decimals, 5):
        shown = round(share * 100, places)
        if share in (0, 1) or shown not in (0, 100):
            break
    return f"{shown:g}%"
