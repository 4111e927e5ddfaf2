"""A grader as OpenAI's JSON, with whatever can't be said that way."""

import ast
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from graderstudio.common.wording import quote
from graderstudio.engine.credentials import without_credentials
from graderstudio.engine.kinds.multi import Multi
from graderstudio.engine.spec import Spec
from graderstudio.engine.templating.variables import ROLE_VARIABLES, Variable
from graderstudio.engine.validation import parse_spec
from graderstudio.graders.remapping import with_variables
from graderstudio.interop.nearest_kinds import NEAREST_KINDS

USUAL_MODEL = "gpt-4.1"

_COMMON_KEYS = {"type", "name", "pass_threshold"}
_OPENAI_KEYS = {
    "string_check": {"input", "reference", "operation"},
    "text_similarity": {"input", "reference", "evaluation_metric"},
    "score_model": {"input", "model", "range", "sampling_params"},
    "label_model": {"input", "model", "labels", "passing_labels", "sampling_params"},
    "python": {"source", "image_tag"},
    "multi": {"graders", "calculate_output"},
}
_SEVERAL_ANSWERS = "Several right answers: the whole cell is compared as one text."
_LOSSES = {
    "reference_separator": _SEVERAL_ANSWERS,
    "any_reference": _SEVERAL_ANSWERS,
    "required_pass_rate": "The required pass rate.",
    "threshold": "The required pass rate.",
    "weight": "Its weight among other graders.",
    "connection": "The choice of connection.",
    "repeats": "Asking several times: the model is asked once.",
    "panel": "The panel of models: only the first is asked.",
    "model": "The choice of embedding model.",
    "range": "The range that its scores run over.",
}
_SCORE_ALONE = """

def grade(sample, item):
    result = grade_with_reason(sample, item)
    return float(result["score"] if isinstance(result, dict) else result)
"""


@dataclass(frozen=True)
class Export:
    definition: dict[str, Any] | None
    """None if OpenAI has no way to say it. `lost` then says why."""
    lost: list[str]


def to_openai(definition: dict[str, Any], roles: Mapping[str, str] = {}) -> Export:
    """`roles` names the columns that `{{ input }}` and its like read. Raises `DefinitionError`."""
    spec, lost = parse_spec(definition), list[str]()
    definition = without_credentials(definition)
    if isinstance(spec, Multi):
        return _multi(definition, spec, roles)
    if nearest := NEAREST_KINDS.get(spec.type):
        definition, lost = nearest(spec)
    elif spec.type not in _OPENAI_KEYS:
        return Export(None, [f"OpenAI has no kind of grader like {quote(spec.title)}."])
    exported = with_variables(definition, lambda variable: _outright(variable, roles))
    lost += [*_drop_our_keys(exported, spec), *_conform(exported, spec)]
    return Export(exported, list(dict.fromkeys(lost)))


def _multi(definition: dict[str, Any], spec: Multi, roles: Mapping[str, str]) -> Export:
    given = definition["graders"]
    members = given.values() if isinstance(given, dict) else given
    parts = {key: to_openai(each, roles) for key, each in zip(spec.graders, members, strict=True)}
    if impossible := {key: part for key, part in parts.items() if part.definition is None}:
        return Export(None, _by_part(impossible))
    graders = {key: part.definition or {} for key, part in parts.items()}
    exported = definition | {
        "graders": graders,
        "calculate_output": _rescaled_formula(spec, graders),
    }
    return Export(exported, [*_drop_our_keys(exported, spec), *_by_part(parts)])


def _by_part(parts: Mapping[str, Export]) -> list[str]:
    return [f"{key}: {loss}" for key, part in parts.items() for loss in part.lost]


def _rescaled_formula(spec: Multi, graders: Mapping[str, dict[str, Any]]) -> str:
    """An `llm_judge` is scaled to 0-1 here but not there, so the formula has to do it."""

    def scaled(name: re.Match[str]) -> str:
        part = spec.graders.get(name[0])
        if part is None or part.type != "llm_judge":
            return name[0]
        low, high = graders[name[0]]["range"]
        return f"(({name[0]} - {low:g}) / {high - low:g})"

    return re.sub(r"\w++(?!\s*\()", scaled, spec.calculate_output)


def _outright(variable: Variable, roles: Mapping[str, str]) -> Variable:
    if variable.root == "output":
        field = "output_json" if variable.steps else "output_text"
        return Variable("sample", (field, *variable.steps))
    if role := ROLE_VARIABLES.get(variable.root):
        return Variable("item", (roles.get(role, variable.root), *variable.steps))
    return variable


def _drop_our_keys(exported: dict[str, Any], spec: Spec) -> Iterator[str]:
    """Keys that mean nothing here came with the grader, and go back with it."""
    theirs = _COMMON_KEYS | _OPENAI_KEYS[exported["type"]]
    exported["name"] = spec.name or spec.type
    if spec.threshold is not None:
        exported.setdefault("pass_threshold", spec.stated_pass_mark)
    for key, field in type(spec).model_fields.items():
        if key not in theirs:
            exported.pop(key, None)
            if key in _LOSSES and getattr(spec, key) != field.default:
                yield _LOSSES[key]


def _conform(exported: dict[str, Any], spec: Spec) -> Iterator[str]:
    """Spell out what is optional here but required there."""
    if exported.get("operation") == "neq":
        exported["operation"] = "ne"
    if spec.type == "python" and _returns_a_reason(exported["source"]):
        renamed = re.sub(r"(?m)^def grade\b", "def grade_with_reason", exported["source"])
        exported["source"] = f"{renamed.rstrip()}\n{_SCORE_ALONE}"
        yield "The code's reasons: only its score is returned."
    if spec.models:
        exported["input"] = [_message(each) for each in exported["input"]]
        exported["model"] = spec.models[0][1] or USUAL_MODEL
        if not spec.models[0][1]:
            yield f"Your team's default model: {USUAL_MODEL} is named in its place."


def _returns_a_reason(source: str) -> bool:
    grade = (each for each in ast.parse(source).body if getattr(each, "name", "") == "grade")
    returned = (node.value for each in grade for node in ast.walk(each) if type(node) is ast.Return)
    return any(isinstance(value, ast.Dict) for value in returned)


def _message(message: dict[str, Any]) -> dict[str, Any]:
    return {"role": "user"} | message | {"content": _content(message["content"])}


def _content(content: Any) -> Any:
    if isinstance(content, list):
        return [_content(part) for part in content]
    is_plain_part = isinstance(content, dict) and content["type"] == "text"
    return content | {"type": "input_text"} if is_plain_part else content
