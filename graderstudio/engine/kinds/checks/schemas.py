"""JSON Schemas from users. They reach no network, and can't hold up a run."""

from collections.abc import Callable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache
from itertools import islice
from typing import Any

import attrs
from jsonschema import Draft202012Validator, FormatChecker, SchemaError, ValidationError, validators
from referencing import Registry, Resource
from referencing.exceptions import Unresolvable
from referencing.jsonschema import specification_with

from graderstudio.common.wording import quote, shorten
from graderstudio.engine.errors import ErrorKind, GradingError
from graderstudio.engine.kinds.checks.json_values import (
    containers,
    describe_path,
    describe_value,
    fingerprint,
)
from graderstudio.engine.kinds.checks.limits import Deadline
from graderstudio.engine.kinds.checks.patterns import compile_pattern, search

Errors = Iterator[ValidationError]
Keyword = Callable[[Any, Any, Any, Any], Errors | None]
"""How jsonschema checks one keyword: it is given the validator, rule, value and schema."""

# The other formats depend on optional packages, so their results would vary by machine.
_FORMATS = FormatChecker(["date", "email", "ipv4", "ipv6", "uuid"])
# Python's own limit can be hit inside referencing's Rust code, where it becomes a panic.
_MAX_NESTED_RULES = 200
_MAX_UNEVALUATED = 10_000


@dataclass
class _Budget:
    """The time and the nesting depth that one validation has used."""

    deadline: Deadline = field(default_factory=Deadline)
    depth: int = 0


_budget: ContextVar[_Budget] = ContextVar("budget")


def check_schema(schema: Any) -> None:
    """Raise ValueError for a schema that can't be used."""
    draft = _draft(schema)
    try:
        draft.check_schema(schema, format_checker=None)
    except SchemaError as error:
        fault = f"At {describe_path(error.absolute_path)}, {shorten(error.message, 200)}."
        raise ValueError(f"This isn't a valid JSON Schema. {fault}") from None
    specification = specification_with(draft.ID_OF(draft.META_SCHEMA))
    root = specification.create_resource(schema)
    _check_patterns_and_refs(root, Registry().resolver_with_root(root))
    objects = (part for _, part in containers(schema) if isinstance(part, dict))
    keys = {key for part in objects for key in part}
    # jsonschema matches the patterns itself for this pair, with no time limit.
    if {"unevaluatedProperties", "patternProperties"} <= keys:
        raise ValueError(
            "With patternProperties, use additionalProperties, not unevaluatedProperties."
        )


def violations(schema: Any, value: Any, most: int) -> list[str]:
    """The first few ways in which the value breaks the schema, each as a sentence."""
    validator_class = _bounded(_draft(schema))
    # With an empty registry, a $ref to another document is never fetched.
    validator = validator_class(schema, registry=Registry(), format_checker=_FORMATS)
    _budget.set(_Budget())
    try:
        return [_describe(error) for error in islice(validator.iter_errors(value), most)]
    except Unresolvable as error:
        raise GradingError(ErrorKind.BAD_DATA, _unresolved_message(error.ref)) from None
    except RecursionError:
        message = "The schema refers to itself without end. Check each $ref in it."
        raise GradingError(ErrorKind.BAD_DATA, message) from None


def _draft(schema: Any) -> Any:
    """The validator class for the draft that the schema names, or for 2020-12."""
    if isinstance(schema, dict) and isinstance(schema.get("$schema"), str):
        return validators.validator_for(schema, default=Draft202012Validator)
    return Draft202012Validator


def _check_patterns_and_refs(resource: Resource[Any], resolver: Any) -> None:
    """Raise ValueError for a bad pattern or a dangling $ref, here or in any subschema."""
    part = resource.contents
    if not isinstance(part, dict):
        return
    for source in [part.get("pattern", ""), *part.get("patternProperties", ())]:
        compile_pattern(source)
    if "$ref" in part and not _resolves(part["$ref"], resolver):
        raise ValueError(_unresolved_message(str(part["$ref"])))
    for inner in resource.subresources():
        if isinstance(inner.contents, dict):
            _check_patterns_and_refs(inner, resolver.in_subresource(inner))


