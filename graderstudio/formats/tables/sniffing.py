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
_JSON_START = re.compile(r"""(//.*\s*)?(\[\s*([{\[\]"]|$)|\{\s*["'“}])""")
_MARKUP_START = re.compile(r"<(\?xml|!doctype|html|table)\b", re.IGNORECASE)
_YAML_KEY = r"""["']?\w[\w .-]{0,80}["']?:(\s|$)"""
_YAML_START = re.compile(rf"---\s*$|%YAML|-\s*$|- +([{{&]|{_YAML_KEY})|\w+:\s*$")
_YAML_LINE = re.compile(rf"\s|-(\s|$)|---|{_YAML_KEY}")


def text_format(head: str, name: str) -> str:
    named = _BY_SUFFIX.get(PurePath(name).suffix.lower(), "")
    head = head.lstrip()
    lines = [line.rstrip() for line in head.split("\n")[:50] if line.strip()]
    if _MARKUP_START.match(head):
        raise FileError("This is a web page or XML, not a table. Save it as CSV or Excel (.xlsx).")
    if named != "yaml" and _JSON_START.match(head):
        return "jsonl" if _is_jsonl(lines, named) else "json"
    return named or ("yaml" if _is_yaml(lines) else "csv")


def _is_jsonl(lines: list[str], named: str) -> bool:
    first = lines[0]
    if not first.startswith("{") or first.endswith(("{", "[")):
        return False
    return named == "jsonl" or (len(lines) > 1 and lines[1].lstrip().startswith("{"))


def _is_yaml(lines: list[str]) -> bool:
    lines = [line for line in lines if not line.startswith("#")]
    if len(lines) < 2:
        return bool(lines and _YAML_START.match(lines[0]))
    if not _YAML_START.match(lines[0]):
        return bool(re.match(_YAML_KEY, lines[0])) and all(map(_YAML_LINE.match, lines[:5]))
    return bool(_YAML_LINE.match(lines[1]))
