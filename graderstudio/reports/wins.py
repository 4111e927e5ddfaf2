"""How often each candidate of a ranking grader wins."""

from dataclasses import dataclass

import numpy as np

from graderstudio.analysis.figures import Figure
from graderstudio.analysis.rates import wilson
from graderstudio.engine.kinds.judges import rankings
from graderstudio.runs.scores import ScoreColumn


@dataclass(frozen=True)
class WinShare:
    """How often one outcome came up: a candidate's win, a tie, or a flip with the order."""

    outcome: int
    words: str
    rows: int
    rate: Figure


@dataclass(frozen=True)
class Wins:
    shares: list[WinShare]
    order_consistency: Figure | None
    """How often the verdict was the same in both orders; None if only one was asked."""


def wins_of(column: ScoreColumn) -> Wins | None:
    """Return how often each outcome came up, or None if the column's grader doesn't rank."""
    entry = column.entry
    if not entry.ranks:
        return None
    counts = np.bincount(column.outcomes[column.graded], minlength=256).tolist()
    graded = sum(counts)
    candidates = range(1, len(entry.definition["candidates"]) + 1)
    outcomes = [*candidates, rankings.TIE]
    order_consistency = None
    if entry.definition.get("both_orders"):
        outcomes.append(rankings.FLIP)
        order_consistency = wilson(graded - counts[rankings.FLIP], graded)
    shares = []
    for outcome in outcomes:
        rows = counts[outcome]
        words = rankings.spell_outcome(outcome)
        shares.append(WinShare(outcome, words, rows, wilson(rows, graded)))
    return Wins(shares, order_consistency)
