"""Brings an export of every label back, each label to the answer that it was about."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from typing import Any

import numpy as np
from django.db import transaction

from graderstudio.accounts.models import User
from graderstudio.common.errors import RefusedError
from graderstudio.common.wording import count, listing, quote
from graderstudio.datasets.labels.answers import Answers, changed_since
from graderstudio.datasets.labels.arrays import changing_many_labels, load_label_arrays
from graderstudio.datasets.labels.importing import question_that_fits, rater_of
from graderstudio.datasets.models import Dataset, Label, Question
from graderstudio.db.bulk import batched
from graderstudio.formats.tables.label_columns import find_label_columns
from graderstudio.formats.tables.label_files import (
    FileLabel,
    FileQuestion,
    read_label_file,
)
from graderstudio.interop.label_rows import LABELS_AT_ONCE, Place, RowFinder

ROWS_NAMED = 5


@dataclass(frozen=True)
class LabelImport:
    """What became of a file's labels."""

    questions: list[Question]
    added: int
    already_here: int
    differing: int
    """Those that their rater has given otherwise here, no earlier than in the file."""
    unmatched: list[FileLabel]
    """Those whose row couldn't be found."""

    @property
    def sentence(self) -> str:
        sentences = [f"Imported {count(self.added, 'label')}."]
        if self.already_here:
            sentences.append(f"Skipped {self.already_here:,} that this data had already.")
        if self.differing:
            sentences.append(
                f"Skipped {self.differing:,} where the same rater has another label or note here, "
                "which is no older."
            )
        if self.unmatched:
            numbers = sorted({label.position + 1 for label in self.unmatched})
            named = [str(number) for number in numbers[:ROWS_NAMED]]
            if len(numbers) > ROWS_NAMED:
                named.append(f"{len(numbers) - ROWS_NAMED:,} more")
            sentences.append(
                f"Left out {len(self.unmatched):,} whose answer is in no row here, or in several. "
                f"Their “row” in the file is {listing(named, 'or')}."
            )
        return " ".join(sentences)


class Outcome(Enum):
    ADDED = auto()
    ALREADY_HERE = auto()
    DIFFERING = auto()


def import_label_file(*, dataset: Dataset, rows: Iterable[Mapping[str, Any]]) -> LabelImport:
    """Store a file's labels. A file that can't be read, or fits no row, stores nothing."""
    placed = defaultdict(list)
    unmatched = []
    for label, place in RowFinder(dataset).place_all(read_label_file(rows)):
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
    outcomes: Counter[Outcome] = Counter()
    with transaction.atomic():
        for described, own in placed.items():
            question = _question(dataset, described, [label.value for label, _ in own])
            outcomes += _store(question, [_unsaved(question, *each, people) for each in own])
            questions.append(question)
    for question in questions:
        load_label_arrays(question)
    return LabelImport(
        questions,
        outcomes[Outcome.ADDED],
        outcomes[Outcome.ALREADY_HERE],
        outcomes[Outcome.DIFFERING],
        unmatched,
    )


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


def _store(question: Question, labels: list[Label]) -> Counter[Outcome]:
    """Add the labels that the question doesn't have yet, and count what became of them all."""
    outcomes: Counter[Outcome] = Counter()
    new = {}
    with changing_many_labels(question):
        _remove_settled_copies(question, labels)
        stored = defaultdict(list)
        for label in question.labels.select_related("author"):
            stored[label.answer_column, label.position].append(label)
        for index, label in enumerate(labels):
            of_answer = stored[label.answer_column, label.position]
            raters_own = [other for other in of_answer if _has_same_rater(label, other)]
            if any(_is_copy(label, other) for other in raters_own):
                outcomes[Outcome.ALREADY_HERE] += 1
                continue
            rival = next((other for other in raters_own if _has_same_wording(label, other)), None)
            if rival and not _is_later(label, rival):
                outcomes[Outcome.DIFFERING] += 1
                continue
            if rival:
                of_answer.remove(rival)
                rival.delete()
            slot = _slot(label) if label.revision else index
            outcomes[Outcome.ALREADY_HERE if slot in new else Outcome.ADDED] += 1
            new[slot] = label
        Label.objects.bulk_create(new.values(), batch_size=LABELS_AT_ONCE)
    return outcomes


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


def _has_same_rater(label: Label, stored: Label) -> bool:
    """Return whether one person gave both. In a file without addresses, the name and time tell."""
    if label.rater == stored.rater:
        return True
    is_same_time = label.given_at is not None and label.given_at == stored.given_at
    return is_same_time and stored.author is not None and label.rater == stored.author.name


def _is_copy(label: Label, stored: Label) -> bool:
    is_same_time = label.given_at == stored.given_at
    return is_same_time and label.value == stored.value and label.note == stored.note


def _has_same_wording(label: Label, stored: Label) -> bool:
    if label.revision is None or stored.revision is None:
        return False
    answers = Answers(label.answer_column, label.revision)
    positions = np.array([label.position])
    return not changed_since(label.question, answers, positions, stored.revision)[0]


def _slot(label: Label) -> tuple[object, ...]:
    return label.answer_column, label.position, label.rater, label.revision


def _is_later(label: Label, other: Label) -> bool:
    return bool(label.given_at and other.given_at and label.given_at > other.given_at)
