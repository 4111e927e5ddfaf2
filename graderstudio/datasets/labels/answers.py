"""Decides which labels are about which answers.

A label counts for an answer if it is for the same row and the same answer column, and nothing
that its rater judged has changed.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import compress

import numpy as np
from django.db.models import Q, QuerySet
from numpy.typing import NDArray

from graderstudio.datasets.labels.arrays import NO_REVISION, LabelArrays, Mask, label_arrays_of
from graderstudio.datasets.models import ColumnChange, Dataset, Label, Question, Revision
from graderstudio.datasets.revisions import changes_of, rows_that_differ
from graderstudio.formats.tables.label_columns import exported_label_columns

_READ_WITH_THE_ANSWER = ("input", "context")
_NEVER_JUDGED = ("label", "reference", "id", "group")


@dataclass(frozen=True)
class Answers:
    """A dataset's answers in one column, as they stood at one revision."""

    column: str
    """Blank where no column is marked as the answer, and the row is judged as a whole."""
    revision: int
    candidates: tuple[str, ...] = ()
    """The columns that a ranking compared. They stand in for a pair that names none itself."""

    @classmethod
    def latest(cls, dataset: Dataset, column: str | None = None) -> "Answers":
        """Return the answers as they stand, by default in the dataset's own answer column."""
        return cls(dataset.answer_column if column is None else column, dataset.revision)

    def labelled_as(self, question: Question) -> str:
        """Return the `Label.answer_column` of a new label of these answers."""
        return "" if question.is_pair else self.column


def which_count(question: Question, labels: LabelArrays, answers: Answers) -> Mask:
    """Return whether each label counts for these answers. Every figure rests on this."""
    counts = of_same_column(question, labels, answers) & (labels.revisions != NO_REVISION)
    seen_then = labels.revisions == answers.revision
    to_check = counts & ~seen_then
    if to_check.any():
        counts[to_check] = ~rows_that_differ(
            judged_changes(question, answers),
            labels.positions[to_check],
            labels.revisions[to_check].astype(np.int64),
            answers.revision,
        )
    return _newest_of_each_rater(labels, counts)


def of_same_column(question: Question, labels: LabelArrays, answers: Answers) -> Mask:
    """Return whether each label is about these answers' column. One of a whole row always is."""
    return labels.of_column(answers.labelled_as(question)) | labels.of_column("")


def labels_about(question: Question, answers: Answers, positions: Iterable[int]) -> list[Label]:
    """Return the labels that count for these answers in some rows, oldest first."""
    stored = Label.objects.filter(
        question=question,
        answer_column__in={answers.labelled_as(question), ""},
        position__in=list(positions),
    )
    labels = list(stored.oldest_first().select_related("author"))
    counts = which_count(question, label_arrays_of(labels), answers)
    return list(compress(labels, counts))


def changed_since(
    question: Question, answers: Answers, positions: NDArray[np.int64], revision: int
) -> Mask:
    """Return whether what a rater would judge in each row is different at another revision."""
    if revision == answers.revision:
        return np.zeros(len(positions), bool)
    changes = judged_changes(question, answers)
    return rows_that_differ(changes, positions, answers.revision, revision)


def judged_changes(question: Question, answers: Answers) -> QuerySet[ColumnChange]:
    """Return the changes to what a rater judges."""
    answer_columns, read_with_them = judged_columns(question, answers)
    # Release 0.1.0 kept a label through an edit of anything but the answer. Its edits have no
    # time, and leaving them out keeps its figures as they were.
    edited = Q(revision__kind=Revision.Kind.EDIT, revision__created_at__isnull=False)
    return changes_of(question.dataset).filter(
        Q(column__in=answer_columns) | (edited & Q(column__in=read_with_them))
    )


def judged_columns(question: Question, answers: Answers) -> tuple[list[str], list[str]]:
    """Return the columns that a rater judges: the answers, and what is read with them.

    Where no column is the answer, the whole row is read, apart from its columns of labels.
    """
    dataset = question.dataset
    if question.is_pair:
        answer_columns = list(question.candidates or answers.candidates)
    else:
        answer_columns = [answers.column] if answers.column else []
    if answer_columns:
        return answer_columns, _columns_of(dataset, _READ_WITH_THE_ANSWER)
    imported = Label.objects.from_columns().filter(question__dataset=dataset)
    not_judged = {
        *_columns_of(dataset, _NEVER_JUDGED),
        *exported_label_columns(dataset.columns),
        *imported.values_list("rater", flat=True).distinct(),
    }
    return [], [column for column in dataset.columns if column not in not_judged]


def all_judged_columns(question: Question, answers: Answers) -> list[str]:
    """Return `judged_columns` as one list, with the answers first and each column once."""
    answer_columns, read_with_them = judged_columns(question, answers)
    return list(dict.fromkeys([*answer_columns, *read_with_them]))


def _columns_of(dataset: Dataset, roles: Iterable[str]) -> list[str]:
    return [dataset.roles[role] for role in roles if role in dataset.roles]


def _newest_of_each_rater(labels: LabelArrays, counts: Mask) -> Mask:
    """Keep one label for each rater and row. An edit that was put back can leave two."""
    indexes = np.flatnonzero(counts)
    if not len(indexes) or not (np.ptp(labels.revisions) or np.ptp(labels.columns)):
        return counts
    newest_first = indexes[::-1]
    keys = labels.positions[newest_first] * len(labels.rater_names) + labels.raters[newest_first]
    _, first_of_each = np.unique(keys, return_index=True)
    kept = np.zeros_like(counts)
    kept[newest_first[first_of_each]] = True
    return kept
