"""Which columns a trained grader reads, and how its references are split."""

import re
from collections.abc import Sequence
from statistics import median
from typing import Any

from graderstudio.common.errors import RefusedError
from graderstudio.datasets.labels.consensus import load_consensus
from graderstudio.datasets.models import Question
from graderstudio.datasets.selectors import rows_by_position
from graderstudio.engine.strict_json import parse_json
from graderstudio.engine.templating.templates import as_text
from graderstudio.engine.templating.variables import column_variable
from graderstudio.engine.tokens import tokenize
from graderstudio.formats.tables.labels import LabelKind

ROWS_LOOKED_AT = 500
SEPARATORS = ("|||", "||", "|", "###", ";", "；", " / ")
"""Those that prose uses too come last, and count only between short pieces."""
_IN_PROSE = SEPARATORS[-3:]
_MAX_ITEM_WORDS = 5
_MIN_SHARE_SPLIT = 0.05

_ROLE_FIELDS = {
    "reference": ("reference", "{{ expected }}"),
    "input": ("question", "{{ input }}"),
    "context": ("background", "{{ context }}"),
}
_FIRST_SIDE = re.compile(r"(?<![^\W_])[aA]$|(?<=[a-z])A$|(?<!\d)1$")
_SECOND_SIDE = {"a": "b", "A": "B", "1": "2"}


def fields_for(
    question: Question, *, separator: str | None, candidates: Sequence[str]
) -> dict[str, Any]:
    """Return the fields of a definition that say what it reads.

    `separator` splits a cell of several expected answers. If it is None, it is detected.
    """
    fields = _answer_fields(question, candidates)
    for role, (field, template) in _ROLE_FIELDS.items():
        if question.dataset.roles.get(role) not in candidates and filled_cells(question, role):
            fields[field] = template
    if "reference" in fields:
        references = filled_cells(question, "reference")
        if any(map(_is_list, references)):
            fields["any_reference"] = True
        if separator is None:
            separator = detect_separator(references)
        if separator:
            fields["reference_separator"] = separator
    return fields


def _answer_fields(question: Question, candidates: Sequence[str]) -> dict[str, Any]:
    if question.kind == LabelKind.PAIR:
        sides = candidates or sides_of(question)
        if len(set(sides)) != 2:
            raise RefusedError("These labels compare two answers. Choose the columns of A and B.")
        return {"candidates": [column_variable(column).placeholder for column in sides]}
    if "output" not in question.dataset.roles:
        raise RefusedError("No column is marked as the answer to grade. Choose one for this data.")
    return {"input": "{{ sample.output_text }}"}


def sides_of(question: Question) -> list[str]:
    """Return the columns of a pair's answers A and B, or none if that isn't clear.

    Where the question doesn't say, it looks for two named like `answer_a` and `answer_b`.
    """
    if question.candidates:
        return list(question.candidates)
    dataset = question.dataset
    pairs = []
    for first in dataset.columns:
        second = _FIRST_SIDE.sub(lambda side: _SECOND_SIDE[side[0]], first)
        if second != first and second in dataset.columns:
            pairs.append([first, second])
    with_the_answer = [pair for pair in pairs if dataset.answer_column in pair]
    likely = with_the_answer or pairs
    return likely[0] if len(likely) == 1 else []


def filled_cells(question: Question, role: str) -> list[str]:
    """Return a role's texts on some labelled rows, or none if most of them leave it empty."""
    positions = load_consensus(question).positions
    step = len(positions) // ROWS_LOOKED_AT + 1
    rows = rows_by_position(question.dataset, positions[::step].tolist())
    column = question.dataset.roles.get(role, "")
    cells = [row.get(column) for row in rows.values()]
    texts = [as_text(cell) for cell in cells if cell is not None and as_text(cell).strip()]
    is_mostly_filled = 2 * len(texts) > len(cells)
    return texts if is_mostly_filled else []


def detect_separator(references: Sequence[str]) -> str:
    return next((each for each in SEPARATORS if _separates(each, references)), "")


def _separates(separator: str, references: Sequence[str]) -> bool:
    """Return whether the separator seems to split these cells into lists of answers."""
    split = [text.split(separator) for text in references if separator in text]
    # An empty piece gives away a table's border, or a statement's closing semicolon.
    lists = [pieces for pieces in split if all(piece.strip() for piece in pieces)]
    if len(lists) <= max(_MIN_SHARE_SPLIT * len(references), len(split) / 2):
        return False
    if separator not in _IN_PROSE:
        return True
    longest_items = [max(len(tokenize(piece)) for piece in pieces) for pieces in lists]
    return median(longest_items) <= _MAX_ITEM_WORDS


def _is_list(text: str) -> bool:
    try:
        value = parse_json(text)
    except ValueError:
        return False
    return isinstance(value, list) and bool(value) and all(isinstance(each, str) for each in value)
