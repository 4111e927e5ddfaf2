"""Prompts as OpenAI's graders write them, and their chat-completions form."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated, Any, Literal, Self

from pydantic import Discriminator, Field, Tag, model_validator

from graderstudio.engine.models import Message
from graderstudio.engine.spec import Part, Ui
from graderstudio.engine.templating.media import audio_part, image_address
from graderstudio.engine.templating.previews import Section, preview_section
from graderstudio.engine.templating.rows import RowView
from graderstudio.engine.templating.templates import Template

ROLES = {
    "system": "Instructions (system)",
    "developer": "Instructions (developer)",
    "user": "Message (user)",
    "assistant": "An earlier reply (assistant)",
}


class Audio(Part):
    data: Template
    format: Template


class ContentPart(Part):
    type: Literal["input_text", "output_text", "text", "input_image", "input_audio"]
    text: Template | None = None
    image_url: Template | None = None
    detail: Literal["high", "low", "auto"] | None = None
    input_audio: Audio | None = None

    @model_validator(mode="after")
    def _has_its_content(self) -> Self:
        key = {"input_image": "image_url", "input_audio": "input_audio"}.get(self.type, "text")
        if getattr(self, key) is None:
            raise ValueError(f"A part of type {self.type} needs “{key}”.")
        return self

    def render(self, row: RowView) -> dict[str, Any]:
        if self.type == "input_image" and self.image_url is not None:
            detail = {"detail": self.detail} if self.detail else {}
            url = image_address(row.render(self.image_url))
            return {"type": "image_url", "image_url": {"url": url, **detail}}
        if self.type == "input_audio" and self.input_audio is not None:
            audio = audio_part(
                row.render(self.input_audio.data), row.render(self.input_audio.format)
            )
            return {"type": "input_audio", "input_audio": audio}
        return {"type": "text", "text": row.render(self.text or Template())}

    def preview(self, title: str, row: RowView) -> Section:
        if self.type == "input_image" and self.image_url is not None:
            return replace(preview_section("Image", self.image_url, row), is_media=True)
        if self.type == "input_audio" and self.input_audio is not None:
            return replace(preview_section("Audio", self.input_audio.data, row), is_media=True)
        return preview_section(title, self.text or Template(), row)


def _shape(content: Any) -> str:
    if isinstance(content, list):
        return "(parts)"
    return "(part)" if isinstance(content, dict | ContentPart) else "(text)"


TextOrPart = Annotated[
    Annotated[Template, Tag("(text)")] | Annotated[ContentPart, Tag("(part)")],
    Discriminator(_shape),
]
Content = Annotated[
    Annotated[Template, Tag("(text)")]
    | Annotated[ContentPart, Tag("(part)")]
    | Annotated[list[TextOrPart], Tag("(parts)")],
    Discriminator(_shape),
]


class PromptMessage(Part):
    type: Annotated[Literal["message"] | None, Ui("hidden")] = None
    role: Annotated[Literal["system", "developer", "user", "assistant"], Ui(choices=ROLES)] = Field(
        "user", title="Kind of message"
    )
    content: Annotated[Content, Ui("content")] = Field(title="Text")

    def parts(self) -> Iterator[ContentPart]:
        for part in self.content if isinstance(self.content, list) else [self.content]:
            yield ContentPart(type="text", text=part) if isinstance(part, Template) else part

    def render(self, row: RowView) -> Message:
        if isinstance(self.content, Template):
            return {"role": self.role, "content": row.render(self.content)}
        parts = [part.render(row) for part in self.parts()]
        # Plain text is the one form of content that every server takes.
        is_plain = len(parts) == 1 and parts[0]["type"] == "text"
        return {"role": self.role, "content": parts[0]["text"] if is_plain else parts}

    def preview(self, row: RowView) -> list[Section]:
        return [part.preview(ROLES[self.role], row) for part in self.parts()]


Prompt = Annotated[list[PromptMessage], Ui(noun="message"), Field(title="Prompt", min_length=1)]
