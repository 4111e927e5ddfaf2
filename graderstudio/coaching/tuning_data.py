"""Writes a question's labels as JSONL for tuning a model. Held-out rows get their own file."""

import json
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any, ClassVar

from graderstudio.coaching.training.judge_replies import replies_of
from graderstudio.coaching.training.preferences import Preference, preferences_in
from graderstudio.common.errors import RefusedError
from graderstudio.common.storable import storable_text
from graderstudio.datasets.groups import held_out_rows
from graderstudio.datasets.labels.answers import Answers, labels_about
from graderstudio.datasets.labels.consensus import load_consensus
from graderstudio.datasets.models import Question
from graderstudio.datasets.selectors import rows_by_position
from graderstudio.db.bulk import batched
from graderstudio.engine.errors import EngineError
from graderstudio.engine.kinds.judges.base import Judge
from graderstudio.engine.models import Message
from graderstudio.engine.templating.rows import RowView
from graderstudio.formats.tables.labels import LabelKind

TuningExample = dict[str, Any]
Labels = Mapping[int, float]
"""Each labelled row's value, by position."""

PARTS = ("training", "validation")
BATCH_ROWS = 200
MAX_COUNTED = 2000
"""A larger file's lines are counted from its labels, without writing each one."""


@dataclass(frozen=True)
class Size:
    lines: int
    is_exact: bool


class TuningData(ABC):
    """One format of tuning data, for one question.

    Making one, or asking for its size, raises `RefusedError` if the labels don't suit the format.
    """

    title: ClassVar[str]
    purpose: ClassVar[str]

    def __init__(self, question: Question, judge: Judge | None) -> None:
        self.question = question
        self.problem = ""
        """Why the last row that was left out couldn't be used."""
        consensus = load_consensus(question)
        is_held_out = held_out_rows(question.dataset)
        self._labels: dict[str, dict[int, float]] = {part: {} for part in PARTS}
        positions = consensus.positions.tolist()
        for position, value in zip(positions, consensus.values.tolist(), strict=True):
            part = "validation" if is_held_out[position] else "training"
            self._labels[part][position] = value

    @abstractmethod
    def _sources(self, labels: Labels) -> Sequence[Any]:
        """Return what each line will be written from, without reading any row."""

    @abstractmethod
    def _lines(self, sources: Sequence[Any]) -> Iterator[TuningExample]:
        """Yield the line of each source, leaving out those that can't be used."""

    def documents(self) -> dict[str, Any]:
        """Return the JSON files that go with the lines, by name."""
        return {}

    def lines(self, part: str) -> Iterator[TuningExample]:
        return self._lines_in_batches(self._sources(self._labels[part]))

    def jsonl(self, part: str) -> Iterator[str]:
        lines = self.lines(part)
        return (storable_text(json.dumps(line, ensure_ascii=False)) + "\n" for line in lines)

    def size(self, part: str) -> Size:
        sources = self._sources(self._labels[part])
        counted = sum(1 for _ in self._lines_in_batches(sources[:MAX_COUNTED]))
        if not counted and self.problem:
            raise RefusedError(f"No row can be used. {self.problem}")
        uncounted = len(sources[MAX_COUNTED:])
        return Size(counted + uncounted, is_exact=not uncounted)

    def _lines_in_batches(self, sources: Sequence[Any]) -> Iterator[TuningExample]:
        for batch in batched(sources, BATCH_ROWS):
            yield from self._lines(batch)

    def _rows(self, positions: Sequence[int]) -> dict[int, RowView]:
        dataset = self.question.dataset
        items = rows_by_position(dataset, positions)
        return {position: RowView(item, dataset.roles) for position, item in items.items()}


