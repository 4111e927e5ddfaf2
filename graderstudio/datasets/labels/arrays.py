"""A question's labels as arrays, read from a packed copy that is kept in step with them."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from django.db import transaction
from django.db.models import F
from numpy.typing import NDArray

from graderstudio.datasets.models import Label, Origin, PackedLabels, Question
from graderstudio.datasets.models.labels import LabelQuerySet
from graderstudio.db.arrays import pack_arrays, unpack_arrays

Mask = NDArray[np.bool_]

NO_REVISION = 0
"""Stands for an empty `Label.revision`."""

_FIELDS = ("position", "value", "rater", "origin", "answer_column", "revision")


@dataclass(frozen=True, eq=False)
class LabelArrays:
    """Some of a question's labels, one entry for each. An answer's labels come oldest first."""

    positions: NDArray[np.int64]
    values: NDArray[np.float64]
    is_picked: Mask
    revisions: NDArray[np.int32]
    raters: NDArray[np.int32]
    """Indexes into `rater_names`."""
    columns: NDArray[np.int16]
    """Indexes into `column_names`, for each label's answer column."""
    rater_names: NDArray[np.str_]
    column_names: NDArray[np.str_]

    @property
    def settles(self) -> Mask:
        return self.by(Label.SETTLED)

    def by(self, rater: str) -> Mask:
        return _is_named(self.raters, self.rater_names, rater)

    def of_column(self, answer_column: str) -> Mask:
        return _is_named(self.columns, self.column_names, answer_column)

    def only(self, kept: Mask) -> "LabelArrays":
        """Return the labels that `kept` marks. The two lists of names stay whole."""
        if kept.all():
            return self
        return replace(
            self,
            positions=self.positions[kept],
            values=self.values[kept],
            is_picked=self.is_picked[kept],
            revisions=self.revisions[kept],
            raters=self.raters[kept],
            columns=self.columns[kept],
        )

    def followed_by(self, later: "LabelArrays") -> "LabelArrays":
        rater_names, raters = _joined(
            self.rater_names, self.raters, later.rater_names, later.raters
        )
        column_names, columns = _joined(
            self.column_names, self.columns, later.column_names, later.columns
        )
        return LabelArrays(
            positions=np.append(self.positions, later.positions),
            values=np.append(self.values, later.values),
            is_picked=np.append(self.is_picked, later.is_picked),
            revisions=np.append(self.revisions, later.revisions),
            raters=raters,
            columns=columns,
            rater_names=rater_names,
            column_names=column_names,
        )


def _is_named(indexes: NDArray[Any], names: NDArray[np.str_], name: str) -> Mask:
    found = np.flatnonzero(names == name)
    if not len(found):
        return np.zeros(len(indexes), bool)
    is_named: Mask = indexes == int(found[0])
    return is_named


def _joined(
    names: NDArray[np.str_],
    indexes: NDArray[Any],
    later_names: NDArray[np.str_],
    later_indexes: NDArray[Any],
) -> tuple[NDArray[np.str_], NDArray[Any]]:
    """Join two lists of indexed names. Return the names in use, and the indexes into those."""
    in_use = np.bincount(indexes, minlength=len(names)) > 0
    all_names = np.union1d(names[in_use], later_names)
    first = np.searchsorted(all_names, names).astype(indexes.dtype)[indexes]
    second = np.searchsorted(all_names, later_names).astype(indexes.dtype)[later_indexes]
    return all_names, np.append(first, second)


def load_label_arrays(question: Question) -> LabelArrays:
    """Return all of a question's labels, and pack them if the packed copy is out of date."""
    # Read first, so that a label which is given meanwhile makes the copy stale and not wrong.
    revision = _revision(question)
    if packed := _unpack(question, revision):
        return packed
    labels = read_label_arrays(Label.objects.filter(question=question))
    _pack(question, revision, labels)
    return labels


def read_label_arrays(labels: LabelQuerySet) -> LabelArrays:
    return _as_arrays(list(labels.oldest_first().values_list(*_FIELDS)))


def label_arrays_of(labels: Sequence[Label]) -> LabelArrays:
    return _as_arrays([tuple(getattr(label, field) for field in _FIELDS) for label in labels])


def _as_arrays(rows: Sequence[tuple[Any, ...]]) -> LabelArrays:
    positions, values, raters, origins, columns, revisions = (
        [row[index] for row in rows] for index in range(len(_FIELDS))
    )
    rater_names, rater_indexes = _indexed(raters)
    column_names, column_indexes = _indexed(columns)
    picked = Origin.PICKED.value
    return LabelArrays(
        positions=np.array(positions, np.int64),
        values=np.array(values, np.float64),
        is_picked=np.array([origin == picked for origin in origins], bool),
        revisions=np.array([revision or NO_REVISION for revision in revisions], np.int32),
        raters=np.array(rater_indexes, np.int32),
        columns=np.array(column_indexes, np.int16),
        rater_names=np.array(rater_names, np.str_),
        column_names=np.array(column_names, np.str_),
    )


def _indexed(names: list[str]) -> tuple[list[str], list[int]]:
    """Return the distinct names in order, and each name's index among them."""
    index_of = {name: index for index, name in enumerate(sorted(set(names)))}
    return list(index_of), [index_of[name] for name in names]


@contextmanager
def changing_labels(question: Question, answer_column: str, position: int) -> Iterator[None]:
    """Open a transaction for a change to one answer's labels, and patch the packed copy after it.

    Changes to one question's labels take turns, since each locks the question.
    """
    with changing_many_labels(question):
        yield
        revision = _revision(question)
        if before := _unpack(question, revision - 1):
            replaced = before.of_column(answer_column) & (before.positions == position)
            own = Label.objects.filter(
                question=question, answer_column=answer_column, position=position
            )
            _pack(question, revision, before.only(~replaced).followed_by(read_label_arrays(own)))


@contextmanager
def changing_many_labels(question: Question) -> Iterator[None]:
    """Open a transaction that leaves the packed copy stale, for `load_label_arrays` to rebuild."""
    with transaction.atomic():
        Question.objects.filter(pk=question.pk).update(revision=F("revision") + 1)
        yield


def _revision(question: Question) -> int:
    return Question.objects.values_list("revision", flat=True).get(pk=question.pk)


def _unpack(question: Question, revision: int) -> LabelArrays | None:
    stored = PackedLabels.objects.filter(question=question, revision=revision).first()
    return LabelArrays(**unpack_arrays(stored.arrays)) if stored else None


def _pack(question: Question, revision: int, labels: LabelArrays) -> None:
    fresh = {"revision": revision, "arrays": pack_arrays(**vars(labels))}
    if not PackedLabels.objects.filter(question=question).update(**fresh):
        PackedLabels.objects.get_or_create(question=question, defaults=fresh)
