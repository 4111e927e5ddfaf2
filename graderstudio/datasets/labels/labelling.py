"""Labels that people give in the browser."""

import math
from itertools import compress
from typing import Any

from django.db.models import Exists, OuterRef
from django.utils import timezone

from graderstudio.accounts.models import User
from graderstudio.common.errors import RefusedError
from graderstudio.common.wording import quote
from graderstudio.datasets.labels.answers import Answers, which_count
from graderstudio.datasets.labels.arrays import (
    changing_labels,
    changing_many_labels,
    label_arrays_of,
    load_label_arrays,
    read_label_arrays,
)
from graderstudio.datasets.labels.consensus import Consensus
from graderstudio.datasets.models import Dataset, Label, Origin, Question
from graderstudio.formats.tables.labels import LabelKind

LONGEST_NOTE = 5000

Undo = dict[str, Any]
"""Where a label is stored and what it replaced, as JSON."""


def give_label(
    *,
    question: Question,
    position: int,
    user: User,
    value: float,
    origin: str,
    note: str = "",
    answers: Answers | None = None,
) -> Undo:
    """Label one of `answers`, which by default are the dataset's own as they stand."""
    label = Label(position=position, rater=user.email, value=value, origin=origin, note=note)
    return _store(label, question, user, answers)


def settle_label(
    *, question: Question, position: int, user: User, value: float, answers: Answers | None = None
) -> Undo:
    """Give an answer a label that outranks its others, which are kept as they were."""
    label = Label(position=position, rater=Label.SETTLED, value=value, origin=Origin.PICKED)
    return _store(label, question, user, answers)


def undo_label(*, question: Question, undo: Undo) -> None:
    with changing_labels(question, undo["answer_column"], undo["position"]):
        label = question.labels.filter(pk=undo["label"])
        if undo["before"]:
            label.update(**undo["before"])
        else:
            label.delete()


def move_labels(*, dataset: Dataset, source: str, target: str) -> None:
    """Take one answer column's labels to be about another, where the wrong one had been chosen."""
    for question in dataset.questions.exclude(kind=LabelKind.PAIR):
        with changing_many_labels(question):
            # Where a rater has labelled both answers, each label stays with its own.
            of_target = question.labels.filter(
                answer_column=target, position=OuterRef("position"), rater=OuterRef("rater")
            )
            moving = question.labels.filter(~Exists(of_target), answer_column=source)
            moving.update(answer_column=target)
        load_label_arrays(question)


def _store(label: Label, question: Question, user: User, answers: Answers | None) -> Undo:
    """Save a label in place of the one that its rater has given the same answer, if any."""
    dataset = question.dataset
    answers = answers or Answers.latest(dataset)
    _check(label, question, answers)
    label.question = question
    label.author = user
    label.given_at = timezone.now()
    label.answer_column = answers.labelled_as(question)
    label.revision = answers.revision
    with changing_labels(question, label.answer_column, label.position):
        replaced = same_raters_label(label, answers)
        if _stays_in_the_sample(label, replaced, answers):
            label.origin = Origin.RANDOM
        if replaced:
            label.pk = replaced.pk
            label.revision = replaced.revision
        label.save()
    return {
        "label": label.pk,
        "position": label.position,
        "answer_column": label.answer_column,
        "before": _undoable_fields(replaced) if replaced else None,
    }


def same_raters_label(label: Label, answers: Answers) -> Label | None:
    """Return the stored label that this one's rater has given the same answer, if there is one."""
    stored = Label.objects.filter(
        question=label.question,
        answer_column=label.answer_column,
        position=label.position,
        rater=label.rater,
    )
    own = list(stored.oldest_first())
    counts = which_count(label.question, label_arrays_of(own), answers)
    return next(compress(own, counts), None)


def _stays_in_the_sample(label: Label, replaced: Label | None, answers: Answers) -> bool:
    """Return whether the row was drawn at random, by whichever queue it has come up again."""
    if replaced:
        return replaced.origin == Origin.RANDOM
    if label.rater == Label.SETTLED:
        return False
    earlier = Label.objects.filter(
        question=label.question, answer_column=label.answer_column, position=label.position
    )
    fair_sample = Consensus(label.question, read_label_arrays(earlier), answers).fair_sample
    return len(fair_sample.outdated) > 0


def _undoable_fields(label: Label) -> dict[str, Any]:
    return {
        "value": label.value,
        "note": label.note,
        "origin": label.origin,
        "author_id": label.author_id,
        "given_at": label.given_at.isoformat() if label.given_at else None,
    }


def _check(label: Label, question: Question, answers: Answers) -> None:
    dataset = question.dataset
    if not 0 <= label.position < dataset.row_count:
        raise RefusedError("There is no such row.")
    if not 0 < answers.revision <= dataset.revision:
        raise RefusedError("This data has no such revision. Reload the page and label again.")
    column = answers.labelled_as(question)
    if column and column not in dataset.columns:
        raise RefusedError(f"This data has no column called {quote(column)}.")
    if not _is_a_choice(question, label.value):
        raise RefusedError("That isn't one of this question's answers.")


def _is_a_choice(question: Question, value: float) -> bool:
    if question.kind == LabelKind.SCALE:
        return math.isfinite(value) and question.low <= value <= question.high
    return value in (choice for choice, _, _ in question.choices)
