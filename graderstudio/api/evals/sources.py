"""A run's `data_source`: where its rows are, and how a model is to answer them."""

from typing import Any, Literal, Self

from pydantic import BaseModel, field_validator, model_validator

from graderstudio.api.evals.criteria import typed_messages
from graderstudio.api.evals.evals import ONLY_AT_OPENAI
from graderstudio.api.shapes import Json, Name
from graderstudio.db.fields import dump_json
from graderstudio.engine.kinds.judges.base import SamplingParams
from graderstudio.engine.templating.messages import PromptMessage
from graderstudio.engine.templating.variables import parse_variable
from graderstudio.generation.prompts import GenerationSettings

ANSWER_COLUMN = "sample.output_text"
MOST_ECHOED = 100_000
"""Characters of `file_content` that come back with a run, which is fetched again and again."""


class DataLine(BaseModel):
    item: Json
    sample: Json | None = None

    @model_validator(mode="after")
    def _holds_something(self) -> Self:
        """Importing would skip it, and the rows after it would come back under the wrong ids."""
        if not (self.item or self.sample):
            raise ValueError("This row is empty. Give its item a field, or leave it out.")
        return self


class Source(BaseModel):
    type: Literal["file_content", "file_id"]
    content: list[DataLine] = []
    id: str = ""

    @field_validator("type", mode="before")
    @classmethod
    def _is_ours(cls, kind: Any) -> Any:
        if kind in ("stored_completions", "responses", "logs"):
            raise ValueError(f"{ONLY_AT_OPENAI}, with “file_content” or “file_id”.")
        return kind

    @model_validator(mode="after")
    def _has_rows(self) -> Self:
        needed = "id" if self.type == "file_id" else "content"
        if not getattr(self, needed):
            raise ValueError(f"“{needed}” is missing or empty.")
        return self

    def echo(self) -> Json:
        if self.type == "file_id":
            return {"type": self.type, "id": self.id}
        lines = [line.model_dump(exclude_unset=True) for line in self.content]
        fits = len(dump_json(lines)) <= MOST_ECHOED
        return {"type": self.type, "content": lines} if fits else unlisted_rows(len(lines))


def unlisted_rows(count: int) -> Json:
    return {"type": "file_content", "content": [], "rows_left_out": count}


class InputMessages(BaseModel):
    type: Literal["template", "item_reference"]
    template: list[PromptMessage] = []
    item_reference: str = ""

    @model_validator(mode="after")
    def _has_its_messages(self) -> Self:
        if not (self.template if self.type == "template" else self.variable):
            raise ValueError(f"“{self.type}” is missing or empty.")
        if self.variable:
            parse_variable(self.variable)
        return self

    @property
    def variable(self) -> str:
        return self.item_reference.strip("{} ") if self.type == "item_reference" else ""

    def echo(self) -> Json:
        sent = self.model_dump(include={"type", self.type}, exclude_unset=True)
        return sent if self.variable else sent | {"template": typed_messages(sent["template"])}


class TextOptions(BaseModel):
    format: Json | None = None


class Sampling(SamplingParams):
    """Takes the fields of either of OpenAI's APIs, and gives those of chat completions."""

    response_format: Json | None = None
    text: TextOptions | None = None
    tools: list[Json] | None = None
    tool_choice: str | Json | None = None

    @field_validator("tools")
    @classmethod
    def _are_functions(cls, tools: list[Json] | None) -> list[Json] | None:
        if any(tool.get("type", "function") != "function" for tool in tools or ()):
            raise ValueError("Only function tools work here. The others run inside OpenAI.")
        return tools

    def body_fields(self) -> Json:
        wanted, choice = self.response_format or (self.text and self.text.format), self.tool_choice
        fields = {
            "response_format": wanted and _nested(wanted, "json_schema"),
            "tools": [_nested({"type": "function", **t}, "function") for t in self.tools or ()],
            "tool_choice": _nested(choice, "function") if isinstance(choice, dict) else choice,
        }
        return super().body_fields() | {name: value for name, value in fields.items() if value}


def _nested(thing: Json, kind: str) -> Json:
    """The Responses API puts beside `type` what chat completions put under the type's name."""
    if thing.get("type") != kind or kind in thing:
        return thing
    return {"type": kind, kind: {key: value for key, value in thing.items() if key != "type"}}


class DataSource(BaseModel):
    type: Literal["jsonl", "completions", "responses"]
    source: Source
    input_messages: InputMessages | None = None
    model: Name | None = None
    sampling_params: Sampling | None = None

    @model_validator(mode="after")
    def _has_a_prompt(self) -> Self:
        if self.type != "jsonl" and self.model and not self.input_messages:
            raise ValueError("“input_messages” is missing, so there is nothing to ask the model.")
        return self

    def recipe(self) -> GenerationSettings | None:
        """None if the rows bring their own answers."""
        if self.type == "jsonl" or self.input_messages is None:
            return None
        return GenerationSettings(
            column=ANSWER_COLUMN,
            model=self.model or "",
            messages=self.input_messages.template,
            messages_from=self.input_messages.variable,
            params=self.sampling_params.body_fields() if self.sampling_params else {},
        )

    def echo(self) -> Json:
        sent = {"type": self.type, "source": self.source.echo()}
        if self.type == "jsonl":
            return sent
        sampling = self.sampling_params
        return sent | {
            "input_messages": self.input_messages and self.input_messages.echo(),
            "model": self.model,
            "provider_credentials": None,
            "modalities": None,
            "sampling_params": sampling
            and sampling.model_dump(include=set(Sampling.model_fields), exclude_unset=True),
        }
