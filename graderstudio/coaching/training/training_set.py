"""Turns labelled rows into numbers, and a fitted model into a trained grader's weights."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from graderstudio.analysis.arrays import Floats, Ints
from graderstudio.analysis.fitting import Examples, Fit
from graderstudio.engine.errors import AnswerFaultError, GradingError
from graderstudio.engine.grading import Grading
from graderstudio.engine.kinds.trained.features import FEATURES, Text, measure
from graderstudio.engine.kinds.trained.trained import Reading, Trained
from graderstudio.engine.kinds.trained.weights import CONTENT, FEATURE_WORDS
from graderstudio.providers.embeddings.local import LOCAL_MODEL_NAME

DIGITS = 5
NEGLIGIBLE = 1e-9
INFLUENCES_SHOWN = 8


def untrained(fields: dict[str, Any], *, use_embeddings: bool) -> Trained:
    """Return a grader with every feature that its columns allow, all with a weight of 0.

    Training reads rows with it, so that they are read just as the finished grader will read them.
    """
    sources = ("answer", *fields)
    names = [name for name in FEATURES if name.partition(".")[0] in sources]
    if not use_embeddings:
        names = [name for name in names if not name.endswith(".meaning")]
    weights = {
        "features": {name: {"weight": 0} for name in names},
        "embedding_model": LOCAL_MODEL_NAME if use_embeddings else "",
    }
    return Trained.model_validate({**fields, "weights": weights})


def numbers_of(spec: Trained, grading: Grading) -> Floats | str:
    """Return a row's features and then its embedding, or why it can't be learned from.

    For a pair, the numbers are A's less B's.
    """
    try:
        reading = spec.read(grading)
    except (GradingError, AnswerFaultError) as error:
        return str(error)
    if not all(answer.raw for answer in reading.answers):
        return "The answer is empty."
    first, *others = (_numbers(spec, answer, reading) for answer in reading.answers)
    return first - others[0] if others else first


def _numbers(spec: Trained, answer: Text, reading: Reading) -> Floats:
    features = [measure(name, answer, reading.sources) for name in spec.weights.features]
    return np.concatenate([features, answer.embedding.vector if answer.embedding else []])


@dataclass(frozen=True, eq=False)
class TrainingSet:
    """The rows to learn from, as numbers."""

    spec: Trained
    table: Floats
    """A row for each example: the features in the order of `names`, and then the embedding."""
    labels: Floats
    groups: Ints

    @property
    def names(self) -> list[str]:
        return list(self.spec.weights.features)

    @property
    def examples(self) -> Examples:
        features, embeddings = np.hsplit(self.table, [len(self.names)])
        return Examples(self.spec.predicts, features, embeddings, self.labels, self.groups)

    def weights(self, fit: Fit) -> dict[str, Any]:
        """Return the `weights` of a definition. Features that never varied are left out."""
        size = len(self.names)
        features = {
            name: {"weight": _rounded(weight), "usual": _rounded(usual)}
            for name, weight, usual in zip(self.names, fit.weights, fit.usual, strict=False)
            if abs(weight) > NEGLIGIBLE
        }
        weights: dict[str, Any] = {"intercept": _rounded(fit.intercept), "features": features}
        content = fit.weights[size:]
        if content.any() or any(name.endswith(".meaning") for name in features):
            weights["embedding_model"] = self.spec.weights.embedding_model
        if content.any():
            weights["usual_content"] = _rounded(float(content @ fit.usual[size:]))
            weights["content"] = [_rounded(weight) for weight in content]
        return weights

    def influences(self, fit: Fit) -> list[dict[str, Any]]:
        """Return the features that move scores most, each with its share of all the movement."""
        size = len(self.names)
        contributions = (self.table - fit.usual) * fit.weights
        moves = dict(zip(self.names, np.abs(contributions).mean(axis=0), strict=False))
        # The embedding's dimensions mean nothing one by one, so they count as one feature.
        moves[CONTENT] = np.abs(contributions[:, size:].sum(axis=1)).mean()
        signs = dict(zip(self.names, np.sign(fit.weights), strict=False))
        moving = [name for name in moves if moves[name] > NEGLIGIBLE]
        ranked = sorted(moving, key=lambda name: -moves[name])
        return [
            {
                "feature": name,
                "words": FEATURE_WORDS[name],
                "direction": int(signs.get(name, 0)),
                "share": float(moves[name] / sum(moves.values())),
            }
            for name in ranked[:INFLUENCES_SHOWN]
        ]


def _rounded(number: float) -> float:
    return float(f"{number:.{DIGITS}g}")
