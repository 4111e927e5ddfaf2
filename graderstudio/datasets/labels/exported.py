"""Settled labels as columns beside a dataset's own: written by an export, read by an import."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from graderstudio.common.errors import RefusedError
from graderstudio.common.wording import quote
from graderstudio.datasets.labels.answers import Answers, labels_about
from graderstudio.datasets.labels.consensus import Consensus, load_consensus
from graderstudio.datasets.labels.importing import (
    NewLabel,
    cell_text,
    question_that_fits,
    rater_of,
    store_labels,
)
from graderstudio.datasets.labels.questions import main_question
from graderstudio.datasets.models import Dataset, Label, Origin, Question
from graderstudio.datasets.selectors import stream_rows
from graderstudio.formats.errors import FileError
from graderstudio.formats.tables.label_columns import (
    FAIR_SAMPLE,
    HAND_PICKED,
    MODEL_LABELLED,
    LabelColumns,
    find_label_columns,
)
from graderstudio.formats.tables.labels import LabelKind, detect_label_kind, parse_label


class SettledLabels:
    """One question's labels of one answer column, as the cells that an export adds."""

    def __init__(self, consensus: Consensus) -> None:
        self._consensus = consensus
        self.question = consensus.question
        self.answer_column = consensus.answers.labelled_as(self.question)
        self.columns = LabelColumns(self.question.name, self.answer_column)
        noted = self.question.labels.exclude(note="").values_list("position", flat=True)
        self._noted = set(noted)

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


def import_settled_labels(dataset: Dataset) -> list[str]:
    """Read the label columns that an export added to a new dataset. Return a note on each."""
    notes = []
    for columns in find_label_columns(dataset.columns):
        label_column = quote(columns.names[0])
        # Someone who names the question's first column as the label asks for that one.
        if columns.question == dataset.roles.get("label"):
            continue
        try:
            if _import(dataset, columns):
                notes.append(f"The labels of {quote(columns.question)} are from {label_column}.")
        except (FileError, RefusedError) as error:
            notes.append(f"{label_column} wasn't read as labels. {error}")
    return notes


def _import(dataset: Dataset, columns: LabelColumns) -> bool:
    """Return whether the columns held any label."""
    label_column, _, origin_column = columns.names
    texts = set()
    is_model_labelled = False
    for _, data in stream_rows(dataset):
        texts.add(cell_text(data.get(label_column)))
        is_model_labelled |= MODEL_LABELLED in cell_text(data.get(origin_column))
    kind = _kind_of(texts)
    values = {text: value for text in texts if (value := parse_label(text, kind)) is not None}
    if not values:
        return False
    question = question_that_fits(dataset, columns.question, kind, list(values.values()))
    store_labels(question, _labels(dataset, columns, values))
    if is_model_labelled:
        dataset.questions.filter(pk=question.pk).update(is_model_labelled=True)
    return True


def _kind_of(texts: set[str]) -> LabelKind:
    """Return the labels' kind. An export spells out its verdicts, so even 0 and 1 are a scale."""
    try:
        for text in texts:
            parse_label(text, LabelKind.SCALE)
    except FileError:
        return detect_label_kind(texts)
    return LabelKind.SCALE


def _labels(
    dataset: Dataset, columns: LabelColumns, values: Mapping[str, float]
) -> Iterator[NewLabel]:
    label_column, notes_column, origin_column = columns.names
    for position, data in stream_rows(dataset):
        text = cell_text(data.get(label_column))
        if text in values:
            is_fair = FAIR_SAMPLE in cell_text(data.get(origin_column))
            yield NewLabel(
                position=position,
                answer_column=columns.answer_column,
                revision=dataset.revision,
                rater=rater_of(label_column),
                value=values[text],
                note=cell_text(data.get(notes_column)),
                origin=Origin.IMPORTED.value if is_fair else Origin.PICKED.value,
            )
