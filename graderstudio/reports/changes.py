"""Is one column of results better than another on the same rows?"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from graderstudio.analysis.paired import Change, bootstrap_change, mcnemar, rows_needed
from graderstudio.common.wording import count, listing, quote
from graderstudio.datasets.labels.consensus import Consensus
from graderstudio.reports.matching import Match, match, same_answers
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
    """How one column of results differs from another, and the sentences that say so."""

    change: Change
    has_labels: bool
    up: Mask
    """The rows that came closer to their label or, without labels, that now pass."""
    down: Mask
    before: str
    after: str
    errors: tuple[int, int]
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
        """Says which rows were left out, or a grader could look better by skipping hard ones."""
        parts = [
            f"{count(rows, 'row')} that {name} couldn't grade"
            for rows, name in zip(self.errors, (self.before, self.after), strict=True)
            if rows
        ]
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
        if not needed:
            return luck
        rows = count(needed, "labelled row" if self.has_labels else "row")
        return f"{luck} If the pattern held, about {rows} would settle it."


def _how_often(p_value: float) -> str:
    if p_value < 0.001:
        odds = "less than once in 1,000 tries"
    elif p_value > 0.5:
        odds = "more often than not"
    else:
        tries = float(f"{1 / p_value:.2g}")  # Two significant figures.
        odds = f"about once in {tries:,.0f} tries"
    return f"{odds} (p = {p_value:.2g})"


def compare_columns(
    before: ScoreColumn,
    after: ScoreColumn,
    consensus: Consensus | None,
    names: tuple[str, str] | None = None,
) -> Difference:
    """Compare two columns by how well each agrees with the labels, or else by pass rate.

    Verdicts get McNemar's exact test, and scores a paired bootstrap.
    """
    names = names or (_in_a_sentence(before.entry.title), _in_a_sentence(after.entry.title))
    errors = _errors(before, after.graded), _errors(after, before.graded)
    if consensus:
        old = match(before, consensus)
        new = match(after, consensus)
        # Agreement on two different answers says nothing of which grader is better.
        labelled = old.counted & new.counted & same_answers(before, after, consensus.question)
        if labelled.any():
            was = _closeness(old)
            now = _closeness(new)
            if old.is_pass_fail:
                change = mcnemar(old.right[labelled], new.right[labelled])
            else:
                change = bootstrap_change(was[labelled], now[labelled])
            fixed = labelled & (now > was)
            broken = labelled & (now < was)
            return Difference(change, True, fixed, broken, *names, errors)
    graded_by_both = before.graded & after.graded
    change = mcnemar(before.passed[graded_by_both], after.passed[graded_by_both])
    now_passing = before.failed & after.passed
    now_failing = before.passed & after.failed
    return Difference(change, False, now_passing, now_failing, *names, errors)


def _errors(column: ScoreColumn, rows: Mask) -> int:
    return int(np.count_nonzero(column.where(ResultState.ERROR) & rows))


def _in_a_sentence(title: str) -> str:
    return quote(title) if " " in title else title


def _closeness(matched: Match) -> NDArray[np.float64]:
    """Return how well each row matches its label. Higher is better."""
    return matched.right.astype(np.float64) if matched.is_pass_fail else -matched.distance
