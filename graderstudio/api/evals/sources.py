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
MAX_ECHOED_CHARACTERS = 100_000
"""How much `file_content` may come back with a run, which is fetched again and again."""


class DataLine(BaseModel):
    item: Json
    sample: Json | None = None

    @model_validator(mode="after")
    def _is_not_empty(self) -> Self:
        """Refuse an empty row: importing would skip it, and later rows would get the wrong ids."""
        if not (self.item or self.sample):
            raise ValueError("This row is empty. Give its item a field, or leave it out.")
        return self


class Source(BaseModel):
    type: Literal["file_content", "file_id"]
    content: list[DataLine] = []
    id: str = ""

    @field_validator("type", mode="before")
    @classmethod
    def _is_supported(cls, kind: Any) -> Any:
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
        """Return the source as a run shows it. Inline rows are left out if they are long."""
        if self.type == "file_id":
            return {"type": self.type, "id": self.id}
        lines = [line.model_dump(exclude_unset=True) for line in self.content]
        if len(dump_json(lines)) > MAX_ECHOED_CHARACTERS:
            return unlisted_rows(len(lines))
        return {"type": self.type, "content": lines}


def unlisted_rows(count: int) -> Json:
    """Return a source that says how many rows it has, without listing them."""
    return {"type": "file_content", "content": [], "rows_left_out": count}


class InputMessages(BaseModel):
    type: Literal["template", "item_reference"]
    template: list[PromptMessage] = []
    item_reference: str = ""

    @model_validator(mode="after")
    def _has_its_messages(self) -> Self:
        messages = self.template if self.type == "template" else self.variable
        if not messages:
            raise ValueError(f"“{self.type}” is missing or empty.")
        if self.variable:
            parse_variable(self.variable)
        return self

    @property
    def variable(self) -> str:
        """The variable that holds each row's messages, without braces. Blank for a template."""
        return self.item_reference.strip("{} ") if self.type == "item_reference" else ""

    def echo(self) -> Json:
        """Return the messages as a run shows them."""
        sent = self.model_dump(include={"type", self.type}, exclude_unset=True)
        if not self.variable:
            sent["template"] = typed_messages(sent["template"])
        return sent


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
        fields = super().body_fields()
        text_format = self.text.format if self.text else None
        if response_format := self.response_format or text_format:
            fields["response_format"] = _nested(response_format, "json_schema")
        if self.tools:
            tools = [{"type": "function", **tool} for tool in self.tools]
            fields["tools"] = [_nested(tool, "function") for tool in tools]
        choice = self.tool_choice
        if isinstance(choice, dict):
            choice = _nested(choice, "function")
        if choice:
            fields["tool_choice"] = choice
        return fields


def _nested(option: Json, kind: str) -> Json:
    """Return an option whose `type` is `kind` in the form that chat completions take.

    The Responses API puts its fields beside `type`. Chat completions nest them under its name.
    """
    if option.get("type") != kind or kind in option:
        return option
    return {"type": kind, kind: {key: value for key, value in option.items() if key != "type"}}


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

    def generation_settings(self) -> GenerationSettings | None:
        """Return how a model is to answer the rows, or None if they bring their own answers."""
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
        """Return the data source as a run shows it."""
        sent = {"type": self.type, "source": self.source.echo()}
        if self.type == "jsonl":
            return sent
        sampling = None
        if self.sampling_params:
            known_fields = set(Sampling.model_fields)
            sampling = self.sampling_params.model_dump(include=known_fields, exclude_unset=True)
        return sent | {
            "input_messages": self.input_messages.echo() if self.input_messages else None,
            "model": self.model,
            "provider_credentials": None,
            "modalities": None,
            "sampling_params": sampling,
        }
