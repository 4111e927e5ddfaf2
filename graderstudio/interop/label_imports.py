"""Brings an export of every label back, each label to the answer that it was about."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from django.db import transaction

from graderstudio.accounts.models import User
from graderstudio.common.errors import RefusedError
from graderstudio.common.wording import count, listing, quote
from graderstudio.datasets.labels.arrays import changing_many_labels, load_label_arrays
from graderstudio.datasets.labels.importing import question_that_fits, rater_of
from graderstudio.datasets.models import Dataset, Label, Question, Row
from graderstudio.datasets.selectors import row_versions, stream_rows
from graderstudio.db.bulk import batched
from graderstudio.formats.tables.label_columns import find_label_columns
from graderstudio.formats.tables.label_files import (
    FileLabel,
    FileQuestion,
    fingerprint,
    read_label_file,
)

LABELS_AT_ONCE = 500
ROWS_NAMED = 5


@dataclass(frozen=True)
class LabelImport:
    """What became of a file's labels."""

    questions: list[Question]
    added: int
    already_here: int
    unmatched: list[FileLabel]
    """Those about an answer that this dataset doesn't have."""

    @property
    def sentence(self) -> str:
        sentences = [f"Imported {count(self.added, 'label')}."]
        if self.already_here:
            sentences.append(f"Skipped {self.already_here:,} that this data had already.")
        if self.unmatched:
            numbers = sorted({label.position + 1 for label in self.unmatched})
            named = [str(number) for number in numbers[:ROWS_NAMED]]
            if len(numbers) > ROWS_NAMED:
                named.append(f"{len(numbers) - ROWS_NAMED:,} more")
            sentences.append(
                f"Left out {len(self.unmatched):,} whose answer isn't in this data, from the "
                f"file's {'row' if len(numbers) == 1 else 'rows'} {listing(named)}."
            )
        return " ".join(sentences)


@dataclass(frozen=True)
class Place:
    position: int
    revision: int | None
    """None for a label that had stopped counting, of a wording that this dataset never held."""


def import_label_file(*, dataset: Dataset, rows: Iterable[Mapping[str, Any]]) -> LabelImport:
    """Store a file's labels. A file that can't be read, or fits no row, stores nothing."""
    placed = defaultdict(list)
    unmatched = []
    for label, place in _RowFinder(dataset).place_all(read_label_file(rows)):
        if place is None:
            unmatched.append(label)
        else:
            placed[label.question].append((label, place))
    # Labels that had stopped counting can't show that the file is about this data.
    is_verified = any(place.revision for own in placed.values() for _, place in own)
    if unmatched and not is_verified:
        raise RefusedError(
            "None of these labels is about an answer in this data. It needs the same rows, with "
            f"the same text in {listing(map(quote, unmatched[0].judged_columns[:5]))}."
        )

    people = {user.email: user for user in User.objects.all()}
    questions = []
    added = 0
    with transaction.atomic():
        for described, own in placed.items():
            question = _question(dataset, described, [label.value for label, _ in own])
            added += _store(question, [_unsaved(question, *each, people) for each in own])
            questions.append(question)
    for question in questions:
        load_label_arrays(question)
    return LabelImport(questions, added, sum(map(len, placed.values())) - added, unmatched)


