"""Whether a file holds rows, graders or results, so that it can be dropped on either page."""

from itertools import islice
from pathlib import Path
from typing import Any

from graderstudio.engine.kinds import KINDS
from graderstudio.engine.validation import check
from graderstudio.formats.errors import AmbiguousFileError, FileError
from graderstudio.formats.graders.definitions import read_document
from graderstudio.formats.graders.grader_files import read_contents
from graderstudio.formats.graders.promptfoo import is_config
from graderstudio.formats.limits import MAX_CELL_BYTES
from graderstudio.formats.results.openai_results import is_results_export
from graderstudio.formats.tables.reading import open_table

_ROWS_LOOKED_AT = 20
_GRADER_KEYS = {"graders", "testing_criteria", "grader", "suites"}
_GRADER_SETTINGS = {"evaluation_metric", "calculate_output", "passing_labels", "pass_threshold"}


def is_surely_not_rows(path: Path, name: str) -> bool:
    """Whether the file holds graders or results, so that it shouldn't be read as a dataset.

    Rows may well have a `type` or a `name`, so bare definitions count only if all are valid.
    """
    if is_results_export(path, name):
        return True
    if path.stat().st_size > MAX_CELL_BYTES:  # Larger than any file of graders may be.
        return False
    try:
        contents = read_contents(read_document(path).value)
        definitions = [each for bundle in contents.bundles for _, each in bundle.definitions]
        return contents.is_foreign or all(map(_is_valid, definitions))
    except FileError:
        return False


def is_surely_rows(path: Path, name: str) -> bool:
    """Whether the file holds a dataset, so that it shouldn't be read as graders.

    A grader with a mistake in it doesn't count as rows, so that the person hears of the mistake.
    """
    if is_results_export(path, name) or _is_a_config(path):
        return False
    try:
        table = open_table(path, name=name)
        rows = list(islice(table.rows(), _ROWS_LOOKED_AT))
    except FileError as error:
        return isinstance(error, AmbiguousFileError)
    if table.options.format not in ("json", "jsonl", "yaml"):
        # Any text can be read as CSV, a broken definition included.
        looks_like_code = any(mark in column for column in table.columns for mark in "{[=#")
        return len(table.columns) > 1 and not looks_like_code
    is_one_draft = len(rows) == 1 and bool(rows[0].keys() & {"type", "name"})
    return not (is_one_draft or any(map(_resembles_a_grader, rows)))


def _is_valid(definition: dict[str, Any]) -> bool:
    return all(problem.level != "error" for problem in check(definition))


def _resembles_a_grader(row: dict[str, Any]) -> bool:
    return str(row.get("type")) in KINDS or bool(row.keys() & (_GRADER_KEYS | _GRADER_SETTINGS))


def _is_a_config(path: Path) -> bool:
    """Whether the file configures graders. Such a file may hold a list of rows beside them."""
    try:
        value = read_document(path).value
    except FileError:
        return False
    has_graders = isinstance(value, dict) and bool(value.keys() & _GRADER_KEYS)
    return has_graders or is_config(value)
