"""What the labels say about each answer, once its raters are combined."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from graderstudio.analysis.raters import combine_raters
from graderstudio.datasets.labels.answers import Answers, labels_about, of_same_column, which_count
from graderstudio.datasets.labels.arrays import (
    LabelArrays,
    Mask,
    label_arrays_of,
    load_label_arrays,
)
from graderstudio.datasets.models import Question
from graderstudio.formats.tables.label_columns import exported_label_columns
from graderstudio.formats.tables.labels import LabelKind

Positions = NDArray[np.int64]

FEW_LABELS = 30
"""Figures from fewer labelled rows than this shouldn't be relied on."""


@dataclass(frozen=True, eq=False)
class Consensus:
    """One value for each labelled row, from the labels that count for some answers.

    A scale takes its raters' mean. Otherwise the majority wins, and a tie stays unlabelled.
    A label that settles a row outranks the row's others.
    """

    question: Question
    stored: LabelArrays
    """All of the question's labels, whichever answers they are about."""
    answers: Answers
    _others: dict[Answers, "Consensus"] = field(default_factory=dict, init=False)

    def about(self, answers: Answers) -> "Consensus":
        """Return what the same question's labels say about other answers."""
        if answers == self.answers:
            return self
        if answers not in self._others:
            self._others[answers] = replace(self, answers=answers)
        return self._others[answers]

    @cached_property
    def labels(self) -> LabelArrays:
        """The labels that count for these answers."""
        return self.stored.only(which_count(self.question, self.stored, self.answers))

    @property
    def positions(self) -> Positions:
        """The rows that have a value, in order."""
        return self._combined[0]

    @property
    def values(self) -> NDArray[np.float64]:
        return self._combined[1]

    @cached_property
    def _combined(self) -> tuple[Positions, NDArray[np.float64]]:
        settles = self.labels.settles
        is_settled = np.isin(self.labels.positions, self.labels.positions[settles])
        votes = self.labels.only(settles | ~is_settled)
        is_scale = self.question.kind == LabelKind.SCALE
        positions, values = combine_raters(
            votes.positions, votes.values, "mean" if is_scale else "majority"
        )
        return positions.astype(np.int64), values.astype(np.float64)

    def at(self, positions: Positions) -> tuple[Mask, NDArray[np.float64]]:
        """Return whether each row has a value, and the values. A row without one holds a 0."""
        if not len(self.positions):
            return np.zeros(len(positions), bool), np.zeros(len(positions))
        nearest = np.minimum(np.searchsorted(self.positions, positions), len(self.positions) - 1)
        known = self.positions[nearest] == positions
        return known, np.where(known, self.values[nearest], 0)

    def of(self, position: int) -> float | None:
        known, values = self.at(np.array([position]))
        return float(values[0]) if known[0] else None

    @cached_property
    def outdated(self) -> Positions:
        """The rows whose answer has changed since it was labelled, and has no new label."""
        if self.labels is self.stored:
            return np.zeros(0, np.int64)
        earlier = self.stored.revisions < self.answers.revision
        earlier &= of_same_column(self.question, self.stored, self.answers)
        return np.setdiff1d(self.stored.positions[earlier], self.labels.positions)

    @cached_property
    def fair_sample(self) -> "Consensus":
        """The consensus of only the labels that were imported or drawn at random."""
        if not self.stored.is_picked.any():
            return self
        return replace(self, stored=self.stored.only(~self.stored.is_picked))

    @property
    def label_columns(self) -> set[str]:
        """The dataset's columns that hold labels: this question's, and any from an export."""
        dataset = self.question.dataset
        names = {*self.stored.rater_names, *exported_label_columns(dataset.columns)}
        names.add(dataset.roles.get("label", ""))
        return names.intersection(dataset.columns)

    def by_column(self) -> list["Consensus"]:
        """Return the consensus on each answer column that has labels, at the same revision."""
        if not len(self.stored.positions):
            return []
        if self.question.is_pair:
            return [self]
        # Labels of a whole row count for the dataset's own answers.
        usual = self.question.dataset.answer_column
        columns = {column or usual for column in self.stored.column_names.tolist()}
        in_order = sorted(columns, key=lambda column: (column != usual, column))
        return [self.about(replace(self.answers, column=column)) for column in in_order]


def load_consensus(question: Question, answers: Answers | None = None) -> Consensus:
    """Return what the labels say, by default about the dataset's own answers as they stand."""
    answers = answers or Answers.latest(question.dataset)
    return Consensus(question, load_label_arrays(question), answers)


def label_of(question: Question, answers: Answers, position: int) -> float | None:
    """Return the consensus on one row's answer, without loading other rows' labels."""
    labels = label_arrays_of(labels_about(question, answers, [position]))
    return Consensus(question, labels, answers).of(position)
