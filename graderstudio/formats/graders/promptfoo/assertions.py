"""An assertion as a grader that computes the same."""

import json
import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from textwrap import indent
from typing import Any

from graderstudio.engine.templating.fences import USUAL_TAG, fence_rule, fenced
from graderstudio.engine.templating.templates import Template, as_text
from graderstudio.formats.graders.promptfoo.values import as_list, has_variables, python_expression

Definition = dict[str, Any]

ANSWER = "{{ sample.output_text }}"
LIST_TYPES = ("contains-any", "contains-all", "icontains-any", "icontains-all")
_DEFAULT_SIMILARITY = 0.75
_DEFAULT_DISTANCE = 5
_EPSILON = 1e-9
# Escapes and character classes are matched whole, so that a $ inside one isn't taken for the end.
_ESCAPE_CLASS_OR_END = re.compile(r"\\.|\[(?:\\.|[^\]\\])*\]|\$", re.DOTALL)


@dataclass(frozen=True)
class Assertion:
    """One of promptfoo's assertions, with its variables written our way."""

    type: str
    """Without any `not-`."""
    is_negated: bool
    value: Any
    threshold: float | None = None
    weight: float | None = None
    model: str = ""
    metric: str = ""
    wants_json: bool = False
    """Its value is an object or a list, which the answer is compared with as JSON."""

    @property
    def name(self) -> str:
        prefix = "not-" if self.is_negated else ""
        return self.metric or prefix + self.type

    @property
    def text(self) -> str:
        return as_text(self.value)

    def threshold_or(self, default: float) -> float:
        return default if self.threshold is None else self.threshold


def definition_of(assertion: Assertion) -> Definition:
    """The definition of a grader that computes what the assertion does."""
    definition = BUILDERS[assertion.type](assertion)
    return _negated(definition, assertion) if assertion.is_negated else definition


def _negated(check: Definition, assertion: Assertion) -> Definition:
    """A grader that passes where `check` fails."""
    if check.get("operation") == "eq":
        return check | {"operation": "ne"}
    threshold = 1 - check.get("pass_threshold", 0.5)
    # At exactly its threshold, not-similar passes and the others fail.
    if "pass_threshold" in check and assertion.type != "similar":
        threshold += _EPSILON
    if check["type"] == "multi":
        parts = check["graders"]
        formula = check["calculate_output"]
    else:
        parts = {"check": check}
        formula = "check"
    return {
        "type": "multi",
        "graders": parts,
        "calculate_output": f"1 - {formula}",
        "pass_threshold": round(threshold, 12),
    }


def _comparison(kind: str, reference: str, **fields: Any) -> Definition:
    return {"type": kind, "input": ANSWER, "reference": reference, **fields}


def _python_grader(imports: str, *lines: str) -> Definition:
    """A code grader whose function is these lines, with the answer in `answer`."""
    body = indent("\n".join(['answer = sample["output_text"]', *lines]), "    ")
    return {
        "type": "python",
        "source": f"{imports}\n\n\ndef grade(sample, item):\n{body}\n".lstrip(),
    }


def _equals(assertion: Assertion) -> Definition:
    if not assertion.wants_json:
        return _comparison("string_check", assertion.text, operation="eq")
    value = assertion.value
    wanted = python_expression(value) if isinstance(value, str) else repr(value)
    return _python_grader(
        "import json",
        f"wanted = {wanted}",
        "try:",
        "    return float(json.loads(answer) == wanted)",
        "except ValueError:",
        "    return 0.0",
    )


def _contains(operation: str, assertion: Assertion) -> Definition:
    return _comparison("string_check", assertion.text, operation=operation)


def _contains_any(operation: str, assertion: Assertion) -> Definition:
    if has_variables(assertion.value):
        return _contains(operation, assertion) | {"any_reference": True}
    phrases = json.dumps(as_list(assertion.value), ensure_ascii=False)
    return _comparison("string_check", phrases, operation=operation, any_reference=True)


def _contains_all(operation: str, assertion: Assertion) -> Definition:
    if has_variables(assertion.value):
        fold = ".lower()" if operation == "ilike" else ""
        found = f"all(str(each){fold} in answer{fold} for each in wanted)"
        return _python_grader(
            "", f"wanted = {python_expression(assertion.text)}", f"return float({found})"
        )
    parts = {
        f"has_{number}": _comparison("string_check", phrase, operation=operation)
        for number, phrase in enumerate(as_list(assertion.value), 1)
    }
    return {"type": "multi", "graders": parts, "calculate_output": f"({' * '.join(parts)})"}


