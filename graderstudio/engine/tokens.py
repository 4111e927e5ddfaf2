"""Splits text in any script into words. On ASCII text these are exactly rouge-score's tokens."""

import string
import unicodedata
from functools import cache
from typing import Any

_UNSPACED = r"\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}"
"""The scripts that are written without spaces."""
_TOKEN = rf"[{_UNSPACED}]|[[\p{{L}}\p{{M}}\p{{N}}]--[{_UNSPACED}]]+"
"""One character of such a script, or a run of other letters, marks and digits."""
_ASCII_BREAKS = str.maketrans(
    {code: " " for code in range(128) if chr(code) not in string.ascii_lowercase + string.digits}
)


def tokenize(text: str) -> list[str]:
    """Return the lower-case words and numbers. Chinese, Japanese and Thai go by the character."""
    if text.isascii():
        return text.lower().translate(_ASCII_BREAKS).split()
    normalised = unicodedata.normalize("NFC", text).lower()
    return list(_pattern(_TOKEN).findall(normalised))


def space_out(text: str) -> str:
    """Put spaces round the characters of scripts that are written without any."""
    if text.isascii():
        return text
    return str(_pattern(f"[{_UNSPACED}]").sub(r" \g<0> ", text))


@cache
def _pattern(source: str) -> Any:
    """Compile with the `regex` package, which knows Unicode scripts, as `re` does not."""
    import regex

    return regex.compile(source, regex.VERSION1)
