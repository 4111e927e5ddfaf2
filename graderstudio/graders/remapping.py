"""Rewrites the variables in a definition's templates."""

import re
from collections.abc import Callable, Mapping
from copy import deepcopy
from typing import Any

from graderstudio.engine.spec import Path, walk
from graderstudio.engine.templating.rows import follow_mapping, parse_mapping
from graderstudio.engine.templating.templates import Template
from graderstudio.engine.templating.variables import Variable
from graderstudio.engine.validation import parse_spec


def remapped(definition: dict[str, Any], mapping: Mapping[str, str]) -> dict[str, Any]:
    targets = parse_mapping(mapping)
    return with_variables(definition, lambda variable: follow_mapping(variable, targets))


def with_variables(
    definition: dict[str, Any], change: Callable[[Variable], Variable]
) -> dict[str, Any]:
    """A template in which nothing changes stays as it was, to the letter."""
    changed = deepcopy(definition)
    for path, _, template in walk(parse_spec(definition)):
        if isinstance(template, Template) and any(change(v) != v for v in template.variables):
            parts = (p if isinstance(p, str) else change(p).placeholder for p in template.parts)
            _put(changed, path, "".join(parts))
    return changed


def without_variables(text: str) -> str:
    """Braces are parted, so that the text can go into a template and read no column."""
    return re.sub(r"\{(?=\{)", "{ ", text)


def _put(holder: Any, path: Path, text: str) -> None:
    """The template may be a default that the definition doesn't spell out."""
    for step in path[:-1]:
        holder = holder.setdefault(step, {}) if isinstance(holder, dict) else holder[step]
    holder[path[-1]] = text
