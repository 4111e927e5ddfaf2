"""One score from a judge's repeats, or from a panel of models."""

from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from graderstudio.common.wording import figure
from graderstudio.engine.results import Score


class Vote(NamedTuple):
    voter: str
    score: Score


def by_mean(votes: Sequence[Vote]) -> Score:
    """The mean score, with the reason of the vote that is closest to it."""
    values = [vote.score.value for vote in votes]
    mean = round(fmean(values), 12)
    typical = min(votes, key=lambda vote: abs(vote.score.value - mean))
    summary = f"The mean of {len(votes)} verdicts ({', '.join(map(figure, values))})."
    return Score(mean, f"{summary} {typical.score.reason}", {"parts": parts_of(votes)})


def by_majority(votes: Sequence[Vote], pass_mark: float) -> Score:
    """The mean score of the larger side, passing or failing. A tie fails."""
    passing = [vote for vote in votes if vote.score.value >= pass_mark]
    failing = [vote for vote in votes if vote.score.value < pass_mark]
    winners = passing if len(passing) > len(failing) else failing
    tie = ", and a tie fails" if len(passing) == len(failing) else ""
    reason = f"{len(passing)} of {len(votes)} verdicts pass{tie}. {winners[0].score.reason}"
    mean = round(fmean(vote.score.value for vote in winners), 12)
    return Score(mean, reason, {"parts": parts_of(votes)})


def parts_of(votes: Sequence[Vote]) -> list[dict[str, object]]:
    """Each vote as it is stored in a result's details."""
    return [
        {
            "name": voter,
            "verdict": figure(score.value),
            "score": score.value,
            "reason": score.reason,
        }
        for voter, score in votes
    ]
