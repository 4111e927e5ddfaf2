"""Measuring a trained grader, and its baseline, on the held-out rows."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from graderstudio.coaching.training.baselines import Baseline
from graderstudio.datasets.labels.consensus import Consensus, Positions
from graderstudio.engine.errors import AnswerFaultError
from graderstudio.engine.grader import grade_row
from graderstudio.engine.grading import Tools
from graderstudio.engine.kinds.trained.trained import Trained
from graderstudio.engine.templating.rows import RowView
from graderstudio.reports.matching import Match
from graderstudio.runs.models import Entry
from graderstudio.runs.scores import ResultState, ScoreColumn


@dataclass(frozen=True)
class Scores:
    ours: float
    baseline: float


def score_both(spec: Trained, baseline: Baseline, tools: Tools, row: RowView) -> Scores | str:
    """Score a row by the grader, as a run would, and by the baseline; or return why it can't be."""
    result = grade_row(spec, row, tools)
    if result.score is None:
        return result.error or ""
    try:
        return Scores(result.score, float(baseline.score(row)))
    except AnswerFaultError:
        return Scores(result.score, 0.0)


def match_scores(
    consensus: Consensus, positions: Positions, scores: Sequence[float], mark: float
) -> Match:
    values = np.array(scores, dtype=np.float64)
    states = np.where(values >= mark, ResultState.PASS, ResultState.FAIL).astype(np.uint8)
    column = ScoreColumn(Entry(), positions, states, np.zeros_like(states), values)
    return Match(column, consensus, *consensus.at(positions))


def figures_of(matched: Match) -> dict[str, Any]:
    """Return the figures that suit the labels, with intervals. The first is the one to judge by."""
    if matched.agreement:
        figures = {"kappa": matched.agreement.kappa, "accuracy": matched.agreement.accuracy}
    elif matched.accuracy:
        figures = {"accuracy": matched.accuracy}
    else:
        figures = {"spearman": matched.spearman}
    return {name: asdict(figure) for name, figure in figures.items()}


def verdict_on(ours: dict[str, Any], baseline: dict[str, Any]) -> str:
    """Say whether the grader beats the baseline, from the `figures_of` each.

    A gain counts once the baseline's figure lies outside the grader's interval.
    """
    name = next(iter(ours))
    found = ours[name]
    simple = baseline[name]["value"] or 0.0
    if found["value"] is None:
        return "These rows can't tell whether it beats the simple rule."
    if found["value"] <= simple:
        return "It does no better than the simple rule. Use that rule, or try a model judge."
    if found["low"] is None or found["low"] <= simple:
        return "It is ahead of the simple rule, but by so little that it could be chance."
    return "It clearly beats the simple rule."