class _RowFinder:
    """Finds each label's row: by its number, else its key, else its text."""

    def __init__(self, dataset: Dataset) -> None:
        self._dataset = dataset
        self._by_text = cache(self._rows_by_fingerprint)

    def place_all(self, labels: Iterable[FileLabel]) -> Iterator[tuple[FileLabel, Place | None]]:
        for batch in batched(labels, LABELS_AT_ONCE):
            likely = [self._likely_position(label) for label in batch]
            versions = row_versions(self._dataset, likely)
            for label, position in zip(batch, likely, strict=True):
                yield label, self._place(label, versions.get(position, []))

    def _likely_position(self, label: FileLabel) -> int:
        with_key = self._by_key.get(label.key, [])
        return with_key[0] if with_key and label.position not in with_key else label.position

    def _place(self, label: FileLabel, versions: Sequence[Row]) -> Place | None:
        if label.answer_column not in ("", *self._dataset.columns):
            return None
        for row in versions:
            if fingerprint(row.data, label.judged_columns) == label.fingerprint:
                return Place(row.position, row.since)
        if not label.counts:
            return Place(versions[0].position, None) if versions else None
        alike = self._by_text(label.judged_columns).get(label.fingerprint, [])
        return Place(alike[0], self._dataset.revision) if len(alike) == 1 else None

    @cached_property
    def _by_key(self) -> dict[str, list[int]]:
        positions = defaultdict(list)
        if "id" in self._dataset.roles:
            for position, data in stream_rows(self._dataset):
                positions[self._dataset.row_key(position, data)].append(position)
        return positions

    def _rows_by_fingerprint(self, columns: tuple[str, ...]) -> dict[str, list[int]]:
        positions = defaultdict(list)
        for position, data in stream_rows(self._dataset):
            positions[fingerprint(data, columns)].append(position)
        return positions


def _question(dataset: Dataset, described: FileQuestion, values: list[float]) -> Question:
    """Return the dataset's question of that name, made or completed from the file's."""
    question = question_that_fits(
        dataset, described.name, described.kind, [*values, *described.ends]
    )
    candidates = list(described.candidates)
    if candidates and question.candidates not in ([], candidates):
        raise RefusedError(f"{quote(question.name)} compares other columns here than in the file.")
    question.candidates = question.candidates or candidates
    question.is_model_labelled |= described.is_model_labelled
    question.save(update_fields=["candidates", "is_model_labelled"])
    return question


def _unsaved(
    question: Question, label: FileLabel, place: Place, people: Mapping[str, User]
) -> Label:
    """Return the label to store. A rater who has no account here keeps their name."""
    author = people.get(label.address)
    rater = author.email if author else rater_of(label.rater)
    if author is None and label.address:
        rater = rater_of(f"{label.rater} ({label.address})")  # Two people may share a name.
    return Label(
        question=question,
        position=place.position,
        answer_column=label.answer_column,
        revision=place.revision,
        rater=Label.SETTLED if label.settles else rater,
        author=author,
        value=label.value,
        note=label.note,
        origin=label.origin,
        given_at=label.given_at,
    )


def _store(question: Question, labels: list[Label]) -> int:
    """Add the labels that the question doesn't have yet, and return how many those were."""
    with changing_many_labels(question):
        _remove_settled_copies(question, labels)
        stored = list(question.labels.all())
        known = {_identity(label) for label in stored}
        by_slot = {_slot(label): label for label in stored if label.revision}
        new = {}
        for index, label in enumerate(labels):
            rival = by_slot.get(_slot(label))
            if _identity(label) in known or (rival and not _is_later(label, rival)):
                continue
            if rival and rival.pk:
                rival.delete()
            new[_slot(label) if label.revision else index] = label
        Label.objects.bulk_create(new.values(), batch_size=LABELS_AT_ONCE)
    return len(new)


def _remove_settled_copies(question: Question, labels: list[Label]) -> None:
    """Drop labels read from an export's column of settled labels, which would now vote twice."""
    for columns in find_label_columns(question.dataset.columns):
        rater = rater_of(columns.names[0])
        replaced = {
            label.position
            for label in labels
            if label.answer_column == columns.answer_column and label.rater != rater
        }
        kept = {label.position for label in labels if label.rater == rater}
        copies = question.labels.filter(answer_column=columns.answer_column, rater=rater)
        for positions in batched(replaced - kept, LABELS_AT_ONCE):
            copies.filter(position__in=positions).delete()


def _identity(label: Label) -> tuple[object, ...]:
    """Return what makes two labels the same. A person's is known by its time, even unsigned."""
    who = label.given_at or label.rater
    return label.answer_column, label.position, who, label.value


def _slot(label: Label) -> tuple[object, ...]:
    return label.answer_column, label.position, label.rater, label.revision


def _is_later(label: Label, other: Label) -> bool:
    return bool(label.given_at and other.given_at and label.given_at > other.given_at)
