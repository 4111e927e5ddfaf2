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

# The field that holds a part's content, by the part's type. For the other types it is `text`.
_MEDIA_FIELDS = {"input_image": "image_url", "input_audio": "input_audio"}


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
        key = _MEDIA_FIELDS.get(self.type, "text")
        if getattr(self, key) is None:
            raise ValueError(f"A part of type {self.type} needs “{key}”.")
        return self

    def render(self, row: RowView) -> dict[str, Any]:
        """Return the part in chat-completions form, filled in from the row."""
        if self.type == "input_image" and self.image_url is not None:
            detail = {"detail": self.detail} if self.detail else {}
            url = image_address(row.render(self.image_url))
            return {"type": "image_url", "image_url": {"url": url, **detail}}
        if self.type == "input_audio" and self.input_audio is not None:
            data = row.render(self.input_audio.data)
            stated_format = row.render(self.input_audio.format)
            return {"type": "input_audio", "input_audio": audio_part(data, stated_format)}
        return {"type": "text", "text": row.render(self.text or Template())}

    def preview(self, title: str, row: RowView) -> Section:
        if self.type == "input_image" and self.image_url is not None:
            return replace(preview_section("Image", self.image_url, row), is_media=True)
        if self.type == "input_audio" and self.input_audio is not None:
            return replace(preview_section("Audio", self.input_audio.data, row), is_media=True)
        return preview_section(title, self.text or Template(), row)


def _shape(content: Any) -> str:
    """Return the tag of the union's branch that fits the content.

    Tags are in parentheses, which is how `problems.explain` knows to leave them out of a path.
    """
    if isinstance(content, list):
        return "(parts)"
    if isinstance(content, dict | ContentPart):
        return "(part)"
    return "(text)"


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
        """Yield the content as parts, in whichever shape it was written."""
        contents = self.content if isinstance(self.content, list) else [self.content]
        for content in contents:
            if isinstance(content, Template):
                yield ContentPart(type="text", text=content)
            else:
                yield content

    def render(self, row: RowView) -> Message:
        """Return the message in chat-completions form, filled in from the row."""
        if isinstance(self.content, Template):
            return {"role": self.role, "content": row.render(self.content)}
        parts = [part.render(row) for part in self.parts()]
        # Plain text is the one form of content that every server takes.
        if len(parts) == 1 and parts[0]["type"] == "text":
            return {"role": self.role, "content": parts[0]["text"]}
        return {"role": self.role, "content": parts}

    def preview(self, row: RowView) -> list[Section]:
        return [part.preview(ROLES[self.role], row) for part in self.parts()]


Prompt = Annotated[list[PromptMessage], Ui(noun="message"), Field(title="Prompt", min_length=1)]
