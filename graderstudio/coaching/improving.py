"""Edits to a judge, from the rows that it gets wrong; then one of them, on the held-out rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from pydantic import Field

from graderstudio.coaching.cases import Case, held_out_cases, working_cases
from graderstudio.coaching.coach import (
    GOOD_CRITERIA,
    REPLY_TOKENS,
    Advice,
    Coach,
    Criterion,
    Words,
    describe_rows,
)
from graderstudio.coaching.edits import current_wording, shown_by, with_criteria
from graderstudio.coaching.measuring import Tried, difference, try_definitions
from graderstudio.common.errors import RefusedError
from graderstudio.common.wording import figure, shorten
from graderstudio.connections.selectors import available_connections
from graderstudio.datasets.labels.consensus import Consensus, load_consensus
from graderstudio.engine.validation import check, parse_spec
from graderstudio.graders.models import Version
from graderstudio.runs.estimates import Estimate, estimate_calls, estimate_grading
from graderstudio.runs.models import Job
from graderstudio.worker.jobs import JobContext

FEWEST_LABELS = 5
WORKING_ROWS = 100
HELD_OUT_ROWS = 300
MISTAKES_SHOWN = 20
MOST_EDITS = 3
FAR_FROM_LABEL = 0.25
"""On a scale, a score this far from the label, as a share of the range, is a mistake."""

INSTRUCTIONS = (
    "A language model judges answers by a rubric, and on these rows it disagreed with people. "
    f"Sort its mistakes into at most {MOST_EDITS} groups by their cause. For each group, name the "
    "cause in one plain sentence (the mistake), list its row numbers, and propose the smallest "
    "edit that would mend it: the criteria to rewrite, under their present names, or to add, "
    f"under new names. Criteria that you leave out stay as they are. {GOOD_CRITERIA}"
)


class Edit(Advice):
    mistake: Words
    rows: list[int]
    criteria: list[Criterion] = Field(min_length=1)


class Edits(Advice):
    edits: list[Edit] = Field(min_length=1)


@dataclass(frozen=True)
class Subject:
    version: Version
    consensus: Consensus

    @classmethod
    def of(cls, job: Job) -> "Subject":
        if job.version is None:
            raise RefusedError("This job has no grader to work on.")
        return cls(job.version, load_consensus(job.require_question()))

    def working(self) -> list[Case]:
        return working_cases(self.consensus, WORKING_ROWS, fewest=FEWEST_LABELS)

    def held_out(self) -> list[Case]:
        if cases := held_out_cases(self.consensus, HELD_OUT_ROWS):
            return cases
        raise RefusedError("No held-out row has a label yet. Label a random sample first.")

    def estimate_improving(self, model: str) -> Estimate:
        cases = self.working()
        shown = describe_rows(
            shown_by(self.version.definition), ((c, {}) for c in cases[:MISTAKES_SHOWN])
        )
        advice = estimate_calls(("", model), 1, len(shown), available_connections(), REPLY_TOKENS)
        return advice + self._estimate(cases, times=1 + MOST_EDITS)

    def estimate_confirming(self) -> Estimate:
        return self._estimate(self.held_out(), times=2)

    def _estimate(self, cases: Sequence[Case], times: int) -> Estimate:
        spec, rows = parse_spec(self.version.definition), [case.row for case in cases[:20]]
        return estimate_grading(spec, rows, len(cases) * times, available_connections())


def suggest_edits(context: JobContext) -> dict[str, Any]:
    subject = Subject.of(context.job)
    definition, cases = subject.version.definition, subject.working()
    (before,) = try_definitions(
        context, "Finding its mistakes", [definition], cases, subject.consensus
    )
    if not before.match.n:
        raise RefusedError("These labels can't be compared with this kind of grader.")
    mistakes = _mistakes(before)
    result: dict[str, Any] = {"figures": before.figures, "mistakes": len(mistakes), "edits": []}
    if not mistakes:
        return result
    edits = _propose(context, subject, before, mistakes[:MISTAKES_SHOWN])
    drafts = [with_criteria(definition, edit.criteria) for edit in edits]
    tried = try_definitions(context, "Trying each edit", drafts, cases, subject.consensus)
    numbers = {cases[index].position + 1 for index in mistakes}
    names = f"v{subject.version.number}", "This edit"
    result["edits"] = [
        {
            "mistake": edit.mistake,
            "rows": sorted(numbers.intersection(edit.rows)),
            "definition": draft,
            "found": difference(before, after, names),
        }
        for edit, draft, after in zip(edits, drafts, tried, strict=True)
    ]
    return result


def _mistakes(tried: Tried) -> list[int]:
    matched = tried.match
    if matched.accuracy:
        return list(np.flatnonzero(matched.wrong).tolist())
    distance = matched.distance * matched.counted
    return [int(i) for i in np.argsort(-distance, kind="stable") if distance[i] >= FAR_FROM_LABEL]


def _propose(
    context: JobContext, subject: Subject, tried: Tried, mistakes: Sequence[int]
) -> list[Edit]:
    definition, question = subject.version.definition, subject.consensus.question
    rows = [
        (tried.cases[i], tried.cases[i].said(question) | _judge_said(tried, i)) for i in mistakes
    ]
    material = f"{current_wording(definition)}\n\n{describe_rows(shown_by(definition), rows)}"
    coach = Coach(context.tools, context.job.params["model"])
    advice = context.call(
        "Looking for their causes", lambda: coach.ask(Edits, INSTRUCTIONS, material)
    )
    usable = [
        edit
        for edit in advice.edits
        if _is_usable(with_criteria(definition, edit.criteria), definition)
    ]
    if not usable:
        raise RefusedError(
            "The model proposed nothing that changes this grader. Try another model."
        )
    return usable[:MOST_EDITS]


def _judge_said(tried: Tried, index: int) -> dict[str, str]:
    result, entry = tried.results[index], tried.match.column.entry
    score = f"{figure(result.score or 0)} of {figure(entry.high)}"
    verdict = f"{'Pass' if result.passed else 'Fail'}, {score}. "
    return {"The judge said": ("" if entry.ranks else verdict) + shorten(result.reason, 600)}


def _is_usable(edited: dict[str, Any], original: dict[str, Any]) -> bool:
    return edited != original and all(problem.level != "error" for problem in check(edited))


def confirm_edit(context: JobContext) -> dict[str, Any]:
    """Held-out rows go only to the judge that grades them, never to the coach."""
    subject = Subject.of(context.job)
    both = [subject.version.definition, context.job.params["definition"]]
    before, after = try_definitions(
        context, "Grading the held-out rows", both, subject.held_out(), subject.consensus
    )
    return {
        "found": difference(before, after, (f"v{subject.version.number}", "This edit"))
        | {"rows": []}
    }
