"""Exports a grader as OpenAI's JSON, and lists what is lost on the way."""

import ast
import re
from collections.abc import Mapping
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

FALLBACK_MODEL = "gpt-4.1"
"""Named for a grader that uses the team's default model, since OpenAI requires a name."""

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
# What the user is told when one of our own settings was in use and has to be dropped.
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
_SCORE_ONLY_WRAPPER = """

def grade(sample, item):
    result = grade_with_reason(sample, item)
    return float(result["score"] if isinstance(result, dict) else result)
"""


@dataclass(frozen=True)
class Export:
    """A definition that OpenAI accepts, with a sentence for each thing that it loses."""

    definition: dict[str, Any] | None
    """None if OpenAI has no way to say it. `lost` then says why."""
    lost: list[str]


def to_openai(definition: dict[str, Any], roles: Mapping[str, str] = {}) -> Export:
    """Convert a definition to OpenAI's form. Raises `DefinitionError` if it isn't valid.

    `roles` names the columns that `{{ input }}` and its like read.
    """
    spec = parse_spec(definition)
    definition = without_credentials(definition)
    if isinstance(spec, Multi):
        return _export_multi(definition, spec, roles)
    lost: list[str] = []
    if spec.type in NEAREST_KINDS:
        definition, lost = NEAREST_KINDS[spec.type](spec)
    elif spec.type not in _OPENAI_KEYS:
        return Export(None, [f"OpenAI has no kind of grader like {quote(spec.title)}."])
    exported = with_variables(definition, lambda variable: _openai_variable(variable, roles))
    lost += _drop_our_keys(exported, spec)
    lost += _conform(exported, spec)
    return Export(exported, list(dict.fromkeys(lost)))


def _export_multi(definition: dict[str, Any], spec: Multi, roles: Mapping[str, str]) -> Export:
    """Export each part. If one can't be exported, neither can the whole."""
    written = definition["graders"]
    members = written.values() if isinstance(written, dict) else written
    parts = {
        key: to_openai(member, roles) for key, member in zip(spec.graders, members, strict=True)
    }
    impossible = {key: part for key, part in parts.items() if part.definition is None}
    if impossible:
        return Export(None, _losses_by_part(impossible))
    graders = {key: part.definition or {} for key, part in parts.items()}
    exported = definition | {
        "graders": graders,
        "calculate_output": _rescaled_formula(spec, graders),
    }
    lost = _drop_our_keys(exported, spec)
    return Export(exported, lost + _losses_by_part(parts))


def _losses_by_part(parts: Mapping[str, Export]) -> list[str]:
    return [f"{key}: {loss}" for key, part in parts.items() for loss in part.lost]


def _rescaled_formula(spec: Multi, graders: Mapping[str, dict[str, Any]]) -> str:
    """Return the formula with each `llm_judge` scaled to 0-1, as it is here but not at OpenAI."""

    def scaled(match: re.Match[str]) -> str:
        name = match[0]
        part = spec.graders.get(name)
        if part is None or part.type != "llm_judge":
            return name
        low, high = graders[name]["range"]
        return f"(({name} - {low:g}) / {high - low:g})"

    # Each whole word that isn't a function being called.
    return re.sub(r"\w++(?!\s*\()", scaled, spec.calculate_output)


def _openai_variable(variable: Variable, roles: Mapping[str, str]) -> Variable:
    """Spell a shorthand such as `output` or `expected` as a path from `sample` or `item`."""
    if variable.root == "output":
        field = "output_json" if variable.steps else "output_text"
        return Variable("sample", (field, *variable.steps))
    if role := ROLE_VARIABLES.get(variable.root):
        return Variable("item", (roles.get(role, variable.root), *variable.steps))
    return variable


def _drop_our_keys(exported: dict[str, Any], spec: Spec) -> list[str]:
    """Remove from `exported` the settings that OpenAI lacks, and return what that loses.

    Keys that mean nothing here came with the grader, and go back with it.
    """
    openai_keys = _COMMON_KEYS | _OPENAI_KEYS[exported["type"]]
    exported["name"] = spec.name or spec.type
    if spec.threshold is not None:
        exported.setdefault("pass_threshold", spec.stated_pass_mark)
    lost = []
    for key, field in type(spec).model_fields.items():
        if key not in openai_keys:
            exported.pop(key, None)
            if key in _LOSSES and getattr(spec, key) != field.default:
                lost.append(_LOSSES[key])
    return lost


def _conform(exported: dict[str, Any], spec: Spec) -> list[str]:
    """Spell out in `exported` what is optional here but required by OpenAI. Return what is lost."""
    lost = []
    if exported.get("operation") == "neq":
        exported["operation"] = "ne"
    if spec.type == "python" and _returns_a_reason(exported["source"]):
        renamed = re.sub(r"(?m)^def grade\b", "def grade_with_reason", exported["source"])
        exported["source"] = f"{renamed.rstrip()}\n{_SCORE_ONLY_WRAPPER}"
        lost.append("The code's reasons: only its score is returned.")
    if spec.models:
        _connection, model = spec.models[0]
        exported["input"] = [_openai_message(message) for message in exported["input"]]
        exported["model"] = model or FALLBACK_MODEL
        if not model:
            lost.append(f"Your team's default model: {FALLBACK_MODEL} is named in its place.")
    return lost


def _returns_a_reason(source: str) -> bool:
    """Whether the code's `grade` function has a `return {...}` anywhere."""
    return any(
        isinstance(node, ast.Return) and isinstance(node.value, ast.Dict)
        for statement in ast.parse(source).body
        if getattr(statement, "name", "") == "grade"
        for node in ast.walk(statement)
    )


def _openai_message(message: dict[str, Any]) -> dict[str, Any]:
    return {"role": "user"} | message | {"content": _openai_content(message["content"])}


def _openai_content(content: Any) -> Any:
    if isinstance(content, list):
        return [_openai_content(part) for part in content]
    if isinstance(content, dict) and content["type"] == "text":
        return content | {"type": "input_text"}
    return content
