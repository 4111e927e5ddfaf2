"""Which rows to offer a reviewer, and in what order."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from graderstudio.datasets.labels.answers import changed_since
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
    """What a queue chooses its rows from."""

    consensus: Consensus
    """About the answers as they stand, which are what a reviewer is shown."""
    rater: str
    column: ScoreColumn | None

    @property
    def results(self) -> ScoreColumn:
        if self.column is None:
            raise LookupError("This queue needs a grader's results.")
        return self.column

    def shuffled(self, positions: Positions) -> Positions:
        return shuffled(self.consensus.question.dataset, positions)

    def still_as_graded(self, positions: Positions) -> Positions:
        """Leave out the rows that were edited after the run, since their verdicts are stale."""
        question = self.consensus.question
        graded = self.results.entry.answers
        changed = changed_since(question, graded, positions, self.consensus.answers.revision)
        return positions[~changed]

    @property
    def labelled(self) -> Positions:
        return self.consensus.labels.positions

    @property
    def done_by_me(self) -> Positions:
        labels = self.consensus.labels
        return labels.positions[labels.by(self.rater) | labels.settles]


class QueueRows(NamedTuple):
    in_order: Positions
    done: Positions
    """The rows that need no more labels."""


@dataclass(frozen=True)
class Queue:
    title: str
    purpose: str
    rows: Callable[[QueueContext], QueueRows]
    needs_results: bool = True
    origin: str = Origin.PICKED
    is_shown_when_empty: bool = True


def _changed(context: QueueContext) -> QueueRows:
    return QueueRows(context.consensus.outdated, context.labelled)


def _random(context: QueueContext) -> QueueRows:
    """Offer every row. One that was only hand-picked comes up again, or the sample is biased."""
    labels = context.consensus.labels
    every_row = np.arange(context.consensus.question.dataset.row_count)
    return QueueRows(context.shuffled(every_row), labels.positions[~labels.is_picked])


def _failures(context: QueueContext) -> QueueRows:
    failed = context.results.positions[context.results.failed]
    return QueueRows(failed, context.labelled)


def _disagreements(context: QueueContext) -> QueueRows:
    labels = context.consensus.labels
    wrong = context.results.positions[match(context.results, context.consensus).wrong]
    return QueueRows(wrong, labels.positions[labels.settles])


def _near_the_mark(context: QueueContext) -> QueueRows:
    column = context.results
    if column.entry.is_yes_or_no:
        return QueueRows(column.positions[:0], context.labelled)
    distance = np.abs(column.normalised - column.entry.normalise(column.entry.pass_mark))
    near = np.flatnonzero(column.graded & (distance <= NEAR))
    nearest_first = near[np.argsort(distance[near], kind="stable")]
    return QueueRows(column.positions[nearest_first], context.labelled)


def _second_opinion(context: QueueContext) -> QueueRows:
    return QueueRows(context.shuffled(np.unique(context.labelled)), context.done_by_me)


def _disputed(context: QueueContext) -> QueueRows:
    return QueueRows(disputed_rows(context.consensus.labels), context.done_by_me)


QUEUES = {
    "changed": Queue(
        "Changed answers",
        "These were edited after they were labelled, so their labels no longer count.",
        _changed,
        needs_results=False,
        is_shown_when_empty=False,
    ),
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
    """Return the rows still to label, in order. With `after`, only those that follow that row."""
    order, done = queue.rows(context)
    if queue.needs_results:
        order = context.still_as_graded(order)
    if after is not None and after in order:
        order = order[np.flatnonzero(order == after)[0] + 1 :]
    return order[~np.isin(order, done)]
