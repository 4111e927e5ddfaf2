"""Telling the formats that hold graders apart."""

from typing import Any

from graderstudio.formats.graders.bundles import Bundle, Contents
from graderstudio.formats.graders.definitions import find_definitions
from graderstudio.formats.graders.matchspec import read_harness
from graderstudio.formats.graders.openai_evals import as_written, read_evals
from graderstudio.formats.graders.promptfoo import is_config, read_config, read_shared_assertions


def read_contents(value: Any, *, for_other_rows: bool = False) -> Contents:
    """With `for_other_rows`, graders that need the file's own rows are left out."""
    if is_config(value):
        return read_shared_assertions(value) if for_other_rows else read_config(value)
    return read_evals(value) or read_harness(value) or _definitions(value)


def _definitions(value: Any) -> Contents:
    found = find_definitions(value)
    has_header = isinstance(value, dict) and found[0][0] != ()
    bundle = Bundle([(path, as_written(each)) for path, each in found], value if has_header else {})
    return Contents("grader definitions", [bundle], is_foreign=False)
