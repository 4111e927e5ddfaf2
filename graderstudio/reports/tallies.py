"""The headline figures of one grader in a run."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from graderstudio.analysis.figures import Figure
from graderstudio.analysis.rates import wilson
from graderstudio.common.wording import percent
from graderstudio.runs.models import Entry, Run
from graderstudio.runs.scores import ResultState, ScoreColumn, load_columns

MAX_DECIMALS = 4


@dataclass(frozen=True)
class Tally:
    """How many of an entry's rows ended in each way, and its mean score."""

    entry: Entry
    passed: int
    failed: int
    errors: int
    waiting: int
    mean: float | None

    @property
    def graded(self) -> int:
        return self.passed + self.failed

    @property
    def not_graded(self) -> int:
        return self.errors + self.waiting

    @property
    def rate(self) -> Figure:
        """The pass rate of the graded rows. An error is neither a pass nor a fail."""
        return wilson(self.passed, self.graded)

    @property
    def meets_requirement(self) -> bool | None:
        """Whether the required pass rate is met. None if none is required, or no row was graded."""
        required = self.entry.required_pass_rate
        if required is None or self._reached is None:
            return None
        return self._reached >= required

    @property
    def _reached(self) -> float | None:
        """The figure that is held against the required rate."""
        return self.rate.low if self.entry.run.uses_lower_bound else self.rate.value

    def percent(self, share: float | None) -> str:
        """Write a share as a percentage, with enough decimals to tell a miss from the requirement.

        Otherwise a run could fail with "80%, and 80% is required".
        """
        if self.meets_requirement is not False:
            return percent(share or 0)
        required = self.entry.required_pass_rate or 0
        reached = self._reached or 0
        decimals = 0
        while decimals < MAX_DECIMALS and percent(reached, decimals) == percent(required, decimals):
            decimals += 1
        return percent(share or 0, decimals)

    @property
    def sentence(self) -> str:
        text = "No row graded"
        if self.graded:
            text = f"{self.percent(self.rate.value)} of {self.graded:,} graded"
        if self.not_graded:
            text += f", {self.not_graded:,} not graded"
        return text


def tally(column: ScoreColumn) -> Tally:
    counts = np.bincount(column.states, minlength=len(ResultState)).tolist()
    scores = column.scores[column.graded]
    return Tally(
        entry=column.entry,
        passed=counts[ResultState.PASS],
        failed=counts[ResultState.FAIL],
        errors=counts[ResultState.ERROR],
        waiting=counts[ResultState.WAITING],
        mean=float(scores.mean()) if len(scores) else None,
    )


def with_tallies(runs: Iterable[Run]) -> list[tuple[Run, list[Tally]]]:
    return [(run, [tally(column) for column in load_columns(run)]) for run in runs]


class Progress(NamedTuple):
    done: int
    total: int


def progress(tallies: Sequence[Tally]) -> Progress:
    done = sum(each.graded + each.errors for each in tallies)
    return Progress(done, done + sum(each.waiting for each in tallies))
