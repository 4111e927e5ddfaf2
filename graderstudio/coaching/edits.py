"""The part of a judge's definition that a coach may rewrite, for each kind of judge."""

from collections.abc import Sequence
from copy import deepcopy
from typing import Any

from graderstudio.coaching.coach import Criterion, Shown
from graderstudio.engine.spec import walk
from graderstudio.engine.templating.templates import Template
from graderstudio.engine.validation import parse_spec

IMPROVABLE = ("rubric", "score_model", "label_model", "rank_model", "llm_judge")


def current_wording(definition: dict[str, Any]) -> str:
    if definition["type"] == "rubric":
        criteria = "".join(f"\n- {c['name']}: {c['description']}" for c in definition["criteria"])
        return f"Task: {definition.get('task', '')}\nCriteria:{criteria}"
    templates = (
        value for _, _, value in walk(parse_spec(definition)) if isinstance(value, Template)
    )
    return "The judge's prompt, which has no criteria yet:\n" + "\n".join(templates)


def shown_by(definition: dict[str, Any]) -> Shown:
    if definition["type"] == "rubric":
        shown: Shown = definition["show"]
        return shown
    return [
        {"label": str(each), "value": each.placeholder}
        for each in parse_spec(definition).variables()
    ]


def with_criteria(definition: dict[str, Any], criteria: Sequence[Criterion]) -> dict[str, Any]:
    """In a rubric, each replaces the criterion of its name or is added. A prompt gains them."""
    edited = deepcopy(definition)
    guidance = "Also bear in mind:" + "".join(f"\n- {c.name}: {c.description}" for c in criteria)
    if edited["type"] == "rubric":
        for criterion in criteria:
            _put(edited["criteria"], criterion)
    elif edited["type"] == "llm_judge":
        edited["config"]["prompt_template"] = f"{guidance}\n\n{edited['config']['prompt_template']}"
    elif isinstance(edited["input"][0]["content"], str):
        edited["input"][0]["content"] += f"\n\n{guidance}"
    else:
        edited["input"].append({"role": "user", "content": guidance})
    return edited


def _put(criteria: list[dict[str, Any]], new: Criterion) -> None:
    for old in criteria:
        if str(old["name"]).casefold() == new.name.casefold():
            old["description"] = new.description
            return
    criteria.append(new.model_dump())
