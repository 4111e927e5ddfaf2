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
    kind: str
    """text, json, image, remote_image, audio, tool_call or message."""
    text: str = ""
    title: str = ""
    inner: list["Block"] = field(default_factory=list)


def blocks(value: Any, depth: int = 0) -> list[Block]:
    if isinstance(value, str):
        return _of_text(value, depth)
    members = value if isinstance(value, list) else [value]
    if depth < MAX_DEPTH and members and all(isinstance(member, dict) for member in members):
        with suppress(LookupError, TypeError, AttributeError):
            return [block for member in members for block in _of_object(member, depth + 1)]
    is_nested = isinstance(value, dict | list)
    return [Block("json" if is_nested else "text", json.dumps(value, ensure_ascii=False, indent=2))]


def media_block(text: str) -> Block:
    """For text that is known to be an image or audio, where any web address is an image's."""
    return Block("remote_image", text) if _WEB_ADDRESS.fullmatch(text) else _plain(text)


def _of_text(text: str, depth: int) -> list[Block]:
    """A spreadsheet cell may hold a conversation as JSON. Other JSON stays as it was typed."""
    if text.startswith("[") and depth == 0:
        with suppress(ValueError):
            found = blocks(parse_json(text), depth + 1)
            if found[0].kind != "json":
                return found
    return [_plain(text)]


def _plain(text: str) -> Block:
    if _INLINE_IMAGE.fullmatch(text):
        return Block("image", text)
    if _INLINE_AUDIO.fullmatch(text):
        return Block("audio", text)
    if (name := audio_format(text)) and _BASE64.fullmatch(text):
        return Block("audio", f"data:audio/{name};base64,{text}")
    return Block("remote_image" if _IMAGE_ADDRESS.fullmatch(text) else "text", text)


def _of_object(thing: dict[str, Any], depth: int) -> Iterator[Block]:
    """Raises a lookup or type error for an object of no known shape."""
    if "role" in thing:
        held = [thing.get("content"), thing.get("tool_calls")]
        inner = [block for value in held if value for block in blocks(value, depth)]
        yield Block("message", title=str(thing["role"]), inner=inner)
    elif "function" in thing or "arguments" in thing or thing.get("type") == "tool_use":
        call = thing.get("function", thing)
        arguments = call["input"] if "input" in call else call["arguments"]
        text = (
            arguments if isinstance(arguments, str) else json.dumps(arguments, ensure_ascii=False)
        )
        yield Block("tool_call", text, str(call["name"]))
    else:
        yield _of_part(thing)


def _of_part(part: dict[str, Any]) -> Block:
    if part["type"] in ("image_url", "input_image"):
        image = part["image_url"]
        return media_block(image["url"] if isinstance(image, dict) else image)
    if part["type"] == "input_audio":
        return _plain(part["input_audio"]["data"])
    return Block("text", str(part["text"]))
