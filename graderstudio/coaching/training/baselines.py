"""The simple rule that a trained grader has to beat to be worth keeping."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from graderstudio.coaching.training.training_set import TrainingSet
from graderstudio.engine.kinds.similarity.metrics import rouge_l
from graderstudio.engine.kinds.trained.trained import Trained
from graderstudio.engine.templating.rows import RowView


@dataclass(frozen=True)
class Baseline:
    name: str
    score: Callable[[RowView], float]


def baseline_for(training_set: TrainingSet) -> Baseline:
    """Return the simple rule that suits these labels.

    A rule about length learns from the labels whether longer or shorter is better, since a rule
    that is mostly wrong would be easy to beat.
    """
    spec = training_set.spec
    labels = training_set.labels
    lengths = training_set.table[:, training_set.names.index("answer.length")]
    if spec.predicts == "pair":
        # A pair's row holds A's length less B's.
        word, sign = _better_length(float(np.sign(lengths) @ (labels - 0.5)))
        return Baseline(f"The {word} answer wins", partial(_winner_by_length, spec, sign))
    if spec.predicts == "scale":
        if spec.reference:
            return Baseline("Words shared with the expected answer", partial(_overlap, spec))
        word, sign = _better_length(float(lengths @ (labels - labels.mean())))
        return Baseline(f"The {word} the better", lambda row: sign * len(row.render(spec.input)))
    if spec.reference:
        return Baseline("Contains the expected answer", partial(_contains, spec))
    mostly_pass = bool(labels.mean() >= 0.5)
    verdict = "pass" if mostly_pass else "fail"
    return Baseline(f"Always “{verdict}”", lambda _: mostly_pass)


def _better_length(trend: float) -> tuple[str, int]:
    """Return the word and the sign for a trend of labels with length."""
    return ("longer", 1) if trend >= 0 else ("shorter", -1)


def _winner_by_length(spec: Trained, sign: int, row: RowView) -> float:
    """Return 1 if A wins, 0 if B wins, and 0.5 if they are as long as each other."""
    first, second = (len(row.render(candidate)) for candidate in spec.candidates)
    return float(sign * np.sign(first - second) + 1) / 2


def _overlap(spec: Trained, row: RowView) -> float:
    return max(rouge_l(row.render(spec.input), each) for each in spec.references(row))


def _contains(spec: Trained, row: RowView) -> float:
    answer = row.render(spec.input).casefold()
    return any(each.casefold() in answer for each in spec.references(row))
