"""`trained`: a weighted sum of an answer's features, with weights learned from labels."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, model_validator

from graderstudio.common.wording import figure, percent
from graderstudio.engine.errors import AnswerFaultError, ErrorKind, GradingError
from graderstudio.engine.grading import Grading
from graderstudio.engine.kinds.judges import rankings
from graderstudio.engine.kinds.references import Comparison, Reference
from graderstudio.engine.kinds.similarity.meaning import LOCAL
from graderstudio.engine.kinds.trained.features import MOST_CHARACTERS, Text, measure
from graderstudio.engine.kinds.trained.weights import CONTENT, HeldOut, Predicts, Weights, strongest
from graderstudio.engine.models import Embedding, EmbeddingRequest
from graderstudio.engine.results import Score
from graderstudio.engine.spec import Path, Range, Ui
from graderstudio.engine.templating.previews import Piece, Section
from graderstudio.engine.templating.rows import RowView
from graderstudio.engine.templating.templates import Template

MOST_REFERENCES = 50

_HIDDEN = Ui("hidden")
_ONE_ANSWER = {"predicts": ("pass_fail", "scale")}
_OUTCOMES = {1.0: 1, 0.0: 2, 0.5: rankings.TIE}
_EDITED = "Its pass mark or weights were changed after training, so its held-out agreement is gone."


@dataclass(frozen=True)
class Reading:
    """A row's texts, ready to be measured."""

    answers: list[Text]
    sources: Mapping[str, list[Text]]


