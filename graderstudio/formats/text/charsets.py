"""Working out which encoding a text file was saved in."""

import codecs
import re
from collections.abc import Iterator
from pathlib import Path

from graderstudio.formats.errors import AmbiguousFileError, FileError
from graderstudio.formats.limits import MB
from graderstudio.formats.tables.options import ENCODINGS
from graderstudio.formats.tables.table import Notes

SAMPLE_BYTES = 64 * 1024
NOT_TEXT = (
    "This kind of file can't be read. Save it as CSV, Excel (.xlsx), JSON, JSONL or YAML, "
    "and unpack it first if it is compressed."
)

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF32_LE: "utf-32-le",  # Before UTF-16, whose mark it starts with.
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}
_BINARY_STARTS = (b"%PDF-", b"\x89PNG", b"\xff\xd8\xff", b"\x1f\x8b", b"PAR1\x15", b"{\\rtf")
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x1a]")
_ESCAPED_BYTE = re.compile("[\udc80-\udcff]")
_NON_ASCII = re.compile(r"[^\x00-\x7f]")
_NON_ASCII_RUN = re.compile(r"[^\x00-\x7f]+")
_ACCENT = r"[^\x00-\x7f\xa0‘’“”„«»–—…•€]"
# Western text has an accent here and there. Other alphabets, read as Western, come out as runs
# of accents, or as symbols in the middle of words.
_NOT_WESTERN = re.compile(
    rf"{_ACCENT}[^\x00-\x7f\xa0]+{_ACCENT}|(?<=[A-Za-z])[ƒ†‡ˆ‰Ÿ£¥³¹¼¾¿](?=[a-z])"
)


def detect_encoding(path: Path, chosen: str, notes: Notes) -> str:
    """Return the file's encoding: by its byte-order mark, the person's choice, or its bytes.

    Raises `AmbiguousFileError` if the person has to choose.
    """
    with path.open("rb") as file:
        head = file.read(SAMPLE_BYTES)
    encoding = _encoding_from_mark(head) or chosen or _unmarked_utf16(head)
    if not encoding and _is_binary(head):
        raise FileError(NOT_TEXT)
    if encoding not in ("", "utf-8"):
        return encoding
    sample = _first_invalid_utf8(path)
    if not sample:
        return "utf-8"
    if encoding == "utf-8" or _is_mostly_utf8(sample):
        notes.add("Some characters weren't valid UTF-8 and were read as Windows-1252.")
        return "utf-8"
    return _legacy_encoding(sample, notes)


def chunks(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        while chunk := file.read(MB):
            yield chunk


def _encoding_from_mark(head: bytes) -> str:
    return next((name for mark, name in _BYTE_ORDER_MARKS.items() if head.startswith(mark)), "")


def _unmarked_utf16(head: bytes) -> str:
    """The kind of UTF-16 that the bytes look like, or "". In it, ASCII has a zero on one side."""
    even_zeros = head[0::2].count(0)
    odd_zeros = head[1::2].count(0)
    fewer, more = sorted((even_zeros, odd_zeros))
    has_many_zeros = more > max(len(head) / 8, 1)
    is_one_sided = more > fewer * 10
    if not (has_many_zeros and is_one_sided):
        return ""
    return "utf-16-le" if odd_zeros > even_zeros else "utf-16-be"


def _is_binary(head: bytes) -> bool:
    if head.startswith(_BINARY_STARTS):
        return True
    control_characters_allowed = max(len(head) / 20, 8)
    return len(_CONTROL.findall(head)) > control_characters_allowed


def _first_invalid_utf8(path: Path) -> bytes:
    """The lines with special characters in the first chunk that isn't UTF-8, if there is one."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    try:
        for chunk in chunks(path):
            decoder.decode(chunk)
        decoder.decode(b"", final=True)
    except UnicodeDecodeError as error:
        return b"\n".join(line for line in error.object.splitlines() if not line.isascii())
    return b""


def _is_mostly_utf8(sample: bytes) -> bool:
    """Whether at least half of the non-ASCII text is valid UTF-8.

    Some Chinese and Korean bytes are valid UTF-8 by chance, so only whole words count.
    """
    words = _NON_ASCII_RUN.findall(sample.decode("utf-8", "surrogateescape"))
    damaged = sum(len(word) for word in words if _ESCAPED_BYTE.search(word))
    return damaged * 2 <= sum(map(len, words))


def _legacy_encoding(sample: bytes, notes: Notes) -> str:
    if not _is_western(sample):
        raise AmbiguousFileError(
            "This file isn't saved as Unicode, and it doesn't say which alphabet it uses. "
            "Save it again as UTF-8, or choose its encoding when you import a table.",
            option="encoding",
            choices=_likely_encodings(sample[:SAMPLE_BYTES]),
        )
    notes.add(
        "Read the text as Western European (Windows-1252). "
        "If accented letters look wrong, choose another encoding."
    )
    return "cp1252"


def _is_western(sample: bytes) -> bool:
    """Whether, read as Windows-1252, at most a quarter of the special characters look wrong."""
    text = sample.decode("cp1252", "replace")
    if "\ufffd" in text:  # A byte that Windows-1252 doesn't have.
        return False
    implausible = sum(map(len, _NOT_WESTERN.findall(text)))
    return implausible * 4 <= len(_NON_ASCII.findall(text))


def _likely_encodings(sample: bytes) -> list[tuple[str, str]]:
    """The choices of encoding other than Unicode, the likeliest first."""
    from charset_normalizer import from_bytes

    legacy = [(name, label) for name, label in ENCODINGS if not name.startswith("utf")]
    matches = from_bytes(sample, cp_isolation=[name for name, _ in legacy])
    ranks = {codecs.lookup(match.encoding).name: rank for rank, match in enumerate(matches)}
    return sorted(legacy, key=lambda choice: ranks.get(codecs.lookup(choice[0]).name, len(ranks)))
