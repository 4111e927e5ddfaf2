"""A question's labels as JSONL for tuning a larger model. Held-out rows get their own file."""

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

PARTS = ("training", "validation")
BATCH = 200
MOST_COUNTED = 2000
"""A larger file's lines are counted from its labels, without writing each one."""


@dataclass(frozen=True)
class Size:
    lines: int
    is_exact: bool


class TuningData(ABC):
    """Making one, or asking for its size, raises `RefusedError` if it isn't available."""

    title: ClassVar[str]
    purpose: ClassVar[str]

    def __init__(self, question: Question, judge: Judge | None) -> None:
        self.question = question
        self.problem = ""
        """Why the last row that was left out couldn't be used."""
        consensus, is_held = load_consensus(question), held_out_rows(question.dataset)
        labels = list(zip(consensus.positions.tolist(), consensus.values.tolist(), strict=True))
        self._labels = {
            part: {at: label for at, label in labels if is_held[at] == (part == "validation")}
            for part in PARTS
        }

    @abstractmethod
    def _sources(self, labels: Labels) -> Sequence[Any]:
        """One for each line."""

    @abstractmethod
    def _lines(self, sources: Sequence[Any]) -> Iterator[TuningExample]: ...

    def documents(self) -> dict[str, Any]:
        """The JSON files that go with the lines, by name."""
        return {}

    def lines(self, part: str) -> Iterator[TuningExample]:
        batches = batched(self._sources(self._labels[part]), BATCH)
        return (line for batch in batches for line in self._lines(batch))

    def jsonl(self, part: str) -> Iterator[str]:
        return (
            storable_text(json.dumps(each, ensure_ascii=False)) + "\n" for each in self.lines(part)
        )

    def size(self, part: str) -> Size:
        sources = self._sources(self._labels[part])
        counted = sum(
            1 for batch in batched(sources[:MOST_COUNTED], BATCH) for _ in self._lines(batch)
        )
        if not counted and self.problem:
            raise RefusedError(f"No row can be used. {self.problem}")
        uncounted = len(sources[MOST_COUNTED:])
        return Size(counted + uncounted, is_exact=not uncounted)

    def _rows(self, positions: Sequence[int]) -> dict[int, RowView]:
        dataset = self.question.dataset
        items = rows_by_position(dataset, positions)
        return {position: RowView(item, dataset.roles) for position, item in items.items()}


class _OfJudge(TuningData):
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


class Supervised(_OfJudge):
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
        """The note of an outvoted reviewer would argue for another verdict."""
        leeway = 0.5 if self.question.kind == LabelKind.SCALE else 0
        given = labels_about(self.question, Answers.latest(self.question.dataset), labels)
        return {
            each.position: each.note
            for each in given
            if each.note and abs(each.value - labels[each.position]) <= leeway
        }


class Reinforcement(_OfJudge):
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
        rows = self._rows(
            [side.position for each in sources for side in (each.chosen, each.rejected)]
        )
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