class Trained(Comparison):
    title = "Trained on your labels"
    summary = "A small model learns from rows that you have labelled. It is free and needs no key."

    predicts: Annotated[Predicts, _HIDDEN]
    input: Annotated[Template, Ui("source", only_if=_ONE_ANSWER)] = Field(
        Template(), title="Text to check"
    )
    candidates: Annotated[
        list[Template], Ui("sources", noun="candidate", only_if={"predicts": ("pair",)})
    ] = Field([], title="Candidates")
    reference: Reference = Template()
    question: Annotated[Template, Ui("source")] = Field(Template(), title="Question")
    background: Annotated[Template, Ui("source")] = Field(Template(), title="Background")
    pass_threshold: Annotated[float | None, Ui(order=1, only_if=_ONE_ANSWER)] = Field(
        None, title="Pass mark", description="A row passes at this score or more."
    )
    range: Annotated[Range | None, _HIDDEN] = None
    held_out: Annotated[HeldOut | None, _HIDDEN] = None
    weights: Annotated[Weights, _HIDDEN]

    @model_validator(mode="after")
    def _reads_what_it_weighs(self) -> Self:
        if len(self.candidates) != (2 if self.ranks else 0):
            raise ValueError("A grader trained on pairs takes two candidates, and others none.")
        if not (self.candidates or self.input):
            raise ValueError("Choose the text to check.")
        for source in sorted({name.partition(".")[0] for name in self.weights.features}):
            if source != "answer" and not getattr(self, source):
                raise ValueError(f"It was trained with a {source}, so choose a column for that.")
        return self

    @property
    def score_range(self) -> tuple[float, float]:
        low, high = (self.range if self.predicts == "scale" else None) or (0.0, 1.0)
        return low, high

    @property
    def ranks(self) -> bool:
        return self.predicts == "pair"

    @property
    def embeds(self) -> list[tuple[str, str]]:
        return [("", LOCAL)] if self.weights.needs_embeddings else []

    @property
    def fingerprint(self) -> str:
        return self.weights.fingerprint(self.pass_mark)

    @property
    def evidence(self) -> str:
        """A sentence on how it did on rows that it wasn't trained on."""
        if self.held_out is None:
            return "It carries no held-out agreement."
        return self.held_out.sentence if self.held_out.fingerprint == self.fingerprint else _EDITED

    def warnings(self) -> Iterator[tuple[Path, str]]:
        yield from super().warnings()
        if self.evidence == _EDITED:
            yield ("held_out",), _EDITED

    def preview(self, row: RowView) -> list[Section]:
        return [*super().preview(row), Section("When it was trained", [Piece(self.evidence)])]

    def read(self, grading: Grading) -> Reading:
        row = grading.row
        answers = [row.render(template) for template in self.candidates or [self.input]]
        sources = self._sources(row)
        others = [text for texts in sources.values() for text in texts]
        embeddings = self._embed(grading, [text for text in answers + others if text.strip()])
        prepared = {text: Text(text, embeddings.get(text)) for text in answers + others}
        return Reading(
            [prepared[text] for text in answers],
            {name: [prepared[text] for text in texts] for name, texts in sources.items()},
        )

    def _sources(self, row: RowView) -> dict[str, list[str]]:
        found = {
            "reference": self.filled_references(row)[:MOST_REFERENCES] if self.reference else [],
            "question": [row.render(self.question)],
            "background": [row.render(self.background)],
        }
        return {name: [text for text in texts if text.strip()] for name, texts in found.items()}

    def _embed(self, grading: Grading, texts: list[str]) -> dict[str, Embedding]:
        if not (self.embeds and texts):
            return {}
        found = grading.embed(EmbeddingRequest(LOCAL, [text[:MOST_CHARACTERS] for text in texts]))
        wanted, size = self.weights.embedding_model, len(self.weights.content)
        if wanted not in ("", found[0].model) or size not in (0, len(found[0].vector)):
            message = f"Its weights don't fit the embeddings of {found[0].model}. Train it again."
            raise GradingError(ErrorKind.PROVIDER, message)
        return dict(zip(texts, found, strict=True))

    def score(self, grading: Grading) -> Score:
        reading = self.read(grading)
        if self.ranks:
            return self._compare(reading)
        if not reading.answers[0].raw:
            raise AnswerFaultError("The answer is empty.")
        pushes = self._pushes(reading.answers[0], reading)
        total = self.weights.intercept + sum(pushes.values())
        if self.predicts == "scale":
            low, high = self.score_range
            value = round(min(max(total, low), high), 6)
            verdict = f"It expects a label of {figure(value)}."
        else:
            value = round(_chance(total), 6)
            verdict = f"It puts the chance of a pass at {percent(round(value, 4))}."
        drivers = strongest(pushes)
        return Score(value, verdict + self.weights.explain(drivers), {"drivers": drivers})

    def _compare(self, reading: Reading) -> Score:
        """Each side gets its strength alone, so the order can't matter."""
        has_a, has_b = (bool(answer.raw) for answer in reading.answers)
        if not (has_a and has_b):
            value = (1 + has_a - has_b) / 2
            outcome = _OUTCOMES[value]
            reason = f"{rankings.spell_outcome(outcome)}. An empty answer never wins."
            return Score(value, reason, {"outcome": outcome})
        first, second = (self._pushes(answer, reading) for answer in reading.answers)
        pushes = {name: first[name] - second[name] for name in first}
        lead = round(sum(pushes.values()), 6)
        value = float(np.sign(lead) + 1) / 2
        sureness = f", with a chance of {percent(round(_chance(abs(lead)), 4))}" if lead else ""
        verdict = f"{rankings.spell_outcome(_OUTCOMES[value])}{sureness}."
        details: dict[str, Any] = {"drivers": strongest(pushes), "outcome": _OUTCOMES[value]}
        return Score(value, verdict + self.weights.explain_pair(details["drivers"]), details)

    def _pushes(self, answer: Text, reading: Reading) -> dict[str, float]:
        """How far each feature moves the sum from that of a usual answer."""
        weights = self.weights
        pushes = {
            name: term.weight * (measure(name, answer, reading.sources) - term.usual)
            for name, term in weights.features.items()
        }
        if weights.content and answer.embedding:
            content = answer.embedding.vector.astype(float) @ weights.content
            pushes[CONTENT] = float(content) - weights.usual_content
        return pushes


def _chance(total: float) -> float:
    """The logistic function, in a form that can't overflow."""
    return (1 + math.tanh(total / 2)) / 2
