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
from graderstudio.formats.graders.promptfoo.values import expression, has_variables, listed

Definition = dict[str, Any]

ANSWER = "{{ sample.output_text }}"
LIST_TYPES = ("contains-any", "contains-all", "icontains-any", "icontains-all")
_USUAL_LIKENESS = 0.75
_USUAL_DISTANCE = 5
_ESCAPE_CLASS_OR_END = re.compile(r"\\.|\[(?:\\.|[^\]\\])*\]|\$", re.DOTALL)


@dataclass(frozen=True)
class Assertion:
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
        return self.metric or f"{'not-' * self.is_negated}{self.type}"

    @property
    def text(self) -> str:
        return as_text(self.value)

    def mark(self, usual: float) -> float:
        return usual if self.threshold is None else self.threshold


def definition_of(assertion: Assertion) -> Definition:
    definition = BUILDERS[assertion.type](assertion)
    return _negated(definition, assertion) if assertion.is_negated else definition


def _negated(check: Definition, assertion: Assertion) -> Definition:
    if check.get("operation") == "eq":
        return check | {"operation": "ne"}
    mark = 1 - check.get("pass_threshold", 0.5)
    # At exactly its threshold, not-similar passes and the others fail.
    mark += 0 if assertion.type == "similar" or "pass_threshold" not in check else 1e-9
    is_multi = check["type"] == "multi"
    return {
        "type": "multi",
        "graders": check["graders"] if is_multi else {"check": check},
        "calculate_output": f"1 - {check['calculate_output'] if is_multi else 'check'}",
        "pass_threshold": round(mark, 12),
    }


def _compared(kind: str, reference: str, **fields: Any) -> Definition:
    return {"type": kind, "input": ANSWER, "reference": reference, **fields}


def _code(imports: str, *lines: str) -> Definition:
    body = indent("\n".join(['answer = sample["output_text"]', *lines]), "    ")
    return {
        "type": "python",
        "source": f"{imports}\n\n\ndef grade(sample, item):\n{body}\n".lstrip(),
    }


def _equals(assertion: Assertion) -> Definition:
    if not assertion.wants_json:
        return _compared("string_check", assertion.text, operation="eq")
    value = assertion.value
    wanted = expression(value) if isinstance(value, str) else repr(value)
    return _code(
        "import json",
        f"wanted = {wanted}",
        "try:",
        "    return float(json.loads(answer) == wanted)",
        "except ValueError:",
        "    return 0.0",
    )


def _contains(operation: str, assertion: Assertion) -> Definition:
    return _compared("string_check", assertion.text, operation=operation)


def _contains_any(operation: str, assertion: Assertion) -> Definition:
    if has_variables(assertion.value):
        return _contains(operation, assertion) | {"any_reference": True}
    phrases = json.dumps(listed(assertion.value), ensure_ascii=False)
    return _compared("string_check", phrases, operation=operation, any_reference=True)


def _contains_all(operation: str, assertion: Assertion) -> Definition:
    if has_variables(assertion.value):
        fold = ".lower()" if operation == "ilike" else ""
        found = f"all(str(each){fold} in answer{fold} for each in wanted)"
        return _code("", f"wanted = {expression(assertion.text)}", f"return float({found})")
    parts = {
        f"has_{number}": _compared("string_check", phrase, operation=operation)
        for number, phrase in enumerate(listed(assertion.value), 1)
    }
    return {"type": "multi", "graders": parts, "calculate_output": f"({' * '.join(parts)})"}


def _starts_with(assertion: Assertion) -> Definition:
    parts = Template(assertion.text).parts
    start = "".join(re.escape(p) if isinstance(p, str) else p.placeholder for p in parts)
    return {"type": "regex", "config": {"pattern": f"^{start}"}}


def _regex(assertion: Assertion) -> Definition:
    if has_variables(assertion.value):
        # The `regex` kind would match a column's value as plain text, not as a pattern.
        return _code(
            "import re",
            f"pattern = str({expression(assertion.text)})",
            f"pieces = re.compile({_ESCAPE_CLASS_OR_END.pattern!r})",
            r'pattern = pieces.sub(lambda m: r"\Z" if m[0] == "$" else m[0], pattern)',
            "return float(bool(re.search(pattern, answer, re.ASCII)))",
        )
    # In JavaScript, $ is the very end of the text, and \w, \d and \b know only ASCII.
    pattern = _ESCAPE_CLASS_OR_END.sub(lambda m: r"\Z" if m[0] == "$" else m[0], assertion.text)
    ascii_only = "(?a)" if re.search(r"\\[wdb]", pattern, re.IGNORECASE) else ""
    return {"type": "regex", "config": {"pattern": ascii_only + pattern}}


def _is_json(assertion: Assertion) -> Definition:
    return {"type": "valid_json"} | ({"json_schema": assertion.value} if assertion.value else {})


def _similar(assertion: Assertion) -> Definition:
    mark = assertion.mark(_USUAL_LIKENESS)
    definition = _compared("semantic_similarity", assertion.text, pass_threshold=mark)
    several = {"any_reference": True} if assertion.wants_json else {}
    return (
        definition | several | ({"config": {"model": assertion.model}} if assertion.model else {})
    )


def _levenshtein(assertion: Assertion) -> Definition:
    return _code(
        "from rapidfuzz.distance import Levenshtein",
        f"edits = Levenshtein.distance(answer, str({expression(assertion.text)}))",
        f"is_close = edits <= {assertion.mark(_USUAL_DISTANCE):g}",
        'return {"score": is_close, "reason": f"The edit distance is {edits}."}',
    )


def _rouge_n(assertion: Assertion) -> Definition:
    fields = {"evaluation_metric": "rouge_1", "pass_threshold": assertion.mark(_USUAL_LIKENESS)}
    return _compared("text_similarity", assertion.text, **fields)


def _llm_rubric(assertion: Assertion) -> Definition:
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
