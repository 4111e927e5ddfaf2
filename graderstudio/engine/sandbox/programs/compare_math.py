"""Compares an answer with the expected ones through math-verify."""

import logging
import re
from itertools import groupby
from typing import Any

from math_verify import parse, verify  # type: ignore[import-untyped]

# The sandbox keeps the time. With its own timers off, math-verify would warn on every start.
logging.getLogger("math_verify").setLevel(logging.ERROR)

_DELIMITED = re.compile(r"\$[^$]*\$|\\\(|\\\[|\\boxed|\\fbox")
_FUNCTION = r"(?:sqrt|pi|(?:arc)?(?:sin|cos|tan)|log|ln|exp)(?![a-zA-Z])"
# A word of prose: two letters or more, and no function's name.
_WORD = re.compile(
    rf"\W*+(?!{_FUNCTION})(?:[^\W\d][^\W\d]+|\w['’]\w+)(?:['’-][^\W\d]+)*[*.,:;!?)]*"
)
_UNIT = re.compile(r"(?:[ck]m|mm|ft|in)\^[23][.,]?|k?m/[sh](?:\^2)?[.,]?")
_UNSPACED = r"\u0e00-\u0e7f\u3000-\ud7af\uff00-\uffef"  # Scripts that run up against a number.
# Signs that a stretch of text is more than a plain number.
_ALGEBRA = re.compile(
    rf"[\\^π]|\b{_FUNCTION}|\w\*\*[\w(-]|\d[a-z]\b|\de-?\d|\b[a-z] ?[-+*/] ?[\w(]|[-+*/] ?[a-z]\b"
)
_NESTED = r"((?:[^()]|\((?:[^()]|\([^()]*\))*\))*)"  # Up to two levels of balanced brackets.
_TO_LATEX = (
    (r"\*\*", "^"),  # x**2
    (r"\^(-\w+)", r"^{\1}"),  # x^-1
    (r"(?<=\d) (?=\d{3}\b)", ""),  # 1 000
    (r"(?<=\d)[eE]\+?(-?\d+)", r"\\times 10^{\1}"),  # 1e-3
    (r"(?<=\d) (\d+)/(\d+)", r"\\frac{\1}{\2}"),  # 1 1/2
    (rf"(?<![\\a-zA-Z])({_FUNCTION})", r"\\\1"),  # sin
    (rf"\\sqrt\({_NESTED}\)", r"\\sqrt{\1}"),  # sqrt(2)
)
_SHOWN_LENGTH = 200


def compare(answer: str, references: list[str]) -> dict[str, Any]:
    """Return the mathematics `found` in the answer, and as `match` the first equal reference.

    The dict is empty if the answer has none. If a reference has none, it is given as `unreadable`.
    """
    expected = [_read(reference) for reference in references]
    if [] in expected:
        return {"unreadable": references[expected.index([])]}
    found = _read(answer)
    if not found:
        return {}
    matches = (
        reference
        for reference, gold in zip(references, expected, strict=True)
        if verify(gold, found, timeout_seconds=None, raise_on_error=True)
    )
    return {"found": str(found[0])[:_SHOWN_LENGTH], "match": next(matches, None)}


def _read(text: str) -> list[Any]:
    """Return the expressions that math-verify finds in the text."""
    marked = text if _DELIMITED.search(text) else _mark_math(text.strip())
    found = parse(marked, fallback_mode="no_fallback", parsing_timeout=None, raise_on_error=True)
    return list(found)


def _mark_math(text: str) -> str:
    """Return the text with its algebra as LaTeX between dollar signs.

    Outside dollar signs math-verify sees only numbers, and would take `2x + 1` for 2.
    """
    tokens = re.findall(rf"\n|[{_UNSPACED}]+|[^\s{_UNSPACED}]+", text)
    runs = [(is_prose, " ".join(run)) for is_prose, run in groupby(tokens, _is_prose)]
    is_one_run = len(runs) == 1
    marked = []
    for is_prose, run in runs:
        is_math = not is_prose and (is_one_run or _ALGEBRA.search(run))
        marked.append(_as_latex(run) if is_math else run)
    return " ".join(marked)


def _is_prose(token: str) -> bool:
    if re.match(rf"[\n{_UNSPACED}]", token) or _UNIT.fullmatch(token):
        return True
    return bool(_WORD.fullmatch(token) and "\\" not in token)


def _as_latex(text: str) -> str:
    text = text.rstrip(".,;:").strip("*$`")
    for pattern, replacement in _TO_LATEX:
        text = re.sub(pattern, replacement, text)
    return f"${text}$"
