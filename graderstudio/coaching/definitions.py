"""Turns criteria into a grader that suits a dataset and its labels."""

from collections.abc import Sequence
from typing import Any

from graderstudio.coaching.coach import Criterion
from graderstudio.common.errors import RefusedError
from graderstudio.datasets.models import Dataset, Question
from graderstudio.engine.kinds.judges.rubric_parts import SCALE_PRESETS
from graderstudio.engine.templating.variables import column_variable
from graderstudio.formats.tables.labels import LabelKind

_SHOWN_FOR_ROLE = {
    "input": {"label": "Question", "value": "{{ input }}"},
    "context": {"label": "Background", "value": "{{ context }}"},
    "reference": {"label": "Expected answer", "value": "{{ expected }}"},
    "output": {"label": "Answer", "value": "{{ sample.output_text }}"},
}


def shown_columns(dataset: Dataset, question: Question | None = None) -> list[dict[str, str]]:
    """Return what a new judge should see: the columns that have a role, and never the labels.

    For a pair, the answers A and B come last, in place of the dataset's own answer.
    """
    shown = {role: dict(each) for role, each in _SHOWN_FOR_ROLE.items() if role in dataset.roles}
    if question and question.is_pair:
        shown.pop("output", None)
        return [*shown.values(), *_pair_columns(question)]
    if "output" not in shown:
        raise RefusedError(
            "No column is marked as the answer. Choose one under “Name and columns”."
        )
    return list(shown.values())


def _pair_columns(question: Question) -> list[dict[str, str]]:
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
    """Return a judge's definition: a ranking for labels of pairs, and otherwise a rubric."""
    kind = question.kind if question else LabelKind.PASS_FAIL
    shown = shown_columns(dataset, question)
    common = {"name": name[:200]}
    if model:
        common["model"] = model
    if kind == LabelKind.PAIR:
        return {"type": "rank_model", **common, **_ranking_fields(criteria, task, shown)}
    scale = "one_to_five" if kind == LabelKind.SCALE else "pass_fail"
    rubric = {"task": task, "show": shown, "criteria": [each.model_dump() for each in criteria]}
    return {"type": "rubric", **common, **rubric, "scale": scale, **SCALE_PRESETS[scale]}


def _ranking_fields(
    criteria: Sequence[Criterion], task: str, shown: list[dict[str, str]]
) -> dict[str, Any]:
    *background, first, second = shown
    listed = "".join(f"\n- {each.name}: {each.description}" for each in criteria)
    instructions = f"{task}\nRank the candidates by these criteria:{listed}".strip()
    messages = [{"role": "system", "content": instructions}]
    if background:
        lines = [f"{column['label']}: {column['value']}" for column in background]
        messages.append({"role": "user", "content": "\n".join(lines)})
    return {"input": messages, "candidates": [first["value"], second["value"]], "both_orders": True}