class JudgeTuningData(TuningData):
    """Data that tunes a model to be a judge, so each line holds that judge's prompt."""

    def __init__(self, question: Question, judge: Judge | None) -> None:
        if judge is None:
            raise RefusedError(
                "This needs a judge's prompt. Write a rubric or another judge first."
            )
        super().__init__(question, judge)
        self.replies = replies_of(judge, question)

    def _sources(self, labels: Labels) -> list[tuple[int, float]]:
        return list(labels.items())

    def _prompts(self, labels: Labels) -> Iterator[tuple[int, list[Message]]]:
        for position, row in self._rows(list(labels)).items():
            try:
                yield position, [each.render(row) for each in self.replies.judge.prompt(row)]
            except EngineError as error:
                self.problem = str(error)


class Supervised(JudgeTuningData):
    title = "Supervised tuning of a judge"
    purpose = (
        "The judge's exact prompt for each row, and the reply that it should give: the label, "
        "with the reviewer's note as its reason where there is one."
    )

    def _lines(self, sources: Sequence[tuple[int, float]]) -> Iterator[TuningExample]:
        labels = dict(sources)
        notes = self._notes(labels)
        for position, prompt in self._prompts(labels):
            reply = self.replies.reply(labels[position], notes.get(position, ""))
            yield {"messages": [*prompt, {"role": "assistant", "content": reply}]}

    def _notes(self, labels: Labels) -> dict[int, str]:
        """Return a note for each row that has one in favour of its label, by position.

        The note of an outvoted reviewer would argue for another verdict.
        """
        leeway = 0.5 if self.question.kind == LabelKind.SCALE else 0
        answers = Answers.latest(self.question.dataset)
        return {
            label.position: label.note
            for label in labels_about(self.question, answers, labels)
            if label.note and abs(label.value - labels[label.position]) <= leeway
        }


class Reinforcement(JudgeTuningData):
    title = "Reinforcement tuning of a judge"
    purpose = (
        "The judge's exact prompt and the right verdict for each row, with a grader that rewards "
        "the model for reaching that verdict."
    )

    def documents(self) -> dict[str, Any]:
        found = {"grader": self.replies.reward(), "response-format": self.replies.response_format()}
        return {name: document for name, document in found.items() if document}

    def _lines(self, sources: Sequence[tuple[int, float]]) -> Iterator[TuningExample]:
        labels = dict(sources)
        for position, prompt in self._prompts(labels):
            if prompt[-1]["role"] == "user":
                yield {"messages": prompt, "verdict": self.replies.verdict(labels[position])}
            else:
                self.problem = "The judge's prompt has to end with a user message."


class Preferences(TuningData):
    title = "Chosen and rejected answers"
    purpose = (
        "A better and a worse answer to the same question, for preference tuning or a reward "
        "model, as open-source trainers such as TRL read them."
    )

    def _sources(self, labels: Labels) -> list[Preference]:
        found = preferences_in(self.question, labels)
        if not found and labels is self._labels["training"]:
            raise RefusedError("No question has one answer that is labelled better than another.")
        return found

    def _lines(self, sources: Sequence[Preference]) -> Iterator[TuningExample]:
        sides = [side for each in sources for side in (each.chosen, each.rejected)]
        rows = self._rows([side.position for side in sides])
        for each in sources:
            with suppress(EngineError):
                if messages := each.messages(rows):
                    yield self._line(*messages)

    def _line(
        self, prompt: list[Message], chosen: list[Message], rejected: list[Message]
    ) -> TuningExample:
        return {"prompt": prompt, "chosen": chosen, "rejected": rejected}


class OpenAiPreferences(Preferences):
    title = "Chosen and rejected answers, for OpenAI"
    purpose = "The same pairs, as OpenAI's and Azure's preference tuning (DPO) reads them."

    def _line(
        self, prompt: list[Message], chosen: list[Message], rejected: list[Message]
    ) -> TuningExample:
        outputs = {"preferred_output": chosen, "non_preferred_output": rejected}
        return {"input": {"messages": prompt}, **outputs}


FORMATS: dict[str, type[Supervised | Reinforcement | Preferences]] = {
    "supervised": Supervised,
    "reinforcement": Reinforcement,
    "pairs": Preferences,
    "openai-pairs": OpenAiPreferences,
}
