"""Labels that come from a dataset's own columns."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from math import ceil, floor
from typing import Any, NamedTuple

from graderstudio.common.errors import RefusedError
from graderstudio.common.wording import listing, quote
from graderstudio.datasets.labels.answers import Answers
from graderstudio.datasets.labels.arrays import (
    changing_labels,
    changing_many_labels,
    load_label_arrays,
)
from graderstudio.datasets.labels.labelling import same_raters_label
from graderstudio.datasets.models import Dataset, Label, Origin, Question
from graderstudio.datasets.revisions import last_written
from graderstudio.datasets.selectors import stream_rows
from graderstudio.db.bulk import batched, insert_many
from graderstudio.engine.templating.templates import as_text
from graderstudio.formats.errors import FileError
from graderstudio.formats.tables.labels import LabelKind, detect_label_kind, parse_label

LONGEST_NAME = 200
LABELS_AT_ONCE = 2000


class NewLabel(NamedTuple):
    """A label that was read from a cell, by the names of `Label`'s fields."""

    position: int
    answer_column: str
    revision: int | None
    rater: str
    value: float
    note: str
    origin: str


def import_labels(
    *,
    dataset: Dataset,
    name: str,
    columns: Sequence[str],
    origin: str = Origin.IMPORTED.value,
    answer_column: str | None = None,
) -> Question:
    """Read each column as one rater's labels of `answer_column`, by default the dataset's own.

    Empty cells stay unlabelled. A label is about the row as it stood when its cell was written.
    """
    texts = {text for _, _, text in _cells(dataset, columns)}
    try:
        kind = detect_label_kind(texts)
        values = {text: parse_label(text, kind) for text in texts}
    except FileError as error:
        raise FileError(
            f"{listing(map(quote, columns))} can't be read as labels. {error}"
        ) from None
    given = [value for value in values.values() if value is not None]
    question = question_that_fits(dataset, name, kind, given)
    about = Answers.latest(dataset, answer_column).labelled_as(question)

    # Labels from an earlier import have followed their cells since, so only their origin changes.
    earlier = Label.objects.from_columns().filter(
        question=question, answer_column=about, rater__in=[rater_of(each) for each in columns]
    )
    already_read = set(earlier.values_list("position", "rater"))
    with changing_many_labels(question):
        earlier.update(origin=origin)

    written_at = {column: last_written(dataset, column).tolist() for column in columns}

    def new_labels() -> Iterator[NewLabel]:
        for position, column, text in _cells(dataset, columns):
            rater = rater_of(column)
            value = values[text]
            if value is not None and (position, rater) not in already_read:
                revision = written_at[column][position]
                yield NewLabel(position, about, revision, rater, value, "", origin)

    store_labels(question, new_labels())
    return question


def store_labels(question: Question, labels: Iterable[NewLabel]) -> None:
    """Add labels that were read from cells, a batch at a time so that others can write too."""
    for batch in batched(labels, LABELS_AT_ONCE):
        with changing_many_labels(question):
            rows = [(question.pk, *label) for label in batch]
            insert_many(Label, ["question_id", *NewLabel._fields], rows)
    load_label_arrays(question)  # Packed now, so that the next page needn't read them all.


def question_that_fits(
    dataset: Dataset, name: str, kind: LabelKind, values: Sequence[float]
) -> Question:
    """Return the question of that name, made or widened so that it takes these values."""
    ends = {}
    if kind == LabelKind.SCALE:
        low = floor(min(values))
        ends = {"low": low, "high": max(ceil(max(values)), low + 1)}
    question, _ = dataset.questions.get_or_create(
        name=name[:LONGEST_NAME], defaults={"kind": kind, **ends}
    )
    if question.kind != kind:
        raise RefusedError(
            f"{quote(name)} already has labels of another kind. Choose another name."
        )
    if ends:
        _widen(question, ends["low"], ends["high"])
    return question


def rater_of(column: str) -> str:
    return column[:LONGEST_NAME]


def follow_label_cells(
    dataset: Dataset,
    before: Mapping[int, Mapping[str, Any]],
    after: Mapping[int, Mapping[str, Any]],
) -> None:
    """Keep labels in step with the cells that they were read from, in new or edited rows.

    A label whose cell is untouched stays about the row as it was.
    """
    for question in dataset.questions.all():
        for (column, answer_column), origin in _label_columns(question).items():
            for position, data in after.items():
                if data.get(column) != before.get(position, {}).get(column):
                    label = Label(
                        question=question,
                        position=position,
                        answer_column=answer_column,
                        revision=dataset.revision,
                        rater=rater_of(column),
                        origin=origin,
                    )
                    _rewrite(label, data.get(column))


def _label_columns(question: Question) -> dict[tuple[str, str], str]:
    """Return the origin of a new label, for each column of labels and the answers it is about."""
    dataset = question.dataset
    column_of = {rater_of(column): column for column in dataset.columns}
    imported = Label.objects.from_columns().filter(question=question)
    found: dict[tuple[str, str], str] = {}
    for rater, about, origin in imported.values_list("rater", "answer_column", "origin").distinct():
        # Where a column's origins are mixed, a new label can't be taken for a random draw.
        if rater in column_of and found.get((column_of[rater], about)) != Origin.PICKED:
            found[column_of[rater], about] = origin
    label_column = dataset.roles.get("label")
    if question.name == label_column and all(column != label_column for column, _ in found):
        found[question.name, Answers.latest(dataset).labelled_as(question)] = Origin.IMPORTED
    return found


def _rewrite(label: Label, cell: Any) -> None:
    """Store a cell's label in place of the one that the cell gave the same answer before."""
    question = label.question
    value = parse_label(cell_text(cell), LabelKind(question.kind))
    answers = Answers.latest(question.dataset, label.answer_column)
    with changing_labels(question, label.answer_column, label.position):
        if earlier := same_raters_label(label, answers):
            label.origin = earlier.origin
            earlier.delete()
        if value is not None:
            _widen(question, value, value)
            label.value = value
            label.save()


def _cells(dataset: Dataset, columns: Sequence[str]) -> Iterator[tuple[int, str, str]]:
    """Yield the position, column and text of each cell in these columns."""
    for position, data in stream_rows(dataset):
        for column in columns:
            yield position, column, cell_text(data.get(column))


def cell_text(cell: Any) -> str:
    return "" if cell is None else as_text(cell)


def _widen(question: Question, low: float, high: float) -> None:
    if low < question.low or high > question.high:
        question.low = min(question.low, floor(low))
        question.high = max(question.high, ceil(high))
        question.save(update_fields=["low", "high"])
