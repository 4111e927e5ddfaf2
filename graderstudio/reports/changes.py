"""Is one column of results better than another on the same rows?"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from graderstudio.analysis.paired import Change, bootstrap_change, mcnemar, rows_needed
from graderstudio.common.wording import count, listing, quote
from graderstudio.datasets.labels.consensus import Consensus
from graderstudio.reports.matching import Match, match
from graderstudio.runs.scores import Mask, ResultState, ScoreColumn

_HEADLINES = {
    "better": "{after} is better than {before}.",
    "worse": "{after} is worse than {before}.",
    "unclear": "{after} may or may not be better than {before}: too few rows to tell.",
    "same": "{after} does just as well as {before} on every labelled row that both graded.",
}
_UNLABELLED = {
    "better": "{after} passes more rows than {before}.",
    "worse": "{after} passes fewer rows than {before}.",
    "unclear": "{after} may or may not pass more than {before}: too few rows to tell.",
    "same": "{after} and {before} pass the same rows.",
}


@dataclass(frozen=True, eq=False)
class Difference:
    change: Change
    has_labels: bool
    """Without labels, "up" only means that a row now passes."""
    up: Mask
    down: Mask
    before: str
    after: str
    gaps: tuple[int, int]
    """For each of the two, the errors on rows that the other graded."""

    @property
    def headline(self) -> str:
        if not self.change.n:
            return f"{self.before} and {self.after} have no graded row in common."
        sentences = _HEADLINES if self.has_labels else _UNLABELLED
        return sentences[self.change.verdict].format(before=self.before, after=self.after)

    @property
    def evidence(self) -> str:
        return " ".join(filter(None, [self._luck, self._left_out]))

    @property
    def _left_out(self) -> str:
        """Otherwise a grader could look as good, or better, by failing to grade the hard rows."""
        gaps = zip(self.gaps, (self.before, self.after), strict=True)
        parts = [f"{count(rows, 'row')} that {name} couldn't grade" for rows, name in gaps if rows]
        return f"This leaves out {listing(parts)}." if parts else ""

    @property
    def _luck(self) -> str:
        change = self.change
        if change.p_value is None:
            return ""
        luck = f"Luck alone gives so large a difference {_how_often(change.p_value)}."
        if change.verdict != "unclear":
            return luck
        needed = rows_needed(change)
        rows = count(needed or 0, "labelled row" if self.has_labels else "row")
        advice = f" If the pattern held, about {rows} would settle it." if needed else ""
        return luck + advice


def _how_often(p_value: float) -> str:
    if p_value < 0.001:
        odds = "less than once in 1,000 tries"
    elif p_value > 0.5:
        odds = "more often than not"
    else:
        odds = f"about once in {float(f'{1 / p_value:.2g}'):,.0f} tries"
    return f"{odds} (p = {p_value:.2g})"


def compare_columns(
    before: ScoreColumn,
    after: ScoreColumn,
    consensus: Consensus | None,
    names: tuple[str, str] | None = None,
) -> Difference:
    """By McNemar's exact test for verdicts, and a paired bootstrap for scores."""
    names = names or (_in_a_sentence(before.entry.title), _in_a_sentence(after.entry.title))
    gaps = _errors(before, after.graded), _errors(after, before.graded)
    if consensus:
        old, new = match(before, consensus), match(after, consensus)
        if (rows := old.counted & new.counted).any():
            was, now = _merit(old), _merit(new)
            change = (
                mcnemar(old.right[rows], new.right[rows])
                if old.is_pass_fail
                else bootstrap_change(was[rows], now[rows])
            )
            return Difference(change, True, rows & (now > was), rows & (now < was), *names, gaps)
    change = mcnemar(before.passed[rows := before.graded & after.graded], after.passed[rows])
    return Difference(
        change, False, before.failed & after.passed, before.passed & after.failed, *names, gaps
    )


def _errors(column: ScoreColumn, rows: Mask) -> int:
    return int(np.count_nonzero(column.where(ResultState.ERROR) & rows))


def _in_a_sentence(title: str) -> str:
    return quote(title) if " " in title else title


def _merit(matched: Match) -> NDArray[np.float64]:
    """How well each row matches its label: higher is better."""
    return matched.right.astype(np.float64) if matched.is_pass_fail else -matched.distance
