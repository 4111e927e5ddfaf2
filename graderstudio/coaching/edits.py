"""Reads and rewrites the wording of each kind of judge that the coach can improve."""

from collections.abc import Iterable, Sequence
from copy import deepcopy
from typing import Any

from graderstudio.coaching.coach import Criterion, Shown
from graderstudio.engine.spec import walk
from graderstudio.engine.templating.templates import Template
from graderstudio.engine.validation import parse_spec

IMPROVABLE = ("rubric", "score_model", "label_model", "rank_model", "llm_judge")


def current_wording(definition: dict[str, Any]) -> str:
    """Return what the judge is told at present, written out for the coach."""
    if definition["type"] == "rubric":
        criteria = _as_list((each["name"], each["description"]) for each in definition["criteria"])
        return f"Task: {definition.get('task', '')}\nCriteria:{criteria}"
    values = (value for _, _, value in walk(parse_spec(definition)))
    templates = [value for value in values if isinstance(value, Template)]
    return "The judge's prompt, which has no criteria yet:\n" + "\n".join(templates)


def shown_by(definition: dict[str, Any]) -> Shown:
    """Return what the judge sees of a row: a rubric's `show`, or else the prompt's variables."""
    if definition["type"] == "rubric":
        shown: Shown = definition["show"]
        return shown
    variables = parse_spec(definition).variables()
    return [{"label": str(variable), "value": variable.placeholder} for variable in variables]


def with_criteria(definition: dict[str, Any], criteria: Sequence[Criterion]) -> dict[str, Any]:
    """Return a copy of the definition that has these criteria.

    In a rubric each one replaces the criterion of the same name, or is added. Other judges have
    no criteria, so these are added to the prompt.
    """
    edited = deepcopy(definition)
    if edited["type"] == "rubric":
        for criterion in criteria:
            _replace_or_add(edited["criteria"], criterion)
        return edited
    guidance = "Also bear in mind:" + _as_list((each.name, each.description) for each in criteria)
    if edited["type"] == "llm_judge":
        edited["config"]["prompt_template"] = f"{guidance}\n\n{edited['config']['prompt_template']}"
    elif isinstance(edited["input"][0]["content"], str):
        edited["input"][0]["content"] += f"\n\n{guidance}"
    else:
        edited["input"].append({"role": "user", "content": guidance})
    return edited


def _as_list(criteria: Iterable[tuple[str, str]]) -> str:
    return "".join(f"\n- {name}: {description}" for name, description in criteria)


def _replace_or_add(criteria: list[dict[str, Any]], new: Criterion) -> None:
    for old in criteria:
        if str(old["name"]).casefold() == new.name.casefold():
            old["description"] = new.description
            return
    criteria.append(new.model_dump())
