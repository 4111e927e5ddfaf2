"""Suggests edits to a judge from the rows that it gets wrong, and tests one on held-out rows."""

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
    PlainText,
    describe_rows,
)
from graderstudio.coaching.edits import current_wording, shown_by, with_criteria
from graderstudio.coaching.trials import Trial, compare_trials, try_definitions
from graderstudio.common.errors import RefusedError
from graderstudio.common.wording import figure, shorten
from graderstudio.connections.selectors import available_connections
from graderstudio.datasets.labels.consensus import Consensus, load_consensus
from graderstudio.engine.validation import check, parse_spec
from graderstudio.graders.models import Version
from graderstudio.runs.estimates import Estimate, estimate_calls, estimate_grading
from graderstudio.runs.models import Job
from graderstudio.worker.jobs import JobContext

MIN_LABELS = 5
WORKING_ROWS = 100
HELD_OUT_ROWS = 300
MISTAKES_SHOWN = 20
ROWS_ESTIMATED_FROM = 20
MAX_EDITS = 3
FAR_FROM_LABEL = 0.25
"""On a scale, a score this far from the label, as a share of the range, is a mistake."""

INSTRUCTIONS = (
    "A language model judges answers by a rubric, and on these rows it disagreed with people. "
    f"Sort its mistakes into at most {MAX_EDITS} groups by their cause. For each group, name the "
    "cause in one plain sentence (the mistake), list its row numbers, and propose the smallest "
    "edit that would mend it: the criteria to rewrite, under their present names, or to add, "
    f"under new names. Criteria that you leave out stay as they are. {GOOD_CRITERIA}"
)


class Edit(Advice):
    mistake: PlainText
    rows: list[int]
    criteria: list[Criterion] = Field(min_length=1)


class Edits(Advice):
    edits: list[Edit] = Field(min_length=1)


@dataclass(frozen=True)
class Improvement:
    """The version to improve, and the labels that it should agree with."""

    version: Version
    consensus: Consensus

    @classmethod
    def of(cls, job: Job) -> "Improvement":
        if job.version is None:
            raise RefusedError("This job has no grader to work on.")
        return cls(job.version, load_consensus(job.require_question()))

    @property
    def names(self) -> tuple[str, str]:
        """What a comparison calls the version and its edit."""
        return f"v{self.version.number}", "This edit"

    def working_cases(self) -> list[Case]:
        return working_cases(self.consensus, WORKING_ROWS, minimum=MIN_LABELS)

    def held_out_cases(self) -> list[Case]:
        cases = held_out_cases(self.consensus, HELD_OUT_ROWS)
        if not cases:
            raise RefusedError("No held-out row has a label yet. Label a random sample first.")
        return cases

    def estimate_suggesting(self, model: str) -> Estimate:
        """Estimate one call to the coach, and grading with the version and with each edit."""
        cases = self.working_cases()
        shown = shown_by(self.version.definition)
        material = describe_rows(shown, ((case, {}) for case in cases[:MISTAKES_SHOWN]))
        connections = available_connections()
        advice = estimate_calls(("", model), 1, len(material), connections, REPLY_TOKENS)
        return advice + self._estimate_grading(cases, times=1 + MAX_EDITS)

    def estimate_confirming(self) -> Estimate:
        """Estimate grading the held-out rows with the version and with one edit."""
        return self._estimate_grading(self.held_out_cases(), times=2)

    def _estimate_grading(self, cases: Sequence[Case], times: int) -> Estimate:
        spec = parse_spec(self.version.definition)
        rows = [case.row for case in cases[:ROWS_ESTIMATED_FROM]]
        return estimate_grading(spec, rows, len(cases) * times, available_connections())


