"""Turns a definition into its kind's spec, or says what is wrong with it."""

from collections.abc import Iterator
from typing import Any

from pydantic import ValidationError

from graderstudio.common.wording import closest, listing, quote
from graderstudio.engine.credentials import is_credential
from graderstudio.engine.kinds import KINDS
from graderstudio.engine.problems import DefinitionError, Problem, explain
from graderstudio.engine.spec import Part, Path, Spec, walk
from graderstudio.engine.templating.templates import Template


def parse_spec(definition: Any) -> Spec:
    """Return a definition's spec. Raise `DefinitionError` if it can't be run."""
    try:
        return _kind_of(definition).model_validate(definition)
    except ValidationError as error:
        raise DefinitionError(list(explain(error))) from None


def check(definition: Any) -> list[Problem]:
    """Return a definition's errors or, if it has none, its warnings."""
    try:
        spec = parse_spec(definition)
    except DefinitionError as error:
        return error.problems
    return [Problem(path, message, "warning") for path, message in _warnings(spec)]


def _kind_of(definition: Any) -> type[Spec]:
    if not isinstance(definition, dict):
        raise DefinitionError([Problem((), "A grader is an object in {braces} with a “type”.")])
    name = definition.get("type")
    if isinstance(name, str) and name in KINDS:
        return KINDS[name]
    if name is None:
        mistake = "“type” is missing."
    else:
        mistake = f"{quote(str(name))} isn't a kind of grader."
    hint = closest(str(name), KINDS)
    advice = f"Did you mean {hint}?" if hint else f"Use {listing(KINDS, 'or')}."
    raise DefinitionError([Problem(("type",), f"{mistake} {advice}")])


def _warnings(spec: Spec) -> Iterator[tuple[Path, str]]:
    for path, _, value in walk(spec):
        if isinstance(value, Template):
            for message in value.warnings():
                yield path, message
        if isinstance(value, Part):
            for key in value.model_extra or ():
                yield (*path, key), _unknown_key(key, value)
        if isinstance(value, Spec):
            for inner_path, message in value.warnings():
                yield (*path, *inner_path), message


def _unknown_key(key: str, part: Part) -> str:
    """Return the warning for a key that is none of the part's fields."""
    extras = part.model_extra or {}
    if is_credential(key, extras[key]):
        return f"{quote(key)} won't be saved. An admin adds keys under Settings, never in a grader."
    hint = closest(key, type(part).model_fields)
    advice = f"Did you mean {hint}?" if hint else "It is kept, but has no effect."
    return f"{quote(key)} isn't a setting here. {advice}"
