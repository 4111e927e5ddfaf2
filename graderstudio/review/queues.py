"""Which rows to offer a reviewer, and in what order."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from graderstudio.datasets.labels.consensus import Consensus
from graderstudio.datasets.labels.raters import disputed_rows
from graderstudio.datasets.models import Origin
from graderstudio.datasets.sampling import shuffled
from graderstudio.reports.matching import match
from graderstudio.runs.scores import Positions, ScoreColumn

NEAR = 0.15
"""How close to the pass mark counts as near it, as a share of the range."""


@dataclass(frozen=True)
class QueueContext:
    consensus: Consensus
    rater: str
    column: ScoreColumn | None

    @property
    def results(self) -> ScoreColumn:
        if self.column is None:
            raise LookupError("This queue needs a grader's results.")
        return self.column

    def mixed(self, positions: Positions) -> Positions:
        return shuffled(self.consensus.question.dataset, positions)

    @property
    def labelled(self) -> Positions:
        return self.consensus.given.positions

    @property
    def done_by_me(self) -> Positions:
        given = self.consensus.given
        return given.positions[given.by(self.rater) | given.settles]


@dataclass(frozen=True)
class Queue:
    title: str
    purpose: str
    rows: Callable[[QueueContext], tuple[Positions, Positions]]
    """The rows in order, and those that need no more labels."""
    needs_results: bool = True
    origin: str = Origin.PICKED


def _random(context: QueueContext) -> tuple[Positions, Positions]:
    """A row that was only hand-picked comes up again: skipping it would bias the sample."""
    given, everything = (
        context.consensus.given,
        np.arange(context.consensus.question.dataset.row_count),
    )
    return context.mixed(everything), given.positions[~given.is_picked]


def _failures(context: QueueContext) -> tuple[Positions, Positions]:
    return context.results.positions[context.results.failed], context.labelled


def _disagreements(context: QueueContext) -> tuple[Positions, Positions]:
    matched, given = match(context.results, context.consensus), context.consensus.given
    return context.results.positions[matched.wrong], given.positions[given.settles]


def _near_the_mark(context: QueueContext) -> tuple[Positions, Positions]:
    column = context.results
    distance = np.abs(column.normalised - column.entry.normalise(column.entry.pass_mark))
    near = np.flatnonzero(column.graded & (distance <= NEAR) & (not column.entry.is_yes_or_no))
    return column.positions[near[np.argsort(distance[near], kind="stable")]], context.labelled


def _second_opinion(context: QueueContext) -> tuple[Positions, Positions]:
    return context.mixed(np.unique(context.labelled)), context.done_by_me


def _disputed(context: QueueContext) -> tuple[Positions, Positions]:
    return disputed_rows(context.consensus.given), context.done_by_me


QUEUES = {
    "random": Queue(
        "A random sample",
        "Start here. Only these labels can say what the true pass rate is.",
        _random,
        needs_results=False,
        origin=Origin.RANDOM,
    ),
    "failures": Queue(
        "Failures", "Rows that the grader failed and nobody has labelled.", _failures
    ),
    "disagreements": Queue(
        "Disagreements",
        "Rows where the grader and the label differ. Either may be wrong.",
        _disagreements,
    ),
    "near": Queue(
        "Near the pass mark", "Close calls, which show where the mark belongs.", _near_the_mark
    ),
    "second": Queue(
        "A second opinion",
        "Rows that others have labelled. They show how well your team agrees.",
        _second_opinion,
        needs_results=False,
    ),
    "disputed": Queue(
        "Disputed",
        "Rows on which raters differ. Your label adds a vote.",
        _disputed,
        needs_results=False,
    ),
}


def waiting(queue: Queue, context: QueueContext, after: int | None = None) -> Positions:
    """The rows still to label, in order; with `after`, only those that follow that row."""
    order, done = queue.rows(context)
    if after is not None and after in order:
        order = order[np.flatnonzero(order == after)[0] + 1 :]
    return order[~np.isin(order, done)]
