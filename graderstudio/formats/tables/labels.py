"""Understanding labels as people type them."""

import math
import re
import unicodedata
from collections.abc import Iterable
from enum import StrEnum
from typing import Any

from graderstudio.formats.errors import FileError, quoted


class LabelKind(StrEnum):
    PASS_FAIL = "pass_fail"
    SCALE = "scale"
    PAIR = "pair"


def _meaning(words: str, value: float) -> dict[str, float]:
    return dict.fromkeys(words.split(), value)


_UNLABELLED = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-", "–", "—", "?"}
_WORDS = {
    LabelKind.PASS_FAIL: {
        **_meaning("pass passed yes y true t correct right good ok acceptable accepted", 1.0),
        **_meaning("fail failed no n false f incorrect wrong bad unacceptable rejected", 0.0),
        **_meaning("✓ ✔ ✅ 👍", 1.0),
        **_meaning("✗ ✘ ❌ 👎", 0.0),
    },
    LabelKind.SCALE: {},
    LabelKind.PAIR: {
        **_meaning("a first left modela outputa responsea answera", 1.0),
        **_meaning("b second right modelb outputb responseb answerb", 0.0),
        **_meaning("tie tied draw equal same both neither", 0.5),
    },
}
_NUMBERS = {LabelKind.PASS_FAIL: {1.0: 1.0, 0.0: 0.0}, LabelKind.PAIR: {1.0: 1.0, 2.0: 0.0}}
_EXPECTED = {
    LabelKind.PASS_FAIL: "pass or fail (or yes or no, 1 or 0)",
    LabelKind.SCALE: "numbers, such as 4 or 4.5",
    LabelKind.PAIR: "A, B or tie",
}
_NUMBER = re.compile(r"[-+]?([0-9]+([.,][0-9]+)?|\.[0-9]+)(e[-+]?[0-9]+)?")
_THOUSANDS_OR_DECIMAL = re.compile(r"[-+]?[1-9][0-9]{0,2},[0-9]{3}")


def detect_label_kind(values: Iterable[Any]) -> LabelKind:
    """The first kind that explains every value: pass or fail, then a scale, then a pair."""
    typed = {_spelling(value): str(value) for value in values}
    given = [text for text in typed if text not in _UNLABELLED]
    unknown = {kind: [text for text in given if _read(text, kind) is None] for kind in LabelKind}
    closest = min(LabelKind, key=lambda kind: len(unknown[kind]))
    if strangers := unknown[closest]:
        shown = ", ".join(quoted(typed[text]) for text in strangers[:5])
        more = f" and {len(strangers) - 5:,} more" if len(strangers) > 5 else ""
        raise FileError(
            f"These labels can't be understood: {shown}{more}. Throughout the column, use pass "
            "or fail; or numbers; or A, B or tie. Leave a cell empty if it has no label."
        )
    return closest


def parse_label(value: Any, kind: LabelKind) -> float | None:
    """Pass and A are 1, fail and B are 0, a tie is 0.5, and an unlabelled row is None."""
    text = _spelling(value)
    if text in _UNLABELLED:
        return None
    label = _read(text, kind)
    if label is None:
        raise FileError(
            f"The label {quoted(str(value))} can't be understood. "
            f"Use {_EXPECTED[kind]}, or leave the cell empty."
        )
    return label


def _spelling(value: Any) -> str:
    text = unicodedata.normalize("NFKC", str(value)).casefold()
    return text.replace("\ufe0f", "").replace("−", "-").strip().rstrip(".!")


def _read(text: str, kind: LabelKind) -> float | None:
    number = _number(text)
    if number is None:
        return _WORDS[kind].get(re.sub(r"[ _-]", "", text))
    return _NUMBERS[kind].get(number) if kind in _NUMBERS else number


def _number(text: str) -> float | None:
    if not _NUMBER.fullmatch(text) or _THOUSANDS_OR_DECIMAL.fullmatch(text):
        return None
    number = float(text.replace(",", "."))
    return number if math.isfinite(number) else None
