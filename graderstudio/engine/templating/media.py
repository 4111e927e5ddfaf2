"""Images and audio in a row. They go to the judge as they are: this server fetches no address."""

import re

from graderstudio.common.wording import quote
from graderstudio.engine.errors import ErrorKind, GradingError

_IMAGE = re.compile(r"https?://\S|data:image/", re.IGNORECASE)
_AUDIO_URL = re.compile(r"data:audio/[^,]*;base64,", re.IGNORECASE)
_BASE64 = re.compile(r"[A-Za-z0-9+/\s]{8,}={0,2}")
# How each format's files start, in base64.
_SIGNATURES = {"UklGR": "wav", "SUQz": "mp3", "//u": "mp3", "//M": "mp3"}


def image_address(text: str) -> str:
    """Return an image's web address or data URL. Raise `GradingError` if the text is neither."""
    text = text.strip()
    if _IMAGE.match(text):
        return text
    message = f"{quote(text, 40)} isn't an image. Give a web address or a data:image/ URL."
    raise GradingError(ErrorKind.BAD_DATA, message)


def audio_part(text: str, stated_format: str) -> dict[str, str]:
    """Return a message's `input_audio`, from base64 or a data URL.

    The format that the data itself shows wins over `stated_format`.
    """
    text = text.strip()
    url_prefix = _AUDIO_URL.match(text)
    data = text[url_prefix.end() :] if url_prefix else text
    if not _BASE64.fullmatch(data):
        message = f"{quote(text, 40)} isn't audio. Give a WAV or MP3 file's content in base64."
        raise GradingError(ErrorKind.BAD_DATA, message)
    return {"data": data, "format": audio_format(data) or stated_format}


def audio_format(data: str) -> str | None:
    """Return "wav" or "mp3" by how the base64 data starts, or None if it is neither."""
    for signature, name in _SIGNATURES.items():
        if data.startswith(signature):
            return name
    return None
