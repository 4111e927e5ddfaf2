"""Settled labels as the columns that an export adds beside a dataset's own."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from graderstudio.datasets.labels.answers import Answers, all_judged_columns, labels_about
from graderstudio.datasets.labels.consensus import Consensus, load_consensus
from graderstudio.datasets.labels.questions import main_question
from graderstudio.datasets.models import Dataset, Label, Question
from graderstudio.formats.tables.label_columns import (
    FAIR_SAMPLE,
    HAND_PICKED,
    MODEL_LABELLED,
    About,
    LabelColumns,
)
from graderstudio.formats.tables.label_files import fingerprint
from graderstudio.formats.tables.labels import LabelKind


class SettledLabels:
    """One question's labels of one answer column, as the cells that an export adds."""

    def __init__(self, consensus: Consensus) -> None:
        self._consensus = consensus
        self.question = consensus.question
        self.answer_column = consensus.answers.labelled_as(self.question)
        self.columns = LabelColumns(self.question.name, self.answer_column)
        noted = self.question.labels.exclude(note="").values_list("position", flat=True)
        self._noted = set(noted)
        self._judged = all_judged_columns(self.question, consensus.answers)

    def cells(self, positions: Sequence[int]) -> Iterator[tuple[Any, str | None, str | None]]:
        """Yield the label, the notes and the origin of each row. A row may have any or none."""
        rows = np.array(positions, np.int64)
        is_labelled, values = self._consensus.at(rows)
        labels = self._consensus.labels
        is_fair = np.isin(rows, labels.positions[~labels.is_picked])
        notes = self._notes(self._noted.intersection(positions))
        for index, position in enumerate(positions):
            if is_labelled[index]:
                label = exported_value(self.question, float(values[index]))
                yield label, notes.get(position), self._origin(is_fair[index])
            else:
                yield None, notes.get(position), None

    def about(self, data: Mapping[str, Any], label: str | float) -> About:
        """Return what lets an import see whether a labelled row has been edited."""
        question = self.question
        is_scale = question.kind == LabelKind.SCALE
        return About(
            label=label,
            columns=self._judged,
            fingerprint=fingerprint(data, self._judged),
            scale=(question.low, question.high) if is_scale else None,
            pair=tuple(question.candidates) or None,
        )

    def _origin(self, is_fair: bool) -> str:
        origin = FAIR_SAMPLE if is_fair else HAND_PICKED
        return f"{origin}, {MODEL_LABELLED}" if self.question.is_model_labelled else origin

    def _notes(self, positions: Iterable[int]) -> dict[int, str]:
        """Return each row's notes, one to a line, after the names of those who wrote them."""
        by_row = defaultdict(list)
        for label in labels_about(self.question, self._consensus.answers, positions):
            if label.note:
                by_row[label.position].append(_signed_note(label))
        return {position: "\n".join(notes) for position, notes in by_row.items()}


def _signed_note(label: Label) -> str:
    return label.note if label.is_from_column else f"{label.given_by}: {label.note}"


def exported_value(question: Question, value: float) -> str | float:
    """Return a label as a cell: a scale's exact number, or else its word."""
    if question.kind != LabelKind.SCALE:
        return question.spell(value)
    return int(value) if value.is_integer() else value


def settled_labels(dataset: Dataset, revision: int) -> list[SettledLabels]:
    """Return the labels of each question and answer column at a revision, the main one first."""
    main = main_question(dataset)
    questions = sorted(dataset.questions.all(), key=lambda question: question != main)
    answers = Answers(dataset.answer_column, revision)
    return [
        SettledLabels(consensus)
        for question in questions
        for consensus in load_consensus(question, answers).by_column()
    ]
