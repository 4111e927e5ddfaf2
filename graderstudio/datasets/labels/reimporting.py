"""Reads the label columns of an export, when it is added again as a dataset."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from graderstudio.common.errors import RefusedError
from graderstudio.common.wording import count, quote
from graderstudio.datasets.labels.importing import (
    NewLabel,
    cell_text,
    question_that_fits,
    rater_of,
    store_labels,
)
from graderstudio.datasets.models import Dataset, Origin, Question
from graderstudio.datasets.selectors import stream_rows
from graderstudio.formats.errors import FileError
from graderstudio.formats.tables.label_columns import (
    FAIR_SAMPLE,
    MODEL_LABELLED,
    About,
    LabelColumns,
    find_label_columns,
)
from graderstudio.formats.tables.label_files import fingerprint
from graderstudio.formats.tables.labels import LabelKind, detect_label_kind, parse_label


@dataclass
class _Survey:
    """What one pass over a set of label columns found."""

    texts: set[str] = field(default_factory=set)
    is_model_labelled: bool = False
    about: About | None = None
    """That of any one row, for what it says of the question."""


def import_settled_labels(dataset: Dataset) -> list[str]:
    """Read the label columns that an export added to a new dataset. Return notes on each."""
    notes = []
    for columns in find_label_columns(dataset.columns):
        # Someone who names the question's first column as the label asks for that one.
        if columns.question == dataset.roles.get("label"):
            continue
        try:
            notes += _import(dataset, columns)
        except (FileError, RefusedError) as error:
            notes.append(f"{quote(columns.names[0])} wasn't read as labels. {error}")
    return notes


def _import(dataset: Dataset, columns: LabelColumns) -> list[str]:
    survey = _survey(dataset, columns)
    kind = _kind_of(survey.texts)
    parsed = {text: parse_label(text, kind) for text in survey.texts}
    values = {text: value for text, value in parsed.items() if value is not None}
    if not values:
        return []
    question = _question(dataset, columns.question, kind, list(values.values()), survey)
    store_labels(question, _labels(dataset, columns, values, kind))

    notes = [f"The labels of {quote(columns.question)} are from {quote(columns.names[0])}."]
    if edited := question.labels.filter(answer_column=columns.answer_column, revision=None).count():
        notes.append(
            f"{count(edited, 'row')} changed after the export, so {quote(columns.question)} needs "
            f"labelling again there, in Review. To keep the old labels instead, add the file "
            f"without the column {quote(columns.names[-1])}."
        )
    return notes


def _survey(dataset: Dataset, columns: LabelColumns) -> _Survey:
    label_column, _, origin_column, about_column = columns.names
    survey = _Survey()
    for _, data in stream_rows(dataset):
        survey.texts.add(cell_text(data.get(label_column)))
        survey.is_model_labelled |= MODEL_LABELLED in cell_text(data.get(origin_column))
        # Every cell is read, so that a bad one is found before any label is stored.
        survey.about = About.read(cell_text(data.get(about_column))) or survey.about
    return survey


def _kind_of(texts: set[str]) -> LabelKind:
    """Return the labels' kind. An export spells out its verdicts, so even 0 and 1 are a scale."""
    try:
        for text in texts:
            parse_label(text, LabelKind.SCALE)
    except FileError:
        return detect_label_kind(texts)
    return LabelKind.SCALE


def _question(
    dataset: Dataset, name: str, kind: LabelKind, values: list[float], survey: _Survey
) -> Question:
    """Return the question, with the scale or the pair of columns that it had before the export."""
    about = survey.about
    ends = about.scale if about and about.scale else ()
    question = question_that_fits(dataset, name, kind, [*values, *ends])
    if about and about.pair and question.is_pair and set(about.pair) <= set(dataset.columns):
        question.candidates = list(about.pair)
    question.is_model_labelled |= survey.is_model_labelled
    question.save(update_fields=["candidates", "is_model_labelled"])
    return question


def _labels(
    dataset: Dataset, columns: LabelColumns, values: Mapping[str, float], kind: LabelKind
) -> Iterator[NewLabel]:
    label_column, notes_column, origin_column, about_column = columns.names
    for position, data in stream_rows(dataset):
        value = values.get(cell_text(data.get(label_column)))
        if value is None:
            continue
        about = About.read(cell_text(data.get(about_column)))
        is_outdated = about is not None and _is_outdated(about, data, value, kind)
        is_fair = FAIR_SAMPLE in cell_text(data.get(origin_column))
        yield NewLabel(
            position=position,
            answer_column=columns.answer_column,
            revision=None if is_outdated else dataset.revision,
            rater=rater_of(label_column),
            value=value,
            note=cell_text(data.get(notes_column)),
            origin=Origin.IMPORTED.value if is_fair else Origin.PICKED.value,
        )


def _is_outdated(about: About, data: Mapping[str, Any], value: float, kind: LabelKind) -> bool:
    """Return whether the row was edited and its label left alone.

    Whoever changed the label too was judging the row as it now reads.
    """
    is_edited = fingerprint(data, about.columns) != about.fingerprint
    try:
        return is_edited and parse_label(cell_text(about.label), kind) == value
    except FileError:  # The whole column was rewritten in another kind of label.
        return False
