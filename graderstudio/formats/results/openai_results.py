"""The lines of OpenAI's results export: a row, a model's answer to it, and its grades."""

import json
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from graderstudio.common.storable import storable
from graderstudio.common.wording import quote, shorten
from graderstudio.engine.templating.templates import as_text
from graderstudio.formats.errors import FileError, line_error
from graderstudio.formats.tables.json_records import json_records, jsonl_records
from graderstudio.formats.tables.records import Located
from graderstudio.formats.tables.sniffing import text_format
from graderstudio.formats.tables.table import Notes
from graderstudio.formats.text.charsets import SAMPLE_BYTES, detect_encoding
from graderstudio.formats.text.decoding import TextFile, check_file

_UUID_ENDING = re.compile(r"-[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$", re.IGNORECASE)
_REASON_LENGTH = 4000
_VERDICTS = {"true": True, "1": True, "false": False, "0": False}


class Grade(NamedTuple):
    score: float | None
    """None for an error."""
    passed: bool | None
    """None for an error, or if the export doesn't say."""
    reason: str


@dataclass(frozen=True)
class ResultLine:
    """One line of the export. `number` is its line in the file, and `index` its row's."""

    number: int
    run_id: str
    index: int | None
    item: dict[str, Any]
    answer: Any
    """Its text, or a message if it calls tools. None if the model gave none."""
    prompt: Any
    model: str
    error: str
    grades: dict[str, Grade]

    def grade(self, key: str) -> Grade:
        """One grader's grade. It is an error if the line failed or has none from that grader."""
        if self.error:
            return Grade(None, None, f"OpenAI recorded an error for this row: {self.error}")
        return self.grades.get(key, Grade(None, None, "The export has no grade for this row."))


def is_results_export(path: Path, name: str) -> bool:
    """Whether the file is one of OpenAI's results exports.

    One whose first line is broken counts too, so that the person hears which line that is.
    """
    try:
        _, first = next(_records(path, name), (0, None))
    except FileError:
        with path.open("rb") as stream:
            return b'"data_source_idx":' in stream.read(SAMPLE_BYTES)
    keys = first.keys() if isinstance(first, dict) else set()
    return {"grades", "item"} <= keys or {"run_id", "data_source_idx", "item"} <= keys


def read_lines(path: Path, name: str) -> Iterator[ResultLine]:
    return (_line(number, storable(record)) for number, record in _records(path, name))


def grader_name(key: str) -> str:
    """A grader's name, without the UUID that the export's key adds to it."""
    return _UUID_ENDING.sub("", key).strip() or key


def _records(path: Path, name: str) -> Iterator[Located]:
    check_file(path)
    file = TextFile(path, detect_encoding(path, "", Notes()))
    match text_format(file.head(), name):
        case "jsonl":
            yield from jsonl_records(file)
        case "json":
            yield from json_records(file, Notes())


def _line(number: int, record: Any) -> ResultLine:
    if not isinstance(record, dict) or not isinstance(record.get("item"), dict):
        raise line_error(number, "This isn't a line of results: it has no “item”. Remove it.")
    sample = _object(number, record, "sample")
    grades = _object(number, record, "grades")
    passes = _object(number, record, "passes")
    grader_samples = _object(number, record, "grader_samples")
    return ResultLine(
        number=number,
        run_id=as_text(record.get("run_id") or ""),
        index=_index(number, record.get("data_source_idx")),
        item=record["item"],
        answer=_answer(sample),
        prompt=sample.get("trajectory"),
        model=as_text(sample.get("sampled_model_name") or sample.get("model") or ""),
        error=_error(sample) or _error(record),
        grades={
            key: _grade(grades.get(key), passes.get(key), grader_samples.get(key))
            for key in grades | passes | grader_samples
        },
    )


def _object(number: int, record: dict[str, Any], key: str) -> dict[str, Any]:
    value = record.get(key) or {}
    if not isinstance(value, dict):
        raise line_error(number, f"{quote(key)} must be an object in {{braces}}.")
    return value


def _index(number: int, value: Any) -> int | None:
    if value is None:
        return None
    index = _finite(value)
    if index is None or not index.is_integer():
        raise line_error(number, "“data_source_idx” must be a whole number.")
    return int(index)


def _finite(value: Any) -> float | None:
    try:
        number = float(value)
    except (TypeError, ValueError, OverflowError):
        return None
    return number if math.isfinite(number) else None


def _answer(sample: dict[str, Any]) -> Any:
    """The text of the model's last reply that has any, or a message if it called tools."""
    outputs = sample.get("outputs")
    if not isinstance(outputs, list):
        outputs = []
    messages = [output for output in outputs if isinstance(output, dict)]
    replies = [message for message in messages if message.get("role", "assistant") == "assistant"]
    if not replies:
        return sample.get("output_text")
    texts = (_text(reply.get("content")) for reply in reversed(replies))
    text = next(filter(None, texts), "")
    calls = []
    for reply in replies:
        if isinstance(reply.get("tool_calls"), list):
            calls += reply["tool_calls"]
    return {"role": "assistant", "content": text, "tool_calls": calls} if calls else text


def _text(content: Any) -> str:
    if isinstance(content, list):
        return "".join(map(_text, content))
    if isinstance(content, dict):
        return as_text(content.get("text") or content.get("refusal") or "")
    return "" if content is None else as_text(content)


def _error(holder: dict[str, Any]) -> str:
    error = holder.get("error")
    if isinstance(error, dict):
        error = error.get("message") or next(filter(None, error.values()), "")
    return shorten(as_text(error), _REASON_LENGTH) if error else ""


def _grade(raw_score: Any, passed: Any, grader_sample: Any) -> Grade:
    grader_sample = grader_sample if isinstance(grader_sample, dict) else {}
    if error := _error(grader_sample):
        return Grade(None, None, f"OpenAI's grader failed on this row: {error}")
    score = _finite(raw_score)
    if score is None:
        return Grade(None, None, "The export has no number as this row's grade.")
    verdict = _VERDICTS.get(str(passed).lower())
    return Grade(
        score, verdict, _reason(grader_sample) or "Graded by OpenAI, which gave no reason."
    )


def _reason(grader_sample: dict[str, Any]) -> str:
    """The conclusions of a model grader's steps, or else its whole reply."""
    reply = as_text(_answer(grader_sample) or "")
    with suppress(ValueError, TypeError, KeyError, RecursionError):
        steps = json.loads(reply)["steps"]
        reply = " ".join(step["conclusion"] for step in steps) or reply
    return shorten(reply, _REASON_LENGTH)
