"""A cell made readable: conversations, tool calls, images and audio are shown as such."""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from graderstudio.engine.strict_json import parse_json
from graderstudio.engine.templating.media import audio_format

MAX_DEPTH = 4

_INLINE_IMAGE = re.compile(r"data:image/(png|jpeg|gif|webp);base64,[\w+/=\s]+")
_INLINE_AUDIO = re.compile(r"data:audio/[\w.+-]+;base64,[\w+/=\s]+")
_WEB_ADDRESS = re.compile(r"https?://\S+")
_IMAGE_ADDRESS = re.compile(r"https?://\S+\.(png|jpe?g|gif|webp)(\?\S*)?", re.IGNORECASE)
_BASE64 = re.compile(r"[A-Za-z0-9+/]{40,}={0,2}")


@dataclass(frozen=True)
class Block:
    """One thing to show from a cell. A message holds its content and tool calls in `inner`."""

    kind: str
    """text, json, image, remote_image, audio, tool_call or message."""
    text: str = ""
    title: str = ""
    inner: list["Block"] = field(default_factory=list)


def blocks(value: Any, depth: int = 0) -> list[Block]:
    """Split a cell's value into the blocks to show. A value of no known shape is shown as JSON."""
    if isinstance(value, str):
        return _of_text(value, depth)
    members = value if isinstance(value, list) else [value]
    if depth < MAX_DEPTH and members and all(isinstance(member, dict) for member in members):
        with suppress(LookupError, TypeError, AttributeError):  # An object of no known shape.
            return [block for member in members for block in _of_object(member, depth + 1)]
    kind = "json" if isinstance(value, dict | list) else "text"
    return [Block(kind, json.dumps(value, ensure_ascii=False, indent=2))]


def media_block(text: str) -> Block:
    """The block for text that is known to be an image or audio. Any web address is an image's."""
    return Block("remote_image", text) if _WEB_ADDRESS.fullmatch(text) else _text_or_media(text)


def _of_text(text: str, depth: int) -> list[Block]:
    """The blocks of a text, which may be a conversation as JSON, as in a spreadsheet's cell.

    Other JSON stays as it was typed.
    """
    if text.startswith("[") and depth == 0:
        with suppress(ValueError):
            found = blocks(parse_json(text), depth + 1)
            if found[0].kind != "json":
                return found
    return [_text_or_media(text)]


def _text_or_media(text: str) -> Block:
    if _INLINE_IMAGE.fullmatch(text):
        return Block("image", text)
    if _INLINE_AUDIO.fullmatch(text):
        return Block("audio", text)
    format_name = audio_format(text)
    if format_name and _BASE64.fullmatch(text):
        return Block("audio", f"data:audio/{format_name};base64,{text}")
    if _IMAGE_ADDRESS.fullmatch(text):
        return Block("remote_image", text)
    return Block("text", text)


def _of_object(item: dict[str, Any], depth: int) -> Iterator[Block]:
    """Yield the block for a message, a tool call or a part of a message's content.

    Raises a lookup or type error for an object of no known shape.
    """
    if "role" in item:
        inner = []
        for key in ("content", "tool_calls"):
            if item.get(key):
                inner += blocks(item[key], depth)
        yield Block("message", title=str(item["role"]), inner=inner)
    elif "function" in item or "arguments" in item or item.get("type") == "tool_use":
        call = item.get("function", item)
        arguments = call["input"] if "input" in call else call["arguments"]
        if not isinstance(arguments, str):
            arguments = json.dumps(arguments, ensure_ascii=False)
        yield Block("tool_call", arguments, title=str(call["name"]))
    else:
        yield _of_content_part(item)


def _of_content_part(part: dict[str, Any]) -> Block:
    if part["type"] in ("image_url", "input_image"):
        image = part["image_url"]
        return media_block(image["url"] if isinstance(image, dict) else image)
    if part["type"] == "input_audio":
        return _text_or_media(part["input_audio"]["data"])
    return Block("text", str(part["text"]))
