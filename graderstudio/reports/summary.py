"""A run as the JSON object that `graderstudio run --json` prints."""

from collections.abc import Sequence
from typing import Any

from graderstudio.datasets.labels.consensus import Consensus
from graderstudio.reports.matching import Match, match
from graderstudio.reports.tallies import tally
from graderstudio.reports.wins import wins_of
from graderstudio.runs.models import Run
from graderstudio.runs.scores import ScoreColumn

_PASS_FAIL_FIGURES = (
    "accuracy",
    "kappa",
    "precision",
    "recall",
    "f1",
    "false_pass_rate",
    "false_fail_rate",
)


def summarise(
    run: Run, columns: Sequence[ScoreColumn], consensus: Consensus | None
) -> dict[str, Any]:
    return {
        "run_id": str(run.pk),
        "rows": run.row_count,
        "graders": {column.entry.name: _grader(column, consensus) for column in columns},
    }


def _grader(column: ScoreColumn, consensus: Consensus | None) -> dict[str, Any]:
    counts = tally(column)
    rate = counts.rate
    summary: dict[str, Any] = {
        "graded": counts.graded,
        "errors": counts.not_graded,
        "passed": counts.passed,
        "pass_rate": rate.value,
        "ci": None if rate.value is None else [rate.low, rate.high],
        "mean": counts.mean,
    }
    if wins := wins_of(column):
        summary["win_rates"] = {share.words: share.rate.value for share in wins.shares}
        if wins.order_consistency:
            summary["order_consistency"] = wins.order_consistency.value
    if consensus is not None:
        summary["agreement"] = agreement_summary(match(column, consensus))
    return summary


def agreement_summary(matched: Match) -> dict[str, Any]:
    """Return every figure of agreement. One that doesn't suit the labels is None."""
    found = matched.agreement
    figures = {name: getattr(found, name).value if found else None for name in _PASS_FAIL_FIGURES}
    return {
        "n": matched.n,
        **figures,
        "accuracy": matched.accuracy.value if matched.accuracy else None,
        "pearson": matched.pearson.value,
        "spearman": matched.spearman.value,
    }
