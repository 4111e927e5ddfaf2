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
"""As `describe_fields` gives it."""

_VARIABLES = {
    "sample.output_text": "the answer",
    "sample.output_json": "the answer",
    "sample.output_tools": "the answer's tool calls",
    "output": "the answer",
    "input": "the question",
    "expected": "the expected answer",
    "context": "the background",
}
_SAID_ELSEWHERE = ("name", "pass_threshold")


@dataclass(frozen=True)
class Fact:
    title: str
    text: str = ""
    is_code: bool = False
    members: list[list["Fact"]] = field(default_factory=list)


def variable_in_words(variable: str | Variable) -> str:
    """Such as "the answer" for sample.output_text. A path with no plainer name stays as it is."""
    path = parse_variable(variable) if isinstance(variable, str) else variable
    if str(path) in _VARIABLES or not path.steps:
        return _VARIABLES.get(str(path), str(path))
    holder, last = Variable(path.root, path.steps[:-1]), quote(str(path.steps[-1]))
    if holder == Variable("item"):
        return f"the {last} column"
    return (
        f"{last} in {variable_in_words(holder)}" if isinstance(path.steps[-1], str) else str(path)
    )


def outline(definition: dict[str, Any]) -> list[Fact]:
    """What a grader is, what its form says, and when a row passes."""
    try:
        spec = parse_spec(definition)
    except DefinitionError:  # Its kind came from a package that has been removed.
        return [Fact(title, text) for title, text in flat_fields(definition).values()]
    return [Fact("Kind", f"{spec.title}. {spec.summary}"), *_facts(spec), *_passing(spec)]


def worded_values(definition: dict[str, Any]) -> dict[Path, str]:
    """By path, each single value that the form shows."""
    try:
        parts = [(path, part) for path, _, part in walk(parse_spec(definition))]
    except DefinitionError:
        return {}
    return {
        (*path, each["key"]): _in_words(value, each)
        for path, part in parts
        if isinstance(part, Part)
        for each in describe_fields(type(part))
        if isinstance(value := getattr(part, each["key"]), str | bool)
    }


def _facts(part: Part) -> Iterator[Fact]:
    for each in describe_fields(type(part)):
        value = getattr(part, each["key"])
        if value in (None, "", []) or not _is_worth_saying(part, each):
            continue
        if each["widget"] == "group":
            yield from _facts(value)
        elif each["widget"] in ("list", "parts"):
            yield Fact(each["title"], members=_members(value))
        else:
            yield Fact(each["title"], _in_words(value, each), each["widget"] in ("code", "json"))


def _is_worth_saying(part: Part, each: Field) -> bool:
    """What was chosen, and the main settings of a grader even where they were left as usual."""
    is_chosen = each["key"] in part.model_fields_set
    if not isinstance(part, Spec):
        return is_chosen
    is_main = not (each["advanced"] or each["onlyIf"])
    return (is_chosen or is_main) and each["key"] not in _SAID_ELSEWHERE


def _members(value: list[Part] | dict[str, Spec]) -> list[list[Fact]]:
    if isinstance(value, dict):
        return [[Fact(check.title, name), *_facts(check)] for name, check in value.items()]
    return [list(_facts(part)) for part in value]


def _in_words(value: Any, each: Field) -> str:
    if isinstance(value, Template):
        return _template_in_words(value)
    if isinstance(value, ContentPart):
        texts = (text for _, _, text in walk(value) if isinstance(text, Template))
        return _in_words(next(texts), each)
    if isinstance(value, list) and each["widget"] != "json":
        separator = " to " if each["widget"] == "range" else "\n"
        return separator.join(_in_words(member, each) for member in value)
    if isinstance(value, bool):
        return "Yes" if value else "No"
    text = f"{value:.12g}" if isinstance(value, float) else as_text(value)
    return str(dict(each.get("choices", ())).get(text, text))


def _template_in_words(template: Template) -> str:
    """Among other text, brackets mark what each row fills in."""
    if len(template.parts) == 1 and template.variables:
        return str(capfirst(variable_in_words(template.variables[0])))
    return "".join(
        piece if isinstance(piece, str) else f"[{variable_in_words(piece)}]"
        for piece in template.parts
    )


def _passing(spec: Spec) -> Iterator[Fact]:
    if spec.ranks or spec.is_yes_or_no:
        return
    (low, high), mark = spec.score_range, spec.pass_mark
    needed = "only a full score passes" if mark == high else f"{mark:g} or more passes"
    yield Fact("Pass mark", f"Scores run from {low:g} to {high:g}, and {needed}.")
