"""A labelled row as a rubric's worked example. No model is needed."""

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
from graderstudio.formats.tables.labels import LabelKind

CELL_CHARACTERS = 2000


def with_example(
    definition: dict[str, Any], row: RowView, position: int, question: Question | None
) -> dict[str, Any]:
    """Where the row has no label, the verdict is left for the person to fill in."""
    rubric = parse_spec(definition)
    if not isinstance(rubric, Rubric):
        raise RefusedError("Only a rubric has worked examples.")
    cells = [
        (c.label, preview_section("", c.value, row).text) for c in rubric.show if c.kind == "text"
    ]
    text = "\n".join(f"{label}: {shorten(value, CELL_CHARACTERS)}" for label, value in cells)
    example = {
        "text": text,
        **(_verdict(rubric, question, position) if question else {"verdict": ""}),
    }
    others = [each for each in definition.get("examples", []) if each["text"] != text]
    return definition | {"examples": [*others, example]}


def _verdict(rubric: Rubric, question: Question, position: int) -> dict[str, str]:
    label = label_of(question, position)
    if label is None or question.kind == LabelKind.PAIR:
        return {"verdict": ""}
    share = (label - question.low) / (question.high - question.low)
    if rubric.scale == "one_to_five":
        verdict = str(1 + round(4 * share))
    elif rubric.scale == "pass_fail":
        verdict = "pass" if share >= 0.5 else "fail"
    else:
        verdict = next(
            (level.label for level in rubric.levels if level.passes == (share >= 0.5)), ""
        )
    labels = labels_about(question, Answers.latest(question.dataset), [position])
    notes = [each.note for each in labels if each.note and each.value == label]
    return {"verdict": verdict, "reason": notes[0] if notes else ""}
