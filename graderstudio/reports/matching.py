"""A grader's results set beside the labels of the same rows."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from graderstudio.analysis.agreement import Agreement, agreement, confusion, pair_accuracy
from graderstudio.analysis.correlation import pearson, spearman
from graderstudio.analysis.figures import Figure
from graderstudio.datasets.labels.consensus import Consensus
from graderstudio.formats.tables.labels import LabelKind
from graderstudio.reports.relevance import rewritten_rows, why_unchecked
from graderstudio.runs.scores import Mask, ScoreColumn


@dataclass(frozen=True, eq=False)
class Match:
    column: ScoreColumn
    consensus: Consensus
    counted: Mask
    """The rows that are both graded and labelled."""
    labels: NDArray[np.float64]

    @property
    def n(self) -> int:
        return int(self.counted.sum())

    @property
    def is_pass_fail(self) -> bool:
        return self.consensus.question.kind == LabelKind.PASS_FAIL

    @property
    def is_pair(self) -> bool:
        return self.consensus.question.kind == LabelKind.PAIR

    @property
    def label_passed(self) -> Mask:
        passed: Mask = self.labels == 1
        return passed

    @cached_property
    def right(self) -> Mask:
        if self.is_pair:
            same: Mask = self.column.scores == self.labels
        else:
            same = self.column.passed == self.label_passed
        return self.counted & same

    @property
    def wrong(self) -> Mask:
        """Nothing, on a scale."""
        return self.counted & ~self.right & (self.is_pass_fail or self.is_pair)

    @property
    def distance(self) -> NDArray[np.float64]:
        """How far each score lies from its label, with both scaled to run from 0 to 1."""
        question = self.consensus.question
        labels = (self.labels - question.low) / (question.high - question.low)
        return np.round(np.abs(self.column.normalised - labels), 9).astype(np.float64)

    @cached_property
    def agreement(self) -> Agreement | None:
        if not self.is_pass_fail:
            return None
        return agreement(
            confusion(self.column.passed[self.counted], self.label_passed[self.counted])
        )

    @cached_property
    def accuracy(self) -> Figure | None:
        """None for a scale, whose labels are neither right nor wrong to match."""
        if self.is_pair:
            return pair_accuracy(self.column.scores[self.counted], self.labels[self.counted])
        return self.agreement.accuracy if self.agreement else None

    @property
    def headline_figure(self) -> Figure:
        """The one figure to rank by: accuracy or, for a scale, the rank correlation."""
        return self.accuracy or self.spearman

    def within(self, rows: Mask) -> "Match":
        return replace(self, counted=self.counted & rows)

    @cached_property
    def spearman(self) -> Figure:
        return spearman(self.column.scores[self.counted], self.labels[self.counted])

    @cached_property
    def pearson(self) -> Figure:
        return pearson(self.column.scores[self.counted], self.labels[self.counted])


def match(column: ScoreColumn, consensus: Consensus) -> Match:
    known, labels = consensus.at(column.positions)
    known &= not why_unchecked(column.entry, consensus.question)
    known &= ~np.isin(column.positions, rewritten_rows(column.entry))
    return Match(column, consensus, known & column.graded, labels)
