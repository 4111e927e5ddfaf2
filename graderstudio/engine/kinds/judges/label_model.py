"""`label_model`: a model reads your prompt and picks one of your labels."""

import json
from collections.abc import Iterator, Mapping, Sequence
from typing import Annotated, Any

from pydantic import AfterValidator, Field, StringConstraints, ValidationInfo, field_validator

from graderstudio.common.wording import listing, quote
from graderstudio.engine.kinds.judges.base import OneCallJudge, steps_hint, steps_schema
from graderstudio.engine.models import ChatReply
from graderstudio.engine.replies import read_label
from graderstudio.engine.results import Score
from graderstudio.engine.spec import Path, Ui
from graderstudio.engine.templating.messages import Prompt, PromptMessage
from graderstudio.engine.templating.rows import RowView

Label = Annotated[str, StringConstraints(min_length=1), Field(coerce_numbers_to_str=True)]


def require_distinct(labels: list[str]) -> list[str]:
    """Return the labels, or raise ValueError if two are the same apart from letter case."""
    seen = set()
    for label in labels:
        if label.casefold() in seen:
            raise ValueError(f"{quote(label)} is there twice.")
        seen.add(label.casefold())
    return labels


class LabelModel(OneCallJudge):
    title = "Label by prompt"
    summary = "You write the whole prompt, and a model picks one of your labels."
    starter = {
        "input": [
            {"role": "system", "content": "Is the tone of this answer friendly, neutral or rude?"},
            {"role": "user", "content": "{{ sample.output_text }}"},
        ],
        "labels": ["friendly", "neutral", "rude"],
        "passing_labels": ["friendly", "neutral"],
    }

    input: Prompt
    labels: Annotated[list[Label], AfterValidator(require_distinct)] = Field(
        title="Labels to choose from", description="One on each line.", min_length=1
    )
    passing_labels: list[Label] = Field(title="Labels that pass", description="One on each line.")
    pass_threshold: Annotated[float | None, Ui("hidden")] = None

    @field_validator("passing_labels")
    @classmethod
    def _among_the_labels(cls, passing: list[str], info: ValidationInfo) -> list[str]:
        if "labels" not in info.data:  # They failed their own validation.
            return passing
        unknown = [label for label in passing if label not in info.data["labels"]]
        if unknown:
            names = listing(map(quote, unknown))
            raise ValueError(f"A label that passes must be one of the labels: add {names} there.")
        return passing

    @property
    def votes_yes_or_no(self) -> bool:
        return True

    def warnings(self) -> Iterator[tuple[Path, str]]:
        yield from super().warnings()
        if not self.passing_labels:
            yield ("passing_labels",), "No label passes, so every row fails."

    def prompt(self, row: RowView) -> Sequence[PromptMessage]:
        return self.input

    def reply_format(self) -> tuple[Mapping[str, Any], str]:
        schema = steps_schema({"type": "string", "enum": self.labels})
        quoted_labels = (json.dumps(label, ensure_ascii=False) for label in self.labels)
        return schema, steps_hint(listing(quoted_labels, "or"))

    def read(self, reply: ChatReply) -> Score:
        verdict = read_label(reply, self.labels)
        reason = f"Labelled {quote(verdict.value)}. {verdict.reason}".strip()
        passes = verdict.value in self.passing_labels
        return Score(float(passes), reason, {"label": verdict.value})
