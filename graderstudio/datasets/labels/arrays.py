"""A question's labels as arrays, read from a packed copy that is kept in step with them."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from django.db import transaction
from django.db.models import F, QuerySet
from numpy.typing import NDArray

from graderstudio.datasets.models import Label, Origin, PackedLabels, Question
from graderstudio.db.arrays import pack_arrays, unpack_arrays


@dataclass(frozen=True, eq=False)
class LabelArrays:
    """Every label of a question, one entry for each."""

    positions: NDArray[np.int64]
    values: NDArray[np.float64]
    raters: NDArray[np.int64]
    """Indexes into `names`."""
    names: NDArray[np.str_]
    is_picked: NDArray[np.bool_]

    @property
    def settles(self) -> NDArray[np.bool_]:
        return self.by(Label.SETTLED)

    def by(self, rater: str) -> NDArray[np.bool_]:
        return np.isin(self.raters, np.flatnonzero(self.names == rater))

    def with_row(self, position: int, row: "LabelArrays") -> "LabelArrays":
        """With `row` in place of the labels at this position."""
        kept = self.positions != position
        names = np.union1d(self.names[np.unique(self.raters[kept])], row.names)
        raters = np.searchsorted(names, self.names)[self.raters[kept]]
        return LabelArrays(
            positions=np.append(self.positions[kept], row.positions),
            values=np.append(self.values[kept], row.values),
            raters=np.append(raters, np.searchsorted(names, row.names)[row.raters]),
            names=names,
            is_picked=np.append(self.is_picked[kept], row.is_picked),
        )


def load_label_arrays(question: Question) -> LabelArrays:
    """The revision is read first, so a label given meanwhile makes this copy stale, not wrong."""
    revision = _revision(question)
    if packed := _unpack(question, revision):
        return packed
    given = read_label_arrays(question.labels.all())
    _pack(question, revision, given)
    return given


def read_label_arrays(labels: QuerySet[Label]) -> LabelArrays:
    rows = list(labels.values_list("position", "value", "rater", "origin"))
    names = {name: index for index, name in enumerate(sorted({row[2] for row in rows}))}
    return LabelArrays(
        positions=np.array([row[0] for row in rows], np.int64),
        values=np.array([row[1] for row in rows], np.float64),
        raters=np.array([names[row[2]] for row in rows], np.int64),
        names=np.array(list(names), np.str_),
        is_picked=np.array([row[3] == Origin.PICKED.value for row in rows], bool),
    )


@contextmanager
def changing_labels(question: Question, position: int) -> Iterator[None]:
    """A transaction for a change to one row's labels. Such changes take turns."""
    with changing_many_labels(question):
        yield
        revision = _revision(question)
        if before := _unpack(question, revision - 1):
            row = read_label_arrays(question.labels.filter(position=position))
            _pack(question, revision, before.with_row(position, row))


@contextmanager
def changing_many_labels(question: Question) -> Iterator[None]:
    """A transaction that leaves the packed copy stale, for `load_label_arrays` to rebuild."""
    with transaction.atomic():
        Question.objects.filter(pk=question.pk).update(revision=F("revision") + 1)
        yield


def _revision(question: Question) -> int:
    return Question.objects.values_list("revision", flat=True).get(pk=question.pk)


def _unpack(question: Question, revision: int) -> LabelArrays | None:
    stored = PackedLabels.objects.filter(question=question, revision=revision).first()
    return LabelArrays(**unpack_arrays(stored.arrays)) if stored else None


def _pack(question: Question, revision: int, given: LabelArrays) -> None:
    fresh = {"revision": revision, "arrays": pack_arrays(**vars(given))}
    if not PackedLabels.objects.filter(question=question).update(**fresh):
        PackedLabels.objects.get_or_create(question=question, defaults=fresh)
