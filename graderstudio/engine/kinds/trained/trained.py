"""`trained`: a weighted sum of an answer's features, with weights learned from labels."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from graderstudio.common.wording import figure, percent
from graderstudio.engine.errors import AnswerFaultError, ErrorKind, GradingError
from graderstudio.engine.grading import Grading
from graderstudio.engine.kinds.judges import rankings
from graderstudio.engine.kinds.references import Comparison, Reference
from graderstudio.engine.kinds.similarity.meaning import LOCAL
from graderstudio.engine.kinds.trained.features import MAX_CHARACTERS, Text, measure
from graderstudio.engine.kinds.trained.weights import CONTENT, HeldOut, Predicts, Weights, strongest
from graderstudio.engine.models import Embedding, EmbeddingRequest
from graderstudio.engine.results import Score
from graderstudio.engine.spec import Path, Range, Ui
from graderstudio.engine.templating.previews import Section, Segment
from graderstudio.engine.templating.rows import RowView
from graderstudio.engine.templating.templates import Template

MAX_REFERENCES = 50

_HIDDEN = Ui("hidden")
_ONE_ANSWER = {"predicts": ("pass_fail", "scale")}
_OUTCOMES = {1.0: 1, 0.0: 2, 0.5: rankings.TIE}  # A pair's outcome, by its score.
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
    def _check_columns(self) -> Self:
        """Require a column for each text that the weights refer to."""
        candidates_needed = 2 if self.ranks else 0
        if len(self.candidates) != candidates_needed:
            raise ValueError("A grader trained on pairs takes two candidates, and others none.")
        if not (self.candidates or self.input):
            raise ValueError("Choose the text to check.")
        sources = {feature.partition(".")[0] for feature in self.weights.features}
        for source in sorted(sources - {"answer"}):
            if not getattr(self, source):
                raise ValueError(f"It was trained with a {source}, so choose a column for that.")
        return self

    @property
    def score_range(self) -> tuple[float, float]:
        if self.predicts == "scale" and self.range:
            low, high = self.range
            return low, high
        return 0.0, 1.0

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
        if self.held_out.fingerprint != self.fingerprint:
            return _EDITED
        return self.held_out.sentence

    def warnings(self) -> Iterator[tuple[Path, str]]:
        yield from super().warnings()
        if self.evidence == _EDITED:
            yield ("held_out",), _EDITED

    def preview(self, row: RowView) -> list[Section]:
        return [*super().preview(row), Section("When it was trained", [Segment(self.evidence)])]

    def read(self, grading: Grading) -> Reading:
        """Render a row's texts and embed them, if the weights need that. Training uses it too."""
        row = grading.row
        answer_templates = self.candidates or [self.input]
        answers = [row.render(template) for template in answer_templates]
        sources = self._sources(row)
        all_texts = answers + [text for texts in sources.values() for text in texts]
        embeddings = self._embed(grading, [text for text in all_texts if text.strip()])
        prepared = {text: Text(text, embeddings.get(text)) for text in all_texts}
        return Reading(
            answers=[prepared[text] for text in answers],
            sources={name: [prepared[text] for text in texts] for name, texts in sources.items()},
        )

    def _sources(self, row: RowView) -> dict[str, list[str]]:
        """The texts to compare the answer with, by source. Blank ones are left out."""
        references = self.filled_references(row) if self.reference else []
        sources = {
            "reference": references[:MAX_REFERENCES],
            "question": [row.render(self.question)],
            "background": [row.render(self.background)],
        }
        return {name: [text for text in texts if text.strip()] for name, texts in sources.items()}

    def _embed(self, grading: Grading, texts: list[str]) -> dict[str, Embedding]:
        """Each text's embedding, which must come from the model that it was trained with."""
        if not (self.embeds and texts):
            return {}
        request = EmbeddingRequest(LOCAL, [text[:MAX_CHARACTERS] for text in texts])
        embeddings = grading.embed(request)
        first = embeddings[0]
        model_fits = self.weights.embedding_model in ("", first.model)
        size_fits = len(self.weights.content) in (0, len(first.vector))
        if not (model_fits and size_fits):
            message = f"Its weights don't fit the embeddings of {first.model}. Train it again."
            raise GradingError(ErrorKind.PROVIDER, message)
        return dict(zip(texts, embeddings, strict=True))

    def score(self, grading: Grading) -> Score:
        reading = self.read(grading)
        if self.ranks:
            return self._compare(reading)
        answer = reading.answers[0]
        if not answer.raw:
            raise AnswerFaultError("The answer is empty.")
        contributions = self._contributions(answer, reading)
        total = self.weights.intercept + sum(contributions.values())
        if self.predicts == "scale":
            low, high = self.score_range
            value = round(min(max(total, low), high), 6)
            verdict = f"It expects a label of {figure(value)}."
        else:
            value = round(_logistic(total), 6)
            verdict = f"It puts the chance of a pass at {percent(round(value, 4))}."
        drivers = strongest(contributions)
        return Score(value, verdict + self.weights.explain(drivers), {"drivers": drivers})

    def _compare(self, reading: Reading) -> Score:
        """Score a pair: 1 if A wins, 0 if B wins, and 0.5 for a tie.

        Each answer is measured alone, so their order can't matter.
        """
        a, b = reading.answers
        if not (a.raw and b.raw):
            value = _pair_score(bool(a.raw) - bool(b.raw))
            outcome = _OUTCOMES[value]
            reason = f"{rankings.spell_outcome(outcome)}. An empty answer never wins."
            return Score(value, reason, {"outcome": outcome})

        for_a = self._contributions(a, reading)
        for_b = self._contributions(b, reading)
        differences = {name: for_a[name] - for_b[name] for name in for_a}
        lead = round(sum(differences.values()), 6)
        value = _pair_score(lead)
        outcome = _OUTCOMES[value]

        verdict = rankings.spell_outcome(outcome)
        if lead:
            chance = round(_logistic(abs(lead)), 4)
            verdict += f", with a chance of {percent(chance)}"
        drivers = strongest(differences)
        reason = f"{verdict}.{self.weights.explain_pair(drivers)}"
        return Score(value, reason, {"drivers": drivers, "outcome": outcome})

    def _contributions(self, answer: Text, reading: Reading) -> dict[str, float]:
        """How far each feature moves the sum from that of a usual answer."""
        weights = self.weights
        contributions = {
            name: term.weight * (measure(name, answer, reading.sources) - term.usual)
            for name, term in weights.features.items()
        }
        if weights.content and answer.embedding:
            content = answer.embedding.vector.astype(float) @ weights.content
            contributions[CONTENT] = float(content) - weights.usual_content
        return contributions


def _pair_score(lead: float) -> float:
    """1 if A is ahead, 0 if it is behind, and 0.5 if the two are level."""
    return float(np.sign(lead) + 1) / 2


def _logistic(total: float) -> float:
    """The logistic function, in a form that can't overflow."""
    return (1 + math.tanh(total / 2)) / 2
