"""`score_model`: a model reads your prompt and answers with a number."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any

from pydantic import Field

from graderstudio.engine.kinds.judges.base import OneCallJudge, steps_hint, steps_schema
from graderstudio.engine.models import ChatReply
from graderstudio.engine.replies import read_number
from graderstudio.engine.results import Score
from graderstudio.engine.spec import Range, Ui
from graderstudio.engine.templating.messages import Prompt, PromptMessage
from graderstudio.engine.templating.rows import RowView


class ScoreModel(OneCallJudge):
    title = "Score by prompt"
    summary = "You write the whole prompt, and a model answers with a number."
    starter = {
        "input": [
            {
                "role": "system",
                "content": "Score how well the answer deals with the question, from 0 to 1.",
            },
            {
                "role": "user",
                "content": "Question: {{ input }}\n\nAnswer: {{ sample.output_text }}",
            },
        ],
        "range": [0, 1],
        "pass_threshold": 0.5,
    }

    input: Prompt
    range: Annotated[Range | None, Ui("range")] = Field(
        None,
        title="Scores run from",
        description="A score outside this range is moved to its edge.",
    )

    @property
    def score_range(self) -> tuple[float, float]:
        low, high = self.range or (0.0, 1.0)
        return low, high

    def prompt(self, row: RowView) -> Sequence[PromptMessage]:
        return self.input

    def reply_format(self) -> tuple[Mapping[str, Any], str]:
        low, high = self.score_range
        return steps_schema({"type": "number"}), steps_hint(f"a number from {low:g} to {high:g}")

    def read(self, reply: ChatReply) -> Score:
        low, high = self.score_range
        verdict = read_number(reply, low=low, high=high)
        score = min(max(verdict.value, low), high)
        if score == verdict.value:
            return Score(score, verdict.reason or f"The judge gave {score:g} and no reason.")
        note = f"The judge gave {verdict.value:g}, outside the range, so it counts as {score:g}."
        return Score(score, f"{verdict.reason} {note}".strip(), {"clipped_from": verdict.value})
