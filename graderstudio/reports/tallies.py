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


@dataclass(frozen=True)
class Tally:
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
        """Over graded rows only: an error is neither a pass nor a fail."""
        return wilson(self.passed, self.graded)

    @property
    def meets_requirement(self) -> bool | None:
        """None where no pass rate is required, or no row was graded."""
        required, reached = self.entry.required_pass_rate, self._reached
        return None if required is None or reached is None else reached >= required

    @property
    def _reached(self) -> float | None:
        return self.rate.low if self.entry.run.uses_lower_bound else self.rate.value

    def percent(self, share: float | None) -> str:
        """With the decimals that it takes for a missed rate not to read as the required one."""
        if self.meets_requirement is not False:
            return percent(share or 0)
        required, reached = self.entry.required_pass_rate or 0, self._reached or 0
        apart = (n for n in range(4) if percent(reached, n) != percent(required, n))
        return percent(share or 0, next(apart, 4))

    @property
    def sentence(self) -> str:
        passing = self.percent(self.rate.value)
        graded = f"{passing} of {self.graded:,} graded" if self.graded else "No row graded"
        return f"{graded}, {self.not_graded:,} not graded" if self.not_graded else graded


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