def suggest_edits(context: JobContext) -> dict[str, Any]:
    """Do an improving job: find the version's mistakes, ask for edits, and try each edit."""
    improvement = Improvement.of(context.job)
    definition = improvement.version.definition
    consensus = improvement.consensus
    cases = improvement.working_cases()

    (before,) = try_definitions(context, "Finding its mistakes", [definition], cases, consensus)
    if not before.match.n:
        raise RefusedError("These labels can't be compared with this kind of grader.")
    mistakes = _mistakes(before)
    result: dict[str, Any] = {"figures": before.figures, "mistakes": len(mistakes), "edits": []}
    if not mistakes:
        return result

    edits = _ask_for_edits(context, improvement, before, mistakes[:MISTAKES_SHOWN])
    drafts = [with_criteria(definition, edit.criteria) for edit in edits]
    trials = try_definitions(context, "Trying each edit", drafts, cases, consensus)
    # The coach may list rows that weren't mistakes, or that don't exist.
    mistaken_rows = {cases[index].position + 1 for index in mistakes}
    result["edits"] = [
        {
            "mistake": edit.mistake,
            "rows": sorted(mistaken_rows.intersection(edit.rows)),
            "definition": draft,
            "found": compare_trials(before, after, improvement.names),
        }
        for edit, draft, after in zip(edits, drafts, trials, strict=True)
    ]
    return result


def _mistakes(trial: Trial) -> list[int]:
    """Return the indexes of the cases that the judge got wrong. On a scale, the worst are first."""
    matched = trial.match
    if matched.accuracy:
        return list(np.flatnonzero(matched.wrong).tolist())
    distance = matched.distance * matched.counted
    furthest_first = np.argsort(-distance, kind="stable")
    return [int(index) for index in furthest_first if distance[index] >= FAR_FROM_LABEL]


def _ask_for_edits(
    context: JobContext, improvement: Improvement, trial: Trial, mistakes: Sequence[int]
) -> list[Edit]:
    """Show the coach the mistakes, and return those of its edits that make a valid change."""
    definition = improvement.version.definition
    question = improvement.consensus.question
    rows = []
    for index in mistakes:
        case = trial.cases[index]
        rows.append((case, case.label_fields(question) | _judge_fields(trial, index)))
    material = f"{current_wording(definition)}\n\n{describe_rows(shown_by(definition), rows)}"
    coach = Coach(context.tools, context.job.params["model"])
    advice = context.call(
        "Looking for their causes", lambda: coach.ask(Edits, INSTRUCTIONS, material)
    )
    usable = [edit for edit in advice.edits if _is_usable(edit, definition)]
    if not usable:
        raise RefusedError(
            "The model proposed nothing that changes this grader. Try another model."
        )
    return usable[:MAX_EDITS]


def _judge_fields(trial: Trial, index: int) -> dict[str, str]:
    """Return the judge's verdict and reason for one case, as a prompt shows them."""
    result = trial.results[index]
    entry = trial.match.column.entry
    said = shorten(result.reason, 600)
    if not entry.ranks:
        verdict = "Pass" if result.passed else "Fail"
        said = f"{verdict}, {figure(result.score or 0)} of {figure(entry.high)}. {said}"
    return {"The judge said": said}


def _is_usable(edit: Edit, definition: dict[str, Any]) -> bool:
    """Return whether the edit changes the definition and leaves it valid."""
    edited = with_criteria(definition, edit.criteria)
    return edited != definition and all(problem.level != "error" for problem in check(edited))


def confirm_edit(context: JobContext) -> dict[str, Any]:
    """Do a confirming job: compare the version and one edit on the held-out rows.

    Held-out rows go only to the judge that grades them, and never to the coach.
    """
    improvement = Improvement.of(context.job)
    definitions = [improvement.version.definition, context.job.params["definition"]]
    cases = improvement.held_out_cases()
    before, after = try_definitions(
        context, "Grading the held-out rows", definitions, cases, improvement.consensus
    )
    found = compare_trials(before, after, improvement.names)
    # Someone who read these rows could fit the next edit to them.
    found["rows"] = []
    return {"found": found}
