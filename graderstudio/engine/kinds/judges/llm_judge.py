"""`llm_judge`: matchspec's judge. One prompt, and a reply that is read as a number."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from graderstudio.common.wording import quote
from graderstudio.engine.errors import ErrorKind, GradingError
from graderstudio.engine.kinds.checks.patterns import SEARCH_SECONDS, compile_pattern
from graderstudio.engine.kinds.judges.base import OneCallJudge
from graderstudio.engine.kinds.references import ServiceConfig
from graderstudio.engine.models import ChatReply
from graderstudio.engine.replies import read_number, visible_text
from graderstudio.engine.results import Score
from graderstudio.engine.spec import Range, Ui
from graderstudio.engine.templating.messages import PromptMessage
from graderstudio.engine.templating.rows import RowView
from graderstudio.engine.templating.templates import Template

PARSERS = {
    "integer_0_10": "A whole number from 0 to 10",
    "integer_0_5": "A whole number from 0 to 5",
    "float_0_1": "A number from 0 to 1",
    "custom": "Found by a pattern of my own",
}
SCALES = {"integer_0_10": (0.0, 10.0), "integer_0_5": (0.0, 5.0), "float_0_1": (0.0, 1.0)}
_IF_CUSTOM = {"config.score_parser": ("custom",)}


class JudgeConfig(ServiceConfig):
    prompt_template: Template = Field(title="Prompt")
    score_parser: Annotated[
        Literal["integer_0_10", "integer_0_5", "float_0_1", "custom"], Ui(choices=PARSERS)
    ] = Field("integer_0_10", title="The reply is")
    score_pattern: Annotated[str | None, Ui(only_if=_IF_CUSTOM)] = Field(
        None, title="Pattern", description="A regular expression whose first group is the number."
    )
    range: Annotated[Range | None, Ui("range", only_if=_IF_CUSTOM)] = Field(
        None, title="It runs from"
    )
    model: Annotated[str, Ui("model")] = Field("", title="Model")
    endpoint: Annotated[str | None, Ui("hidden")] = None

    @model_validator(mode="after")
    def _custom_has_a_pattern(self) -> Self:
        if self.score_parser == "custom":
            if not self.score_pattern:
                raise ValueError("The custom parser needs a “score_pattern”.")
            compile_pattern(self.score_pattern)
        return self

    @property
    def scale(self) -> tuple[float, float]:
        """The lowest and the highest number that a reply may give."""
        if self.score_parser in SCALES:
            return SCALES[self.score_parser]
        low, high = self.range or (0.0, 1.0)
        return low, high


class LlmJudge(OneCallJudge):
    title = "Number by prompt"
    summary = "One prompt whose reply is a number, scaled to run from 0 to 1, as in matchspec."
    starter = {
        "config": {
            "prompt_template": "Question: {{ input }}\nAnswer: {{ output }}\n\n"
            "How helpful is the answer, from 0 to 10? Reply with the number alone.",
            "score_parser": "integer_0_10",
        },
        "pass_threshold": 0.7,
    }

    config: JudgeConfig
    model: Annotated[str, Ui("hidden")] = ""

    @property
    def connection_name(self) -> str:
        return self.connection or self.config.endpoint or ""

    @property
    def model_name(self) -> str:
        return self.config.model or self.model

    def prompt(self, row: RowView) -> Sequence[PromptMessage]:
        return [PromptMessage.model_construct(role="user", content=self.config.prompt_template)]

    def reply_format(self) -> tuple[None, str]:
        return None, ""

    def read(self, reply: ChatReply) -> Score:
        parser = self.config.score_parser
        low, high = self.config.scale
        if parser == "custom":
            value = self._read_by_pattern(reply)
        else:
            value = read_number(reply, low=low, high=high).value

        must_be_whole = parser.startswith("integer")
        if not low <= value <= high or (must_be_whole and not float(value).is_integer()):
            numbers = "whole numbers" if must_be_whole else "numbers"
            allowed = f"{numbers} from {low:g} to {high:g}"
            message = f"The judge gave {value:g}, but this grader takes {allowed}."
            raise GradingError(ErrorKind.UNREADABLE_REPLY, message)

        reason = f"The judge gave {value:g} of {high:g}."
        text = visible_text(reply).strip()
        if text != f"{value:g}":
            reason += f" {text}"
        return Score((value - low) / (high - low), reason)

    def _read_by_pattern(self, reply: ChatReply) -> float:
        """The number in the pattern's first group, or in the whole match if it has no group."""
        text = visible_text(reply)
        # TypeError is for a group that took no part in the match, and so is None.
        with suppress(TypeError, ValueError, TimeoutError):
            pattern = compile_pattern(self.config.score_pattern or "")
            if match := pattern.search(text, timeout=SEARCH_SECONDS):
                return float(match[1] if pattern.groups else match[0])
        message = f"The pattern finds no number in the reply {quote(text)}."
        raise GradingError(ErrorKind.UNREADABLE_REPLY, message)
