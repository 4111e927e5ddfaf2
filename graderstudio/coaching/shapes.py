"""Turns criteria into a grader that suits a dataset and its labels."""

from collections.abc import Sequence
from typing import Any

from graderstudio.coaching.coach import Criterion
from graderstudio.common.errors import RefusedError
from graderstudio.datasets.models import Dataset, Question
from graderstudio.engine.kinds.judges.rubric_parts import SCALE_PRESETS
from graderstudio.engine.templating.variables import column_variable
from graderstudio.formats.tables.labels import LabelKind

_ROLES = {
    "input": ("Question", "{{ input }}"),
    "context": ("Background", "{{ context }}"),
    "reference": ("Expected answer", "{{ expected }}"),
    "output": ("Answer", "{{ sample.output_text }}"),
}


def shown_columns(dataset: Dataset, question: Question | None = None) -> list[dict[str, str]]:
    """What the judge sees: the columns that have a role, and never the labels."""
    is_pair = question is not None and question.kind == LabelKind.PAIR
    if not is_pair and "output" not in dataset.roles:
        raise RefusedError(
            "No column is marked as the answer. Choose one under “Name and columns”."
        )
    roles = [
        role for role in _ROLES if role in dataset.roles and not (is_pair and role == "output")
    ]
    shown = [dict(zip(("label", "value"), _ROLES[role], strict=True)) for role in roles]
    return [*shown, *_sides(question)] if is_pair and question else shown


def _sides(question: Question) -> list[dict[str, str]]:
    if len(question.candidates) != 2:
        raise RefusedError("Say which columns hold the answers A and B, on this question's page.")
    return [
        {"label": f"Answer {letter}", "value": column_variable(column).placeholder}
        for letter, column in zip("AB", question.candidates, strict=True)
    ]


def grader_from(
    criteria: Sequence[Criterion],
    *,
    name: str,
    task: str,
    model: str,
    dataset: Dataset,
    question: Question | None = None,
) -> dict[str, Any]:
    kind, shown = (
        question.kind if question else LabelKind.PASS_FAIL,
        shown_columns(dataset, question),
    )
    common = {"name": name[:200], **({"model": model} if model else {})}
    if kind == LabelKind.PAIR:
        return {"type": "rank_model", **common, **_ranking(criteria, task, shown)}
    scale = "one_to_five" if kind == LabelKind.SCALE else "pass_fail"
    rubric = {"task": task, "show": shown, "criteria": [each.model_dump() for each in criteria]}
    return {"type": "rubric", **common, **rubric, "scale": scale, **SCALE_PRESETS[scale]}


def _ranking(
    criteria: Sequence[Criterion], task: str, shown: list[dict[str, str]]
) -> dict[str, Any]:
    *given, first, second = shown
    listed = "".join(f"\n- {each.name}: {each.description}" for each in criteria)
    messages = [
        {
            "role": "system",
            "content": f"{task}\nRank the candidates by these criteria:{listed}".strip(),
        }
    ]
    if given:
        messages.append(
            {"role": "user", "content": "\n".join("{label}: {value}".format(**c) for c in given)}
        )
    return {"input": messages, "candidates": [first["value"], second["value"]], "both_orders": True}
