"""How often each candidate of a ranking grader wins."""

from dataclasses import dataclass

import numpy as np

from graderstudio.analysis.figures import Figure
from graderstudio.analysis.rates import wilson
from graderstudio.engine.kinds.judges import rankings
from graderstudio.runs.scores import ScoreColumn


@dataclass(frozen=True)
class WinShare:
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
    """None unless the column's grader ranks."""
    entry = column.entry
    if not entry.ranks:
        return None
    counts = np.bincount(column.outcomes[column.graded], minlength=256).tolist()
    graded, both_orders = sum(counts), entry.definition.get("both_orders")
    outcomes = [*range(1, len(entry.definition["candidates"]) + 1), rankings.TIE]
    shares = [
        WinShare(
            outcome,
            rankings.spell_outcome(outcome),
            counts[outcome],
            wilson(counts[outcome], graded),
        )
        for outcome in (*outcomes, *([rankings.FLIP] if both_orders else []))
    ]
    return Wins(shares, wilson(graded - counts[rankings.FLIP], graded) if both_orders else None)
