"""A definition's values in the words of its form, for people who never read JSON."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from django.utils.text import capfirst

from graderstudio.common.wording import quote
from graderstudio.engine.forms import describe_fields
from graderstudio.engine.problems import DefinitionError
from graderstudio.engine.spec import Part, Path, Spec, walk
from graderstudio.engine.templating.messages import ContentPart
from graderstudio.engine.templating.templates import Template, as_text
from graderstudio.engine.templating.variables import Variable, parse_variable
from graderstudio.engine.validation import parse_spec
from graderstudio.graders.fields import flat_fields

Field = dict[str, Any]
"""A field of a kind's form, as `describe_fields` gives it."""

_PLAIN_NAMES = {
    "sample.output_text": "the answer",
    "sample.output_json": "the answer",
    "sample.output_tools": "the answer's tool calls",
    "output": "the answer",
    "input": "the question",
    "expected": "the expected answer",
    "context": "the background",
}
_SHOWN_ELSEWHERE = ("name", "pass_threshold")


@dataclass(frozen=True)
class Fact:
    """One item of an outline: a title with its text or, for a list, with each member's facts."""

    title: str
    text: str = ""
    is_code: bool = False
    members: list[list["Fact"]] = field(default_factory=list)


def variable_in_words(variable: str | Variable) -> str:
    """Return a variable's plain name, such as "the answer" for sample.output_text.

    A path with no plainer name stays as it is.
    """
    path = parse_variable(variable) if isinstance(variable, str) else variable
    written = str(path)
    if written in _PLAIN_NAMES:
        return _PLAIN_NAMES[written]
    if not path.steps:
        return written
    parent = Variable(path.root, path.steps[:-1])
    last_step = path.steps[-1]
    if parent == Variable("item"):
        return f"the {quote(str(last_step))} column"
    if isinstance(last_step, str):
        return f"{quote(last_step)} in {variable_in_words(parent)}"
    return written


def outline(definition: dict[str, Any]) -> list[Fact]:
    """What a grader is, what its form says, and when a row passes."""
    try:
        spec = parse_spec(definition)
    except DefinitionError:  # Its kind came from a package that has been removed.
        return [Fact(title, text) for title, text in flat_fields(definition).values()]
    return [Fact("Kind", f"{spec.title}. {spec.summary}"), *_facts(spec), *_pass_mark_facts(spec)]


def worded_values(definition: dict[str, Any]) -> dict[Path, str]:
    """The form's words for each text or yes-or-no value of a definition, by its path."""
    try:
        parts = [
            (path, part) for path, _, part in walk(parse_spec(definition)) if isinstance(part, Part)
        ]
    except DefinitionError:
        return {}
    wording = {}
    for path, part in parts:
        for form_field in describe_fields(type(part)):
            key = form_field["key"]
            value = getattr(part, key)
            if isinstance(value, str | bool):
                wording[(*path, key)] = _in_words(value, form_field)
    return wording


def _facts(part: Part) -> Iterator[Fact]:
    for form_field in describe_fields(type(part)):
        value = getattr(part, form_field["key"])
        if value in (None, "", []) or not _is_shown(part, form_field):
            continue
        title = form_field["title"]
        widget = form_field["widget"]
        if widget == "group":
            yield from _facts(value)
        elif widget in ("list", "parts"):
            yield Fact(title, members=_members(value))
        else:
            yield Fact(title, _in_words(value, form_field), is_code=widget in ("code", "json"))


def _is_shown(part: Part, form_field: Field) -> bool:
    """Whether the outline shows a field.

    It shows those that were set, and a grader's main settings even where they were left at the
    default.
    """
    is_set = form_field["key"] in part.model_fields_set
    if not isinstance(part, Spec):
        return is_set
    is_main = not (form_field["advanced"] or form_field["onlyIf"])
    return (is_set or is_main) and form_field["key"] not in _SHOWN_ELSEWHERE


def _members(value: list[Part] | dict[str, Spec]) -> list[list[Fact]]:
    """The facts of each member of a list, or of each named check of a multi grader."""
    if isinstance(value, dict):
        return [[Fact(check.title, name), *_facts(check)] for name, check in value.items()]
    return [list(_facts(part)) for part in value]


def _in_words(value: Any, form_field: Field) -> str:
    if isinstance(value, Template):
        return _template_in_words(value)
    if isinstance(value, ContentPart):
        templates = (inner for _, _, inner in walk(value) if isinstance(inner, Template))
        return _template_in_words(next(templates))
    if isinstance(value, list) and form_field["widget"] != "json":
        separator = " to " if form_field["widget"] == "range" else "\n"
        return separator.join(_in_words(member, form_field) for member in value)
    if isinstance(value, bool):
        return "Yes" if value else "No"
    text = f"{value:.12g}" if isinstance(value, float) else as_text(value)
    choice_labels = dict(form_field.get("choices", ()))
    return str(choice_labels.get(text, text))


def _template_in_words(template: Template) -> str:
    """A template with its variables in plain words, in brackets if they stand among other text."""
    if len(template.parts) == 1 and template.variables:
        return str(capfirst(variable_in_words(template.variables[0])))
    return "".join(
        part if isinstance(part, str) else f"[{variable_in_words(part)}]" for part in template.parts
    )


def _pass_mark_facts(spec: Spec) -> Iterator[Fact]:
    if spec.ranks or spec.is_yes_or_no:
        return
    low, high = spec.score_range
    mark = spec.pass_mark
    needed = "only a full score passes" if mark == high else f"{mark:g} or more passes"
    yield Fact("Pass mark", f"Scores run from {low:g} to {high:g}, and {needed}.")
