"""Labels that come from a dataset's own columns."""

from collections.abc import Iterator, Mapping, Sequence
from math import ceil, floor
from typing import Any

from graderstudio.common.errors import RefusedError
from graderstudio.common.wording import listing, quote
from graderstudio.datasets.labels.arrays import (
    changing_labels,
    changing_many_labels,
    load_label_arrays,
)
from graderstudio.datasets.models import Dataset, Label, Origin, Question
from graderstudio.datasets.selectors import stream_rows
from graderstudio.db.bulk import batched, insert_many
from graderstudio.engine.templating.templates import as_text
from graderstudio.formats.errors import FileError
from graderstudio.formats.tables.labels import LabelKind, detect_label_kind, parse_label

_COLUMNS = ["question_id", "position", "rater", "value", "note", "origin"]


def import_labels(
    *, dataset: Dataset, name: str, columns: Sequence[str], origin: str = Origin.IMPORTED.value
) -> Question:
    """Each column holds one rater's answers to the question. Empty cells stay unlabelled."""
    cells = {text for _, _, text in _cells(dataset, columns)}
    try:
        kind = detect_label_kind(cells)
        values = {text: parse_label(text, kind) for text in cells}
    except FileError as error:
        raise FileError(
            f"{listing(map(quote, columns))} can't be read as labels. {error}"
        ) from None
    question = _question(dataset, name, kind, [v for v in values.values() if v is not None])
    with changing_many_labels(question):
        question.labels.filter(rater__in=[_rater(each) for each in columns], author=None).delete()
    labels = (
        (question.pk, position, _rater(column), values[text], "", origin)
        for position, column, text in _cells(dataset, columns)
        if values[text] is not None
    )
    for batch in batched(labels, 2000):
        with changing_many_labels(question):
            insert_many(Label, _COLUMNS, batch)
    load_label_arrays(question)  # Packed now, so that the next page needn't read them all.
    return question


def follow_row_edit(dataset: Dataset, position: int, data: Mapping[str, Any]) -> None:
    """Keep imported labels in step with the cells that they came from."""
    for question in dataset.questions.all():
        with changing_labels(question, position):
            _import_row(question, position, data)


def _import_row(question: Question, position: int, data: Mapping[str, Any]) -> None:
    imported = question.labels.filter(author=None)
    origins = dict(imported.values_list("rater", "origin").distinct())
    if question.name == question.dataset.roles.get("label"):
        origins.setdefault(_rater(question.name), Origin.IMPORTED)
    imported.filter(position=position).delete()
    for column, cell in data.items():
        if (rater := _rater(column)) in origins:
            value = parse_label(_text(cell), LabelKind(question.kind))
            if value is not None:
                _widen(question, value, value)
                question.labels.create(
                    position=position, rater=rater, value=value, origin=origins[rater]
                )


def _cells(dataset: Dataset, columns: Sequence[str]) -> Iterator[tuple[int, str, str]]:
    for position, data in stream_rows(dataset):
        yield from ((position, column, _text(data.get(column))) for column in columns)


def _text(cell: Any) -> str:
    return "" if cell is None else as_text(cell)


def _rater(column: str) -> str:
    return column[:200]


def _question(dataset: Dataset, name: str, kind: LabelKind, values: list[float]) -> Question:
    ends = {}
    if kind == LabelKind.SCALE:
        low = floor(min(values))
        ends = {"low": low, "high": max(ceil(max(values)), low + 1)}
    question, _ = dataset.questions.get_or_create(name=name[:200], defaults={"kind": kind, **ends})
    if question.kind != kind:
        raise RefusedError(
            f"{quote(name)} already has labels of another kind. Choose another name."
        )
    if ends:
        _widen(question, ends["low"], ends["high"])
    return question


def _widen(question: Question, low: float, high: float) -> None:
    if low < question.low or high > question.high:
        question.low, question.high = min(question.low, floor(low)), max(question.high, ceil(high))
        question.save(update_fields=["low", "high"])
