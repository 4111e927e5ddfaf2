"""A grader's results set beside the labels of the same rows."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from graderstudio.analysis.agreement import Agreement, agreement, confusion, pair_accuracy
from graderstudio.analysis.correlation import pearson, spearman
from graderstudio.analysis.figures import Figure
from graderstudio.datasets.labels.answers import changed_since
from graderstudio.datasets.labels.consensus import Consensus
from graderstudio.datasets.models import Question
from graderstudio.formats.tables.labels import LabelKind
from graderstudio.reports.questions import why_unchecked
from graderstudio.runs.scores import Mask, ScoreColumn


@dataclass(frozen=True, eq=False)
class Match:
    """A column of results and the labels of the answers that it graded, row for row."""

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
        return self.consensus.question.is_pair

    @property
    def label_passed(self) -> Mask:
        passed: Mask = self.labels == 1
        return passed

    @cached_property
    def right(self) -> Mask:
        """The rows where the verdict, or a pair's winner, is the label."""
        if self.is_pair:
            same: Mask = self.column.scores == self.labels
        else:
            same = self.column.passed == self.label_passed
        return self.counted & same

    @property
    def wrong(self) -> Mask:
        """The rows where the verdict differs from the label. A scale has no verdicts, so none."""
        if not (self.is_pass_fail or self.is_pair):
            return np.zeros_like(self.counted)
        return self.counted & ~self.right

    @property
    def distance(self) -> NDArray[np.float64]:
        """How far each score lies from its label, with both scaled to run from 0 to 1."""
        question = self.consensus.question
        labels = (self.labels - question.low) / (question.high - question.low)
        return np.round(np.abs(self.column.normalised - labels), 9).astype(np.float64)

    @cached_property
    def agreement(self) -> Agreement | None:
        """The figures of the confusion table, which only labels of pass or fail have."""
        if not self.is_pass_fail:
            return None
        table = confusion(self.column.passed[self.counted], self.label_passed[self.counted])
        return agreement(table)

    @cached_property
    def accuracy(self) -> Figure | None:
        """The share of verdicts that match their label. A scale has no verdicts, so None."""
        if self.is_pair:
            return pair_accuracy(self.column.scores[self.counted], self.labels[self.counted])
        return self.agreement.accuracy if self.agreement else None

    @property
    def headline_figure(self) -> Figure:
        """The one figure to rank by: accuracy or, for a scale, the rank correlation."""
        return self.accuracy or self.spearman

    def within(self, rows: Mask) -> "Match":
        """Return the same match with only these rows counted."""
        return replace(self, counted=self.counted & rows)

    @cached_property
    def spearman(self) -> Figure:
        return spearman(self.column.scores[self.counted], self.labels[self.counted])

    @cached_property
    def pearson(self) -> Figure:
        return pearson(self.column.scores[self.counted], self.labels[self.counted])


def match(column: ScoreColumn, consensus: Consensus) -> Match:
    """Set results beside those of a question's labels that are about the answers they graded."""
    consensus = consensus.about(column.entry.answers)
    is_labelled, labels = consensus.at(column.positions)
    if why_unchecked(column.entry, consensus.question):
        is_labelled = np.zeros_like(is_labelled)
    return Match(column, consensus, is_labelled & column.graded, labels)


def same_answers(first: ScoreColumn, second: ScoreColumn, question: Question) -> Mask:
    """Return whether two columns over the same rows graded the very same answer in each."""
    ours = first.entry.answers
    theirs = second.entry.answers
    if ours.labelled_as(question) != theirs.labelled_as(question):
        return np.zeros(len(first.positions), bool)
    return ~changed_since(question, ours, first.positions, theirs.revision)
