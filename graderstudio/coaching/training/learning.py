"""From labelled rows to the numbers in a trained grader's definition."""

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
INFLUENCES_SHOWN = 8


def untrained(fields: dict[str, Any], *, use_embeddings: bool) -> Trained:
    """A grader with every feature that these columns allow, to read rows as the result will."""
    names = [
        name
        for name in FEATURES
        if name.partition(".")[0] in ("answer", *fields)
        and (use_embeddings or not name.endswith(".meaning"))
    ]
    weights = {
        "features": {name: {"weight": 0} for name in names},
        "embedding_model": LOCAL_MODEL_NAME if use_embeddings else "",
    }
    return Trained.model_validate({**fields, "weights": weights})


def numbers_of(spec: Trained, grading: Grading) -> Floats | str:
    """A row's features and then its embedding, or why it can't be learned from."""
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
        """Features that never varied have no weight, and are left out."""
        size = len(self.names)
        weights: dict[str, Any] = {
            "intercept": _short(fit.intercept),
            "features": {
                name: {"weight": _short(weight), "usual": _short(usual)}
                for name, weight, usual in zip(self.names, fit.weights, fit.usual, strict=False)
                if abs(weight) > 1e-9
            },
        }
        content = fit.weights[size:]
        if content.any() or any(name.endswith(".meaning") for name in weights["features"]):
            weights["embedding_model"] = self.spec.weights.embedding_model
        if content.any():
            weights["usual_content"] = _short(float(content @ fit.usual[size:]))
            weights["content"] = [_short(weight) for weight in content]
        return weights

    def influences(self, fit: Fit) -> list[dict[str, Any]]:
        """The features that move scores most, each with its share of all the movement."""
        size, pushes = len(self.names), (self.table - fit.usual) * fit.weights
        moves = dict(zip(self.names, np.abs(pushes).mean(axis=0), strict=False))
        moves[CONTENT] = np.abs(pushes[:, size:].sum(axis=1)).mean()
        signs = dict(zip(self.names, np.sign(fit.weights), strict=False))
        ranked = sorted((name for name in moves if moves[name] > 1e-9), key=lambda n: -moves[n])
        return [
            {
                "feature": name,
                "words": FEATURE_WORDS[name],
                "direction": int(signs.get(name, 0)),
                "share": float(moves[name] / sum(moves.values())),
            }
            for name in ranked[:INFLUENCES_SHOWN]
        ]


def _short(number: float) -> float:
    return float(f"{number:.{DIGITS}g}")
