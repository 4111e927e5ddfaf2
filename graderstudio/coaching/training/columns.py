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
_SHORT_PIECE = 5
_LEAST_SHARE = 0.05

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
    """The fields of a definition that say what it reads. A `separator` of None is detected."""
    fields = _answers(question, candidates)
    for role, (field, template) in _ROLE_FIELDS.items():
        if question.dataset.roles.get(role) not in candidates and filled_cells(question, role):
            fields[field] = template
    if "reference" in fields:
        references = filled_cells(question, "reference")
        if any(map(_is_list, references)):
            fields["any_reference"] = True
        if separator := detect_separator(references) if separator is None else separator:
            fields["reference_separator"] = separator
    return fields


def _answers(question: Question, candidates: Sequence[str]) -> dict[str, Any]:
    if question.kind == LabelKind.PAIR:
        sides = candidates or sides_of(question)
        if len(set(sides)) != 2:
            raise RefusedError("These labels compare two answers. Choose the columns of A and B.")
        return {"candidates": [column_variable(column).placeholder for column in sides]}
    if "output" not in question.dataset.roles:
        raise RefusedError("No column is marked as the answer to grade. Choose one for this data.")
    return {"input": "{{ sample.output_text }}"}


def sides_of(question: Question) -> list[str]:
    """A pair's own columns, or else two named like `answer_a` and `answer_b`, if there are any."""
    dataset = question.dataset
    if question.candidates:
        return list(question.candidates)
    output = dataset.roles.get("output", "")
    pairs = [
        [column, other]
        for column in dataset.columns
        if (other := _FIRST_SIDE.sub(lambda side: _SECOND_SIDE[side[0]], column)) != column
        and other in dataset.columns
    ]
    likely = [pair for pair in pairs if output in pair] or pairs
    return likely[0] if len(likely) == 1 else []


def filled_cells(question: Question, role: str) -> list[str]:
    """The role's texts on some labelled rows; none if most of those rows leave it empty."""
    positions = load_consensus(question).positions
    spread = positions[:: len(positions) // ROWS_LOOKED_AT + 1].tolist()
    column = question.dataset.roles.get(role, "")
    cells = [data.get(column) for data in rows_by_position(question.dataset, spread).values()]
    texts = [as_text(cell) for cell in cells if cell is not None and as_text(cell).strip()]
    return texts if 2 * len(texts) > len(cells) else []


def detect_separator(references: Sequence[str]) -> str:
    return next((each for each in SEPARATORS if _separates(each, references)), "")


def _separates(separator: str, references: Sequence[str]) -> bool:
    """An empty piece gives away a table's border, or a statement's closing semicolon."""
    split = [text.split(separator) for text in references if separator in text]
    lists = [pieces for pieces in split if all(piece.strip() for piece in pieces)]
    if len(lists) <= max(_LEAST_SHARE * len(references), len(split) / 2):
        return False
    longest = median(max(len(tokenize(piece)) for piece in pieces) for pieces in lists)
    return separator not in _IN_PROSE or longest <= _SHORT_PIECE


def _is_list(text: str) -> bool:
    try:
        value = parse_json(text)
    except ValueError:
        return False
    return isinstance(value, list) and bool(value) and all(isinstance(each, str) for each in value)
