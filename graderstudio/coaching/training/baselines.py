"""The simple rule that a trained grader has to beat to be worth keeping."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from graderstudio.coaching.training.learning import TrainingSet
from graderstudio.engine.kinds.similarity.metrics import rouge_l
from graderstudio.engine.kinds.trained.trained import Trained
from graderstudio.engine.templating.rows import RowView


@dataclass(frozen=True)
class Baseline:
    name: str
    score: Callable[[RowView], float]


def baseline_for(lesson: TrainingSet) -> Baseline:
    """It may learn which way round to be, or a rule that is mostly wrong would be easy to beat."""
    spec, labels = lesson.spec, lesson.labels
    lengths = lesson.table[:, lesson.names.index("answer.length")]
    if spec.predicts == "pair":
        word, sign = _leaning(float(np.sign(lengths) @ (labels - 0.5)))
        return Baseline(f"The {word} answer wins", partial(_by_length, spec, sign))
    if spec.predicts == "scale":
        if spec.reference:
            return Baseline("Words shared with the expected answer", partial(_overlap, spec))
        word, sign = _leaning(float(lengths @ (labels - labels.mean())))
        return Baseline(f"The {word} the better", lambda row: sign * len(row.render(spec.input)))
    if spec.reference:
        return Baseline("Contains the expected answer", partial(_contains, spec))
    mostly_pass = bool(labels.mean() >= 0.5)
    return Baseline(f"Always “{'pass' if mostly_pass else 'fail'}”", lambda _: mostly_pass)


def _leaning(trend: float) -> tuple[str, int]:
    return ("longer", 1) if trend >= 0 else ("shorter", -1)


def _by_length(spec: Trained, sign: int, row: RowView) -> float:
    first, second = (len(row.render(candidate)) for candidate in spec.candidates)
    return float(sign * np.sign(first - second) + 1) / 2


def _overlap(spec: Trained, row: RowView) -> float:
    return max(rouge_l(row.render(spec.input), each) for each in spec.references(row))


def _contains(spec: Trained, row: RowView) -> float:
    answer = row.render(spec.input).casefold()
    return any(each.casefold() in answer for each in spec.references(row))
