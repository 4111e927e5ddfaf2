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
    """Return a copy of the definition whose variables read what the mapping points them at."""
    targets = parse_mapping(mapping)
    return with_variables(definition, lambda variable: follow_mapping(variable, targets))


def with_variables(
    definition: dict[str, Any], change: Callable[[Variable], Variable]
) -> dict[str, Any]:
    """Return a copy of the definition with `change` applied to every variable in its templates.

    A template in which nothing changes stays as it was, to the letter.
    """
    changed = deepcopy(definition)
    for path, _, template in walk(parse_spec(definition)):
        if not isinstance(template, Template):
            continue
        if any(change(variable) != variable for variable in template.variables):
            parts = [
                part if isinstance(part, str) else change(part).placeholder
                for part in template.parts
            ]
            _put(changed, path, "".join(parts))
    return changed


def without_variables(text: str) -> str:
    """Put a space between opening braces, so the text can go in a template and read no column."""
    return re.sub(r"\{(?=\{)", "{ ", text)


def _put(container: Any, path: Path, text: str) -> None:
    """Set the text at a path, adding missing levels: the template may be an unstated default."""
    for step in path[:-1]:
        if isinstance(container, dict):
            container.setdefault(step, {})
        container = container[step]
    container[path[-1]] = text