def _starts_with(assertion: Assertion) -> Definition:
    parts = Template(assertion.text).parts
    start = "".join(
        re.escape(part) if isinstance(part, str) else part.placeholder for part in parts
    )
    return {"type": "regex", "config": {"pattern": f"^{start}"}}


def _regex(assertion: Assertion) -> Definition:
    if has_variables(assertion.value):
        # The `regex` kind would match a column's value as plain text, not as a pattern.
        return _python_grader(
            "import re",
            f"pattern = str({python_expression(assertion.text)})",
            f"pieces = re.compile({_ESCAPE_CLASS_OR_END.pattern!r})",
            r'pattern = pieces.sub(lambda m: r"\Z" if m[0] == "$" else m[0], pattern)',
            "return float(bool(re.search(pattern, answer, re.ASCII)))",
        )
    # In JavaScript, $ is the very end of the text, and \w, \d and \b know only ASCII.
    pattern = _ESCAPE_CLASS_OR_END.sub(lambda m: r"\Z" if m[0] == "$" else m[0], assertion.text)
    ascii_only = "(?a)" if re.search(r"\\[wdb]", pattern, re.IGNORECASE) else ""
    return {"type": "regex", "config": {"pattern": ascii_only + pattern}}


def _is_json(assertion: Assertion) -> Definition:
    definition: Definition = {"type": "valid_json"}
    if assertion.value:
        definition["json_schema"] = assertion.value
    return definition


def _similar(assertion: Assertion) -> Definition:
    threshold = assertion.threshold_or(_DEFAULT_SIMILARITY)
    definition = _comparison("semantic_similarity", assertion.text, pass_threshold=threshold)
    if assertion.wants_json:
        definition["any_reference"] = True
    if assertion.model:
        definition["config"] = {"model": assertion.model}
    return definition


def _levenshtein(assertion: Assertion) -> Definition:
    return _python_grader(
        "from rapidfuzz.distance import Levenshtein",
        f"edits = Levenshtein.distance(answer, str({python_expression(assertion.text)}))",
        f"is_close = edits <= {assertion.threshold_or(_DEFAULT_DISTANCE):g}",
        'return {"score": is_close, "reason": f"The edit distance is {edits}."}',
    )


def _rouge_n(assertion: Assertion) -> Definition:
    threshold = assertion.threshold_or(_DEFAULT_SIMILARITY)
    return _comparison(
        "text_similarity", assertion.text, evaluation_metric="rouge_1", pass_threshold=threshold
    )


def _llm_rubric(assertion: Assertion) -> Definition:
    """A yes-or-no rubric, or with a threshold a judge that gives a score."""
    model = {"model": assertion.model} if assertion.model else {}
    if assertion.threshold is None:
        criterion = {"name": "Meets the rubric", "description": assertion.text}
        show = [{"label": "Answer", "value": ANSWER}]
        return {"type": "rubric", "show": show, "criteria": [criterion], **model}
    task = f"Score how well the answer meets the rubric, from 0 to 1. {fence_rule(USUAL_TAG)}"
    material = "".join([*fenced("Answer", ANSWER, USUAL_TAG), f"\nRubric: {assertion.text}"])
    messages = [{"role": "system", "content": task}, {"role": "user", "content": material}]
    return {
        "type": "score_model",
        "input": messages,
        "pass_threshold": assertion.threshold,
        **model,
    }


BUILDERS: dict[str, Callable[[Assertion], Definition]] = {
    "equals": _equals,
    "contains": partial(_contains, "like"),
    "icontains": partial(_contains, "ilike"),
    "contains-any": partial(_contains_any, "like"),
    "icontains-any": partial(_contains_any, "ilike"),
    "contains-all": partial(_contains_all, "like"),
    "icontains-all": partial(_contains_all, "ilike"),
    "starts-with": _starts_with,
    "regex": _regex,
    "is-json": _is_json,
    "similar": _similar,
    "levenshtein": _levenshtein,
    "rouge-n": _rouge_n,
    "llm-rubric": _llm_rubric,
}
