"""Drafts a first rubric from a description of the task and a few rows."""

from typing import Any

from pydantic import Field

from graderstudio.coaching.cases import sample_cases
from graderstudio.coaching.coach import (
    GOOD_CRITERIA,
    REPLY_TOKENS,
    Advice,
    Coach,
    Criterion,
    PlainText,
    describe_rows,
)
from graderstudio.coaching.definitions import grader_from, shown_columns
from graderstudio.connections.selectors import available_connections
from graderstudio.datasets.models import Dataset
from graderstudio.runs.estimates import Estimate, estimate_calls
from graderstudio.worker.jobs import JobContext

SAMPLE_ROWS = 6
MAX_CRITERIA = 5

INSTRUCTIONS = (
    "You write rubrics with which a language model judges answers. From the person's description "
    "and the sample rows, write a short name for the rubric, one sentence on what is being judged "
    f"(the task), and two to four criteria that don't overlap. Each is met or not. {GOOD_CRITERIA} "
    "Write in the language of the description."
)


class Draft(Advice):
    name: PlainText
    task: PlainText
    criteria: list[Criterion] = Field(min_length=1)


def _material(dataset: Dataset, description: str) -> str:
    shown = shown_columns(dataset)
    cases = sample_cases(dataset, SAMPLE_ROWS)
    rows = describe_rows(shown, ((case, {}) for case in cases))
    return f"What the person wants to check:\n{description}\n\nSample rows:\n\n{rows}"


def estimate_draft(dataset: Dataset, model: str) -> Estimate:
    length = len(INSTRUCTIONS) + len(_material(dataset, ""))
    return estimate_calls(("", model), 1, length, available_connections(), REPLY_TOKENS)


def draft_rubric(context: JobContext) -> dict[str, Any]:
    """Do a drafting job, and return the definition. Nothing is saved as a grader yet."""
    dataset = context.job.dataset
    model = context.job.params["model"]
    material = _material(dataset, context.job.params["description"])
    coach = Coach(context.tools, model)
    draft = context.call("Writing a rubric", lambda: coach.ask(Draft, INSTRUCTIONS, material))
    criteria = draft.criteria[:MAX_CRITERIA]
    definition = grader_from(
        criteria, name=draft.name, task=draft.task, model=model, dataset=dataset
    )
    return {"definition": definition}
