"""Adds a labelled row to a rubric as a worked example. No model is needed."""

from typing import Any

from graderstudio.common.errors import RefusedError
from graderstudio.common.wording import shorten
from graderstudio.datasets.labels.answers import Answers, labels_about
from graderstudio.datasets.labels.consensus import label_of
from graderstudio.datasets.models import Question
from graderstudio.engine.kinds.judges.rubric import Rubric
from graderstudio.engine.templating.previews import preview_section
from graderstudio.engine.templating.rows import RowView
from graderstudio.engine.validation import parse_spec

CELL_CHARACTERS = 2000


def with_example(
    definition: dict[str, Any],
    row: RowView,
    position: int,
    question: Question | None,
    answers: Answers,
) -> dict[str, Any]:
    """Return the rubric with this row as an example, in place of any earlier copy of it.

    Where the row has no label, the verdict is left for the person to fill in.
    """
    rubric = parse_spec(definition)
    if not isinstance(rubric, Rubric):
        raise RefusedError("Only a rubric has worked examples.")
    text = _example_text(rubric, row)
    example = {"text": text, "verdict": ""}
    if question and not question.is_pair:
        example |= _verdict_and_reason(rubric, question, answers, position)
    others = [each for each in definition.get("examples", []) if each["text"] != text]
    return definition | {"examples": [*others, example]}


def _example_text(rubric: Rubric, row: RowView) -> str:
    lines = []
    for column in rubric.show:
        if column.kind == "text":
            cell = preview_section("", column.value, row).text
            lines.append(f"{column.label}: {shorten(cell, CELL_CHARACTERS)}")
    return "\n".join(lines)


def _verdict_and_reason(
    rubric: Rubric, question: Question, answers: Answers, position: int
) -> dict[str, str]:
    """Return the row's label as a verdict, and a note that argues for it. Empty if unlabelled."""
    value = label_of(question, answers, position)
    if value is None:
        return {}
    share = (value - question.low) / (question.high - question.low)
    labels = labels_about(question, answers, [position])
    notes = (label.note for label in labels if label.note and label.value == value)
    return {"verdict": _verdict_at(rubric, share), "reason": next(notes, "")}


def _verdict_at(rubric: Rubric, share: float) -> str:
    """Return the rubric's word for a label, which is given from 0 for worst to 1 for best."""
    if rubric.scale == "one_to_five":
        return str(1 + round(4 * share))
    passes = share >= 0.5
    if rubric.scale == "pass_fail":
        return "pass" if passes else "fail"
    return next((level.label for level in rubric.levels if level.passes == passes), "")
