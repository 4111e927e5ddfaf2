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
MAX_DRIVERS = 3
"""How many features a reason names in each direction."""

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
        """Sentences on which features raised an answer's score, and which lowered it."""
        raised = []
        lowered = []
        for name, contribution in drivers.items():
            if contribution > 0:
                raised.append(self._describe(name, contribution))
            elif contribution < 0:
                lowered.append(self._describe(name, contribution))
        return _sentence("Raised by", raised) + _sentence("Lowered by", lowered)

    def explain_pair(self, drivers: Mapping[str, float]) -> str:
        """Sentences on which features favour each answer. A contribution above 0 favours A."""
        for_a = []
        for_b = []
        for name, contribution in drivers.items():
            if contribution > 0:
                for_a.append(self._describe(name, contribution))
            elif contribution < 0:
                for_b.append(self._describe(name, -contribution))
        return _sentence("For A", for_a) + _sentence("For B", for_b)

    def _describe(self, name: str, contribution: float) -> str:
        """A feature and its contribution, and whether a high or a low value of it caused that."""
        term = self.features.get(name)
        if term is None:  # CONTENT has a weight for each dimension, so is neither high nor low.
            return f"{FEATURE_WORDS[name]} ({contribution:+g})"
        level = "high" if term.weight * contribution > 0 else "low"
        return f"{FEATURE_WORDS[name]} ({level}, {contribution:+g})"

    def fingerprint(self, pass_mark: float) -> str:
        """A short hash of the weights and the pass mark, which any edit to them changes."""
        names = sorted(self.features)
        numbers = [pass_mark, self.intercept]
        for name in names:
            term = self.features[name]
            numbers += [term.weight, term.usual]
        numbers += [*self.content, self.usual_content]
        # Adding zero turns -0.0 into 0.0, as a browser would.
        text = json.dumps([names, [number + 0.0 for number in numbers]])
        return hashlib.sha256(text.encode()).hexdigest()[:12]


def strongest(contributions: Mapping[str, float]) -> dict[str, float]:
    """The drivers of a score: the few largest contributions in each direction, rounded."""
    rounded = [(name, round(value, 2)) for name, value in contributions.items()]
    rounded.sort(key=lambda pair: -abs(pair[1]))
    raising = [(name, value) for name, value in rounded if value > 0]
    lowering = [(name, value) for name, value in rounded if value < 0]
    return dict(raising[:MAX_DRIVERS] + lowering[:MAX_DRIVERS])


def _sentence(heading: str, phrases: list[str]) -> str:
    """A heading and its phrases, with a space in front, or "" if there are no phrases."""
    return f" {heading}: {'; '.join(phrases)}." if phrases else ""


class HeldOut(Part):
    """Its agreement with the labels of rows that it wasn't trained on."""

    n: int
    accuracy: float | None = None
    kappa: float | None = None
    spearman: float | None = None
    fingerprint: str = ""
    """The grader's fingerprint when it was measured, so an edited one can't claim these figures."""

    @property
    def sentence(self) -> str:
        rows = f"{count(self.n, 'held-out row')} that it wasn't trained on"
        if self.accuracy is not None:
            return f"It agreed with the labels on {percent(self.accuracy)} of {rows}."
        if self.spearman is not None:
            return f"Its rank correlation with the labels was {self.spearman:.2f} on {rows}."
        return f"It couldn't be compared with the labels of the {rows}."