def _resolves(reference: Any, resolver: Any) -> bool:
    try:
        return isinstance(resolver.lookup(reference).contents, dict | bool)
    except (Unresolvable, AttributeError, TypeError, ValueError):
        # referencing raises the last three for a path that leads through something else.
        return False


def _unresolved_message(reference: str) -> str:
    return (
        f"The schema refers to {quote(reference)}, which isn't part of it. "
        "Nothing is fetched, so paste that part under $defs."
    )


def _describe(error: ValidationError) -> str:
    message = error.message.replace(repr(error.instance), describe_value(error.instance), 1)
    return f"At {describe_path(error.absolute_path)}, {shorten(message, 200)}."


@cache
def _bounded(draft: Any) -> Any:
    """A draft's validator class, with limits on the time and the depth of every keyword."""
    keywords = draft.VALIDATORS | {
        "pattern": _pattern,
        "patternProperties": _pattern_properties,
        "additionalProperties": _additional_properties,
        "uniqueItems": _unique_items,
    }
    for name in keywords.keys() & {"unevaluatedItems", "unevaluatedProperties"}:
        keywords[name] = _for_small_values(keywords[name])
    budgeted = {name: _with_budget(keyword) for name, keyword in keywords.items()}
    bounded = validators.extend(draft, budgeted)  # type: ignore[no-untyped-call]
    # jsonschema's own `evolve` goes back to a stock validator wherever it meets "$schema".
    bounded.evolve = attrs.evolve
    return bounded


def _with_budget(keyword: Keyword) -> Keyword:
    """Wrap a keyword, so that it stops once the validation is out of time or nests too deeply."""

    def apply(validator: Any, rule: Any, value: Any, schema: Any) -> Errors:
        budget = _budget.get()
        budget.deadline.check()
        if budget.depth > _MAX_NESTED_RULES:
            raise RecursionError
        budget.depth += 1
        try:
            yield from keyword(validator, rule, value, schema) or ()
        finally:
            budget.depth -= 1

    return apply


def _for_small_values(keyword: Keyword) -> Keyword:
    """Wrap a keyword, so that it refuses a large object or list.

    jsonschema's unevaluated keywords take quadratic time, with no point to stop them at.
    """

    def apply(validator: Any, rule: Any, value: Any, schema: Any) -> Errors | None:
        if isinstance(value, dict | list) and len(value) > _MAX_UNEVALUATED:
            message = (
                f"The answer has over {_MAX_UNEVALUATED:,} entries in one place, too many for "
                "the schema's “unevaluated” rule. Use items or additionalProperties there."
            )
            raise GradingError(ErrorKind.BAD_DATA, message)
        return keyword(validator, rule, value, schema)

    return apply


# These replace jsonschema's keywords that would run a pattern with no time limit, or be slow.


def _matches(source: str, text: str) -> bool:
    _budget.get().deadline.check()
    return search(source, text) is not None


def _pattern(validator: Any, source: str, value: Any, schema: Any) -> Errors:
    if isinstance(value, str) and not _matches(source, value):
        yield ValidationError(f"{value!r} doesn't match the pattern {source}")


def _pattern_properties(validator: Any, rules: dict[str, Any], value: Any, schema: Any) -> Errors:
    if not isinstance(value, dict):
        return
    for key in value:
        for source, rule in rules.items():
            if _matches(source, key):
                yield from validator.descend(value[key], rule, path=key)


def _additional_properties(validator: Any, rule: Any, value: Any, schema: Any) -> Errors:
    if not isinstance(value, dict):
        return
    named_keys = schema.get("properties", ())
    key_patterns = schema.get("patternProperties", ())
    for key in value:
        if key in named_keys or any(_matches(source, key) for source in key_patterns):
            continue
        if rule is False:
            yield ValidationError(f"{quote(key)} isn't an allowed key")
        else:
            yield from validator.descend(value[key], rule, path=key)


def _unique_items(validator: Any, must_be_unique: bool, value: Any, schema: Any) -> Errors:
    """Find repeats by fingerprint. jsonschema's own keyword compares every pair of objects."""
    if not (must_be_unique and isinstance(value, list)):
        return
    distinct = set(map(fingerprint, value))
    if len(distinct) < len(value):
        yield ValidationError("the list has the same entry twice")
