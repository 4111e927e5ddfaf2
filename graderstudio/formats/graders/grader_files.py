"""Telling the formats that hold graders apart."""

from typing import Any

from graderstudio.formats.graders.bundles import Bundle, Contents
from graderstudio.formats.graders.definitions import find_definitions
from graderstudio.formats.graders.matchspec import read_harness
from graderstudio.formats.graders.openai_evals import as_written, read_evals
from graderstudio.formats.graders.promptfoo import is_config, read_config, read_shared_assertions


def read_contents(value: Any, *, for_other_rows: bool = False) -> Contents:
    """Read the graders in a parsed file, whichever tool it was written for.

    With `for_other_rows`, graders that need the file's own rows are left out.
    """
    if is_config(value):
        return read_shared_assertions(value) if for_other_rows else read_config(value)
    return read_evals(value) or read_harness(value) or _definitions(value)


def _definitions(value: Any) -> Contents:
    found = find_definitions(value)
    first_path, _ = found[0]
    # An object that wraps its graders, and isn't one itself, may hold their suite's settings.
    has_header = isinstance(value, dict) and first_path != ()
    definitions = [(path, as_written(definition)) for path, definition in found]
    bundle = Bundle(definitions, header=value if has_header else {})
    return Contents("grader definitions", [bundle], is_foreign=False)
