"""What the labels say about each row, once its raters are combined."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graderstudio.analysis.raters import combine_raters
from graderstudio.datasets.labels.arrays import LabelArrays, load_label_arrays, read_label_arrays
from graderstudio.datasets.models import Dataset, Question
from graderstudio.formats.tables.labels import LabelKind

Positions = NDArray[np.int64]

FEW_LABELS = 30
"""Figures from fewer labelled rows than this shouldn't be relied on."""


@dataclass(frozen=True, eq=False)
class Consensus:
    question: Question
    given: LabelArrays
    positions: Positions
    values: NDArray[np.float64]

    def at(self, positions: Positions) -> tuple[NDArray[np.bool_], NDArray[np.float64]]:
        """Which of these rows have a label, and the labels. The rest hold a meaningless 0."""
        if not len(self.positions):
            return np.zeros(len(positions), bool), np.zeros(len(positions))
        nearest = np.minimum(np.searchsorted(self.positions, positions), len(self.positions) - 1)
        known = self.positions[nearest] == positions
        return known, np.where(known, self.values[nearest], 0)

    def of(self, position: int) -> float | None:
        known, values = self.at(np.array([position]))
        return float(values[0]) if known[0] else None

    @cached_property
    def fair_sample(self) -> "Consensus":
        """From only the labels that were imported or drawn at random."""
        fair = ~self.given.is_picked
        return self if fair.all() else _combine(self.question, self.given, fair)


def load_consensus(question: Question) -> Consensus:
    return _settled(question, load_label_arrays(question))


def label_of(question: Question, position: int) -> float | None:
    given = read_label_arrays(question.labels.filter(position=position))
    return _settled(question, given).of(position)


def _settled(question: Question, given: LabelArrays) -> Consensus:
    """A label that settles a row outranks the row's others."""
    outranked = np.isin(given.positions, given.positions[given.settles]) & ~given.settles
    return _combine(question, given, ~outranked)


def _combine(question: Question, given: LabelArrays, counted: NDArray[np.bool_]) -> Consensus:
    """A scale takes its raters' mean. Otherwise the majority wins, and a tie stays unlabelled."""
    rule: Any = "mean" if question.kind == LabelKind.SCALE else "majority"
    positions, values = combine_raters(given.positions[counted], given.values[counted], rule)
    return Consensus(question, given, positions.astype(np.int64), values.astype(np.float64))


def main_consensus(dataset: Dataset, question_id: int = 0) -> Consensus | None:
    question = main_question(dataset, question_id)
    return load_consensus(question) if question else None


def main_question(dataset: Dataset, question_id: int = 0) -> Question | None:
    """The one asked for, or that of the label column, or else the first.

    Unless it is asked for, a model's question gives way to one that people have labelled enough.
    """
    found = _foremost(dataset.questions.all(), dataset, question_id)
    if found and found.is_model_labelled and found.pk != question_id:
        own = question_for_people(dataset)
        if own and len(load_consensus(own).positions) >= min(FEW_LABELS, dataset.row_count):
            return own
    return found


def question_for_people(dataset: Dataset, question_id: int = 0) -> Question | None:
    """The question that people should label, which is never one that a model has answered."""
    own = dataset.questions.filter(is_model_labelled=False)
    return _foremost(own, dataset, question_id)


def _foremost(questions: Iterable[Question], dataset: Dataset, asked: int) -> Question | None:
    label_column = dataset.roles.get("label")
    return min(questions, key=lambda q: (q.pk != asked, q.name != label_column), default=None)
