"""The base of the kinds that ask a model."""

from abc import abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Annotated, Any, Literal

from pydantic import Field

from graderstudio.engine.grading import Grading
from graderstudio.engine.kinds.judges.votes import Vote, by_majority, by_mean
from graderstudio.engine.models import ChatReply, ChatRequest
from graderstudio.engine.results import Score
from graderstudio.engine.spec import Part, Spec, Ui
from graderstudio.engine.templating.messages import PromptMessage
from graderstudio.engine.templating.previews import Section
from graderstudio.engine.templating.rows import RowView

_HIDDEN = Ui("hidden")
_COMBINE_CHOICES = {
    "": "The majority for pass or fail, else the mean",
    "mean": "The mean score",
    "majority": "The majority (a tie fails)",
}


class SamplingParams(Part):
    temperature: float | None = Field(
        None, ge=0, title="Temperature", description="0 gives the steadiest verdicts."
    )
    max_completions_tokens: int | None = Field(
        None, gt=0, title="Token limit", description="Raise it if replies are cut off."
    )
    max_completion_tokens: Annotated[int | None, _HIDDEN] = Field(None, gt=0)
    max_tokens: Annotated[int | None, _HIDDEN] = Field(None, gt=0)
    reasoning_effort: str | None = Field(
        None, title="Reasoning effort", description="For reasoning models: low, medium or high."
    )
    top_p: float | None = Field(None, ge=0, le=1, title="Top p")
    seed: int | None = Field(None, title="Seed")

    def body_fields(self) -> dict[str, Any]:
        """The settings that were given, as fields of a chat request's body."""
        limit = self.max_completions_tokens or self.max_completion_tokens or self.max_tokens
        fields = {
            "temperature": self.temperature,
            "top_p": self.top_p,
            "seed": self.seed,
            "reasoning_effort": self.reasoning_effort,
            "max_tokens": limit,
        }
        return {name: value for name, value in fields.items() if value is not None}


class Judge(Spec):
    """A kind that asks a model, or several models several times, and combines the verdicts."""

    model: Annotated[str, Ui("model", order=3)] = Field(
        "", title="Model", description="Left empty, it is your team's default model."
    )
    connection: Annotated[str | None, Ui("connection", advanced=True)] = Field(
        None, title="Connection", description="Only needed if several connections offer this model."
    )
    repeats: Annotated[int, Ui(advanced=True)] = Field(
        1,
        ge=1,
        le=25,
        title="Times to ask",
        description="Asking again steadies a judge that wavers.",
    )
    panel: Annotated[list[str], Ui(advanced=True)] = Field(
        [],
        max_length=10,
        title="A panel of models",
        description="One on each line. Each is asked, in place of the model above.",
    )
    combine: Annotated[
        Literal["mean", "majority"] | None, Ui(advanced=True, choices=_COMBINE_CHOICES)
    ] = Field(None, title="With several verdicts, take")
    sampling_params: Annotated[SamplingParams | None, Ui(advanced=True)] = None

    @abstractmethod
    def prompt(self, row: RowView) -> Sequence[PromptMessage]:
        """The messages to send, with their variables still to fill in."""

    @abstractmethod
    def reply_format(self) -> tuple[Mapping[str, Any] | None, str]:
        """The reply's JSON Schema, and the same in words for a server that can't enforce one."""

    @abstractmethod
    def judge(self, grading: Grading, request: ChatRequest) -> Score:
        """Ask one model once, and return its verdict."""

    @property
    def connection_name(self) -> str:
        """The connection to ask through, or "" for any that offers the model."""
        return self.connection or ""

    @property
    def model_name(self) -> str:
        """The model to ask when there is no panel, or "" for the default."""
        return self.model

    @property
    def models(self) -> list[tuple[str, str]]:
        return [(self.connection_name, model) for model, _ in self._voters()]

    @property
    def votes_yes_or_no(self) -> bool:
        """Whether each single verdict is a pass or a fail, with nothing between."""
        return False

    @property
    def is_yes_or_no(self) -> bool:
        if not self.votes_yes_or_no:
            return False
        is_averaged = self.combine == "mean" and len(self._voters()) > 1
        return not is_averaged

    def score(self, grading: Grading) -> Score:
        """Collect every verdict and combine them.

        If any one can't be had, the row is an error, as the rest might be a minority.
        """
        request = self._request(grading.row)
        votes = []
        for model, repeat in self._voters():
            score = self.judge(grading, replace(request, model=model, repeat=repeat))
            votes.append(Vote(self._voter_name(model, repeat), score))
        if len(votes) == 1:
            return votes[0].score
        return self.tally(votes)

    def first_request(self, row: RowView) -> ChatRequest:
        first_model, _ = self._voters()[0]
        return replace(self._request(row), model=first_model)

    def tally(self, votes: Sequence[Vote]) -> Score:
        """Combine several verdicts into one score."""
        if self.combine == "majority" or self.is_yes_or_no:
            return by_majority(votes, self.pass_mark)
        return by_mean(votes)

    def preview(self, row: RowView) -> list[Section]:
        return [section for message in self.prompt(row) for section in message.preview(row)]

    def _voters(self) -> list[tuple[str, int]]:
        """The model and the repeat's number for each verdict on a row."""
        distinct_models = dict.fromkeys(self.panel or [self.model_name])
        return list(product(distinct_models, range(self.repeats)))

    def _voter_name(self, model: str, repeat: int) -> str:
        """What tells this verdict from the others: its model, its try, or both."""
        names = []
        if self.panel and model:
            names.append(model)
        if self.repeats > 1:
            names.append(f"Try {repeat + 1}")
        return ", ".join(names)

    def _request(self, row: RowView) -> ChatRequest:
        schema, hint = self.reply_format()
        return ChatRequest(
            model=self.model_name,
            messages=[message.render(row) for message in self.prompt(row)],
            schema=schema,
            format_hint=hint,
            params=self.sampling_params.body_fields() if self.sampling_params else {},
            connection=self.connection_name,
        )


class OneCallJudge(Judge):
    """A judge whose verdict comes from a single reply."""

    @abstractmethod
    def read(self, reply: ChatReply) -> Score:
        """The score that a reply gives."""

    def judge(self, grading: Grading, request: ChatRequest) -> Score:
        return grading.ask(request, self.read)


def object_schema(properties: Mapping[str, Any]) -> dict[str, Any]:
    """An object's schema in the form that strict output needs: all keys required, and no others."""
    return {
        "type": "object",
        "properties": dict(properties),
        "required": list(properties),
        "additionalProperties": False,
    }


def steps_schema(result: Mapping[str, Any]) -> dict[str, Any]:
    """The schema of the reply that OpenAI's graders ask for: the reasoning, then the result."""
    step = object_schema({"description": {"type": "string"}, "conclusion": {"type": "string"}})
    return object_schema({"steps": {"type": "array", "items": step}, "result": result})


def steps_hint(result: str) -> str:
    """`steps_schema` in words, for a server that can't enforce a schema."""
    return (
        'Reply with one JSON object: {"steps": [{"description": "...", "conclusion": "..."}], '
        f'"result": ...}}. The result is {result}.'
    )
