"""`rubric`: criteria in plain words, which become the judge's prompt."""

import json
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Annotated, Any, Literal

from pydantic import Field, ValidationInfo, field_validator

from graderstudio.common.wording import listing, quote
from graderstudio.engine.aggregates import weighted_mean
from graderstudio.engine.errors import ErrorKind, GradingError
from graderstudio.engine.kinds.judges.base import OneCallJudge, object_schema
from graderstudio.engine.kinds.judges.label_model import require_distinct
from graderstudio.engine.kinds.judges.rubric_parts import (
    SCALE_PRESETS,
    SCALES,
    Criterion,
    Example,
    Level,
    Shown,
)
from graderstudio.engine.kinds.judges.rubric_prompts import rubric_prompt
from graderstudio.engine.models import ChatReply
from graderstudio.engine.replies import match_label, read_label, read_object
from graderstudio.engine.results import Score
from graderstudio.engine.spec import Path, Range, Ui
from graderstudio.engine.templating.fences import USUAL_TAG, fence_tag
from graderstudio.engine.templating.messages import PromptMessage
from graderstudio.engine.templating.rows import RowView
from graderstudio.engine.templating.templates import Template, as_text


class Rubric(OneCallJudge):
    title = "Rubric"
    summary = "You say in plain words what a good answer does, and a model judges by that."
    starter = {
        "task": "An answer to a person's question.",
        "show": [
            {"label": "Question", "value": "{{ input }}"},
            {"label": "Answer", "value": "{{ sample.output_text }}"},
        ],
        "criteria": [{"name": "Accuracy", "description": "The answer is correct and complete."}],
        "scale": "pass_fail",
        **SCALE_PRESETS["pass_fail"],
    }

    task: Template = Field(Template(), title="What is being judged")
    show: Annotated[list[Shown], Ui(noun="column", order=2)] = Field(
        title="What the judge sees", min_length=1
    )
    criteria: Annotated[list[Criterion], Ui(noun="criterion")] = Field(
        title="Criteria",
        description="Each gets its own verdict. The score is their weighted mean.",
        min_length=1,
        max_length=30,
    )
    scale: Annotated[
        Literal["pass_fail", "one_to_five", "labels"], Ui(choices=SCALES, presets=SCALE_PRESETS)
    ] = Field("pass_fail", title="Scale")
    levels: Annotated[list[Level], Ui(noun="verdict", grows_if={"scale": ("labels",)})] = Field(
        [], title="What each verdict means"
    )
    pass_threshold: Annotated[float | None, Ui(order=1)] = Field(
        None,
        title="Pass mark",
        description="The least score that passes. For pass or fail, 1 means every criterion.",
    )
    examples: Annotated[list[Example], Ui(noun="example", order=2)] = Field(
        [], title="Worked examples", description="Show the judge how you would grade a hard case."
    )
    range: Annotated[
        Range | None, Ui("range", only_if={"scale": ("one_to_five",)}, placeholder="1 5")
    ] = Field(
        None, title="Scores run from", description="The scores that the verdicts 1 and 5 stand for."
    )

    @field_validator("levels")
    @classmethod
    def _complete_levels(cls, levels: list[Level], info: ValidationInfo) -> list[Level]:
        """Check the levels against the scale. A fixed scale fills in those that are left out."""
        scale = info.data.get("scale", "labels")
        labels = require_distinct([level.label for level in levels])
        if scale == "labels":
            if len(levels) < 2 or not any(level.passes for level in levels):
                raise ValueError("Give at least two verdicts, and mark one that passes.")
            return levels
        by_label = {level["label"]: Level(**level) for level in SCALE_PRESETS[scale]["levels"]}
        if not set(labels) <= set(by_label):
            raise ValueError(
                f"On this scale the verdicts are {listing(by_label)}. "
                f"For others, choose {quote(SCALES['labels'])}."
            )
        for level in levels:
            by_label[level.label] = level
        return list(by_label.values())

    @property
    def score_range(self) -> tuple[float, float]:
        if self.scale != "one_to_five":
            return 0.0, 1.0
        low, high = self.range or (1.0, 5.0)
        return low, high

    @property
    def votes_yes_or_no(self) -> bool:
        return self.scale != "one_to_five" and len(self.criteria) == 1

    @cached_property
    def words(self) -> list[str]:
        """What the judge says for each level, in the order of `levels`."""
        if self.scale == "pass_fail":
            return ["yes", "no"]
        return [level.label for level in self.levels]

    def warnings(self) -> Iterator[tuple[Path, str]]:
        yield from super().warnings()
        for number, example in enumerate(self.examples):
            if match_label(example.verdict, self.words) is None:
                labels = listing(level.label for level in self.levels)
                yield ("examples", number, "verdict"), f"The verdicts on this scale are {labels}."

    def prompt(self, row: RowView) -> Sequence[PromptMessage]:
        texts = [column.value for column in self.show if column.kind == "text"]
        examples = Template.of(example.text for example in self.examples)
        tag = fence_tag([*texts, examples], row)
        return self.usual_prompt if tag == USUAL_TAG else rubric_prompt(self, tag)

    @cached_property
    def usual_prompt(self) -> list[PromptMessage]:
        """The prompt with the usual fence tag, which suits nearly every row."""
        return rubric_prompt(self, USUAL_TAG)

    @cached_property
    def _reply_keys(self) -> list[tuple[str, str]]:
        """The keys of each criterion's reason and result in the reply.

        They are all at the top level, which small models manage best.
        """
        if len(self.criteria) == 1:
            return [("reason", "result")]
        return [(f"reason_{n}", f"result_{n}") for n in range(1, len(self.criteria) + 1)]

    def reply_format(self) -> tuple[Mapping[str, Any], str]:
        properties: dict[str, Any] = {}
        for reason_key, result_key in self._reply_keys:
            properties[reason_key] = {"type": "string"}
            properties[result_key] = {"type": "string", "enum": self.words}
        shape = json.dumps(dict.fromkeys(properties, "..."))
        hint = f"Reply with one JSON object: {shape}. A result is {listing(self.words, 'or')}."
        return object_schema(properties), hint

    def read(self, reply: ChatReply) -> Score:
        parts = [
            self._criterion_details(criterion, word, reason)
            for criterion, (word, reason) in zip(self.criteria, self._verdicts(reply), strict=True)
        ]
        scores = [part["score"] for part in parts]
        weights = [criterion.weight for criterion in self.criteria]
        lines = [f"{part['name']}: {part['verdict']}. {part['reason']}".strip() for part in parts]
        return Score(weighted_mean(scores, weights), "\n".join(lines), {"parts": parts})

    def _verdicts(self, reply: ChatReply) -> Iterator[tuple[str, str]]:
        """Yield the judge's word and its reason for each criterion."""
        if len(self.criteria) == 1:
            verdict = read_label(reply, self.words)
            yield verdict.value, verdict.reason
            return
        answer = read_object(reply, [result_key for _, result_key in self._reply_keys])
        for criterion, keys in zip(self.criteria, self._reply_keys, strict=True):
            reason_key, result_key = keys
            word = match_label(answer[result_key], self.words)
            if word is None:
                said = quote(as_text(answer[result_key]))
                message = f"The judge said {said} for {quote(criterion.name)}, which is no verdict."
                raise GradingError(ErrorKind.UNREADABLE_REPLY, message)
            yield word, as_text(answer.get(reason_key) or "")

    def _criterion_details(self, criterion: Criterion, word: str, reason: str) -> dict[str, Any]:
        level = self.levels[self.words.index(word)]
        return {
            "name": criterion.name,
            "verdict": level.label,
            "score": self.score_of(level),
            "reason": reason,
        }

    def score_of(self, level: Level) -> float:
        """The score that a criterion gets at this level."""
        if self.scale == "one_to_five":
            # The verdicts 1 to 5 divide the range into four equal steps.
            low, high = self.score_range
            steps = int(level.label) - 1
            return low + (high - low) * steps / 4
        if self.scale == "pass_fail":
            return float(level.label == "pass")
        return float(level.passes)
