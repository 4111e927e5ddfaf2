"""Every single label of a dataset as a line for a file, with its rater and time."""

import json
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np

from graderstudio.common.wording import shorten
from graderstudio.datasets.labels.answers import (
    Answers,
    all_judged_columns,
    judged_columns,
    which_count,
)
from graderstudio.datasets.labels.arrays import label_arrays_of, load_label_arrays
from graderstudio.datasets.labels.exported import exported_value
from graderstudio.datasets.labels.importing import cell_text
from graderstudio.datasets.models import Dataset, Label, Question, Row
from graderstudio.datasets.selectors import row_versions
from graderstudio.db.bulk import batched
from graderstudio.formats.tables.label_files import ADDRESS, COLUMNS, fingerprint
from graderstudio.formats.tables.labels import LabelKind

ROWS_AT_ONCE = 500
ANSWER_SHOWN = 300
"""Characters. The answer is there for a reader, and the fingerprint identifies it."""

Line = dict[str, Any]


def label_file(
    dataset: Dataset, positions: Collection[int] | None = None, *, with_addresses: bool
) -> tuple[list[str], Iterator[Line]]:
    """Return the columns and lines of an export of these rows' labels, or else of all labels."""
    columns = [column for column in COLUMNS if with_addresses or column != ADDRESS]
    lines = (line for question in dataset.questions.all() for line in _lines(question, positions))
    return columns, lines


def _lines(question: Question, only: Collection[int] | None) -> Iterator[Line]:
    stored = load_label_arrays(question)
    for column in stored.column_names.tolist():
        answers = Answers.latest(question.dataset, column)
        answer_columns, _ = judged_columns(question, answers)
        judged = all_judged_columns(question, answers)
        shared = _question_cells(question) | {
            "answer_column": column,
            "judged_columns": json.dumps(judged, ensure_ascii=False),
        }
        positions = np.unique(stored.positions[stored.of_column(column)])
        if only is not None:
            positions = np.intersect1d(positions, list(only))
        for batch in batched(positions.tolist(), ROWS_AT_ONCE):
            versions = row_versions(question.dataset, batch)
            for label, counts in _labels(question, answers, batch):
                row_cells = _row_cells(label, versions[label.position], answer_columns, judged)
                yield shared | _label_cells(label, counts) | row_cells


def _labels(question: Question, answers: Answers, positions: list[int]) -> list[tuple[Label, bool]]:
    """Return these rows' labels by row and then by age, each with whether it still counts."""
    stored = question.labels.filter(answer_column=answers.column, position__in=positions)
    labels = list(stored.oldest_first().select_related("author"))
    counts = which_count(question, label_arrays_of(labels), answers).tolist()
    return sorted(zip(labels, counts, strict=True), key=lambda each: each[0].position)


def _question_cells(question: Question) -> Line:
    is_scale = question.kind == LabelKind.SCALE
    first, second = question.candidates or (None, None)
    return {
        "question": question.name,
        "kind": question.kind,
        "scale_from": exported_value(question, question.low) if is_scale else None,
        "scale_to": exported_value(question, question.high) if is_scale else None,
        "column_a": first,
        "column_b": second,
        "model_labelled": _yes_or_no(question.is_model_labelled),
    }


def _label_cells(label: Label, counts: bool) -> Line:
    return {
        "row": label.position + 1,
        "label": exported_value(label.question, label.value),
        "note": label.note,
        "rater": label.author.name if label.author else label.rater,
        ADDRESS: _address(label),
        "time": label.given_at.isoformat() if label.given_at else None,
        "settles": _yes_or_no(label.rater == Label.SETTLED),
        "origin": label.origin,
        "counts": _yes_or_no(counts),
    }


def _address(label: Label) -> str | None:
    """Return the address that a person's label is filed under, or that of its settler."""
    if label.author is None:
        return None
    return label.rater or label.author.email


def _row_cells(
    label: Label, versions: list[Row], answer_columns: list[str], judged: list[str]
) -> Line:
    """Return the cells that say which row and which wording of it the label is about."""
    key = label.question.dataset.row_key(label.position, versions[0].data)
    if label.revision is None:
        return {"key": key, "answer": None, "fingerprint": None}
    seen = next((row for row in versions if row.since <= label.revision), versions[-1])
    answer = " | ".join(cell_text(seen.data.get(column)) for column in answer_columns)
    return {
        "key": key,
        "answer": shorten(answer, ANSWER_SHOWN),
        "fingerprint": fingerprint(seen.data, judged),
    }


def _yes_or_no(is_so: bool) -> str:
    return "yes" if is_so else "no"
