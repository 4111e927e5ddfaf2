"""Telling text formats apart. Clear content wins over the name, since names are often wrong."""

import re
from pathlib import PurePath

from graderstudio.formats.errors import FileError

_BY_SUFFIX = {
    ".csv": "csv",
    ".tsv": "tsv",
    ".json": "json",
    ".jsonl": "jsonl",
    ".ndjson": "jsonl",
    ".yaml": "yaml",
    ".yml": "yaml",
}
_LINES_LOOKED_AT = 50
_JSON_START = re.compile(r"""(//.*\s*)?(\[\s*([{\[\]"]|$)|\{\s*["'“}])""")
_MARKUP_START = re.compile(r"<(\?xml|!doctype|html|table)\b", re.IGNORECASE)
_YAML_KEY = r"""["']?\w[\w .-]{0,80}["']?:(\s|$)"""
_YAML_START = re.compile(rf"---\s*$|%YAML|-\s*$|- +([{{&]|{_YAML_KEY})|\w+:\s*$")
_YAML_LINE = re.compile(rf"\s|-(\s|$)|---|{_YAML_KEY}")


def text_format(head: str, name: str) -> str:
    """Return the format of a text file, from the start of its text and from its name."""
    format_by_name = _BY_SUFFIX.get(PurePath(name).suffix.lower(), "")
    head = head.lstrip()
    lines = [line.rstrip() for line in head.split("\n")[:_LINES_LOOKED_AT] if line.strip()]
    if _MARKUP_START.match(head):
        raise FileError("This is a web page or XML, not a table. Save it as CSV or Excel (.xlsx).")
    if format_by_name != "yaml" and _JSON_START.match(head):
        return "jsonl" if _is_jsonl(lines, format_by_name) else "json"
    if format_by_name:
        return format_by_name
    return "yaml" if _is_yaml(lines) else "csv"


def _is_jsonl(lines: list[str], format_by_name: str) -> bool:
    first = lines[0]
    if not first.startswith("{") or first.endswith(("{", "[")):
        return False
    has_second_object = len(lines) > 1 and lines[1].lstrip().startswith("{")
    return has_second_object or format_by_name == "jsonl"


def _is_yaml(lines: list[str]) -> bool:
    lines = [line for line in lines if not line.startswith("#")]
    if not lines:
        return False
    if _YAML_START.match(lines[0]):
        return len(lines) == 1 or bool(_YAML_LINE.match(lines[1]))
    # A first line such as "Name: value" could be a table's title, so it takes more to be sure.
    starts_with_key = bool(re.match(_YAML_KEY, lines[0]))
    return starts_with_key and len(lines) > 1 and all(map(_YAML_LINE.match, lines[:5]))
