"""The parts of a trained grader's definition that training writes."""

import hashlib
import json
from collections.abc import Mapping
from typing import Annotated, Literal

from pydantic import Field, field_validator

from graderstudio.common.wording import closest, count, percent, quote
from graderstudio.engine.kinds.trained.features import FEATURES
from graderstudio.engine.spec import Part

CONTENT = "answer.content"
"""What the weights on the answer's own embedding are called, taken together."""
FEATURE_WORDS = {**FEATURES, CONTENT: "subject and tone"}
DRIVERS_NAMED = 3

Number = Annotated[float, Field(ge=-1e12, le=1e12)]
Predicts = Literal["pass_fail", "scale", "pair"]


class Term(Part):
    """Adds `weight * (value - usual)`."""

    weight: Number
    usual: Number = 0


class Weights(Part):
    intercept: Number = 0
    features: dict[str, Term]
    embedding_model: str = ""
    """Blank if it reads no embeddings."""
    content: list[Number] = []
    """A weight for each dimension of the answer's embedding."""
    usual_content: Number = 0

    @field_validator("features")
    @classmethod
    def _are_known(cls, features: dict[str, Term]) -> dict[str, Term]:
        for name in features.keys() - FEATURES.keys():
            hint = closest(name, FEATURES)
            advice = f"Did you mean {hint}?" if hint else "It may come from a later release."
            raise ValueError(f"{quote(name)} isn't a feature that can be measured. {advice}")
        return features

    @property
    def needs_embeddings(self) -> bool:
        by_meaning = any(name.endswith(".meaning") for name in self.features)
        return bool(self.embedding_model or self.content or by_meaning)

    def explain(self, drivers: Mapping[str, float]) -> str:
        raised = [self._spell(name, push) for name, push in drivers.items() if push > 0]
        lowered = [self._spell(name, push) for name, push in drivers.items() if push < 0]
        return _listed("Raised by", raised) + _listed("Lowered by", lowered)

    def explain_pair(self, drivers: Mapping[str, float]) -> str:
        """A push above 0 is for the first answer."""
        return "".join(
            _listed(
                heading,
                [
                    self._spell(name, sign * push)
                    for name, push in drivers.items()
                    if sign * push > 0
                ],
            )
            for heading, sign in (("For A", 1), ("For B", -1))
        )

    def _spell(self, name: str, push: float) -> str:
        """Says whether it is much of the feature, or little, that pushes this way."""
        term = self.features.get(name)
        level = "" if term is None else "high, " if term.weight * push > 0 else "low, "
        return f"{FEATURE_WORDS[name]} ({level}{push:+g})"

    def fingerprint(self, pass_mark: float) -> str:
        names = sorted(self.features)
        terms = [
            n for name in names for n in (self.features[name].weight, self.features[name].usual)
        ]
        numbers = [pass_mark, self.intercept, *terms, *self.content, self.usual_content]
        # Adding zero turns -0.0 into 0.0, as a browser would.
        text = json.dumps([names, [number + 0.0 for number in numbers]])
        return hashlib.sha256(text.encode()).hexdigest()[:12]


def strongest(pushes: Mapping[str, float]) -> dict[str, float]:
    """The features that push hardest each way."""
    ordered = sorted(
        ((name, round(push, 2)) for name, push in pushes.items()), key=lambda each: -abs(each[1])
    )
    up, down = ([each for each in ordered if sign * each[1] > 0] for sign in (1, -1))
    return dict(up[:DRIVERS_NAMED] + down[:DRIVERS_NAMED])


def _listed(heading: str, phrases: list[str]) -> str:
    return f" {heading}: {'; '.join(phrases)}." if phrases else ""


class HeldOut(Part):
    """Its agreement with the labels of rows that it wasn't trained on."""

    n: int
    accuracy: float | None = None
    kappa: float | None = None
    spearman: float | None = None
    fingerprint: str = ""
    """Of the numbers that were measured, so that an edited grader can't claim these figures."""

    @property
    def sentence(self) -> str:
        rows = f"{count(self.n, 'held-out row')} that it wasn't trained on"
        if self.accuracy is not None:
            return f"It agreed with the labels on {percent(self.accuracy)} of {rows}."
        if self.spearman is not None:
            return f"Its rank correlation with the labels was {self.spearman:.2f} on {rows}."
        return f"It couldn't be compared with the labels of the {rows}."
