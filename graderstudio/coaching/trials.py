"""Tries definitions on labelled rows inside a job, with the same statistics as a run's pages."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

import numpy as np

from graderstudio.coaching.cases import Case
from graderstudio.common.errors import RefusedError
from graderstudio.common.wording import shorten
from graderstudio.datasets.labels.consensus import Consensus
from graderstudio.db.bulk import batched
from graderstudio.engine.grader import grade_row
from graderstudio.engine.results import Result
from graderstudio.engine.templating.previews import preview_section
from graderstudio.engine.templating.templates import Template
from graderstudio.reports.changes import compare_columns
from graderstudio.reports.matching import Match, match
from graderstudio.runs.models import Run
from graderstudio.runs.planning import Choice, unsaved_entry
from graderstudio.runs.scores import Mask, column_from
from graderstudio.worker.jobs import JobContext

MAX_ROWS_LISTED = 30
EXCERPT_CHARACTERS = 300
_ANSWER = Template("{{ sample.output_text }}")


@dataclass(frozen=True)
class Trial:
    """One definition's results on some labelled rows, and how they match the labels."""

    cases: Sequence[Case]
    results: Sequence[Result]
    match: Match

    @property
    def beyond_chance(self) -> float:
        """How well it reproduces the labels: 0 is no better than guessing, and 1 is exactly."""
        if self.match.agreement:
            return self.match.agreement.kappa.value or 0
        value = self.match.headline_figure.value
        if value is None:
            return 0
        if self.match.is_pair:
            # Guessing gets half of the pairs right.
            return 2 * value - 1
        return value

    @property
    def figures(self) -> dict[str, Any]:
        """The headline figure as JSON, for a job's result."""
        return {
            "rows": self.match.n,
            "not_graded": len(self.results) - self.match.n,
            "value": self.match.headline_figure.value,
            "is_share": self.match.accuracy is not None,
        }


def try_definitions(
    context: JobContext,
    step: str,
    definitions: Sequence[dict[str, Any]],
    cases: Sequence[Case],
    consensus: Consensus,
) -> list[Trial]:
    """Grade every case with every definition, and return a trial for each definition."""
    choices = [Choice("", definition) for definition in definitions]
    specs = [choice.spec for choice in choices]
    rows = [case.row for case in cases]
    results = context.map(
        step,
        lambda spec_and_row: grade_row(*spec_and_row, context.tools),
        product(specs, rows),
        context.resources.concurrency(specs),
    )
    if all(result.error for result in results):
        raise RefusedError(f"No row could be graded. {results[0].error}")

    # The reports' statistics read a run's entries, so an unsaved run stands in for one.
    dataset = consensus.question.dataset
    run = Run(dataset=dataset, revision=dataset.revision, roles=dataset.roles)
    positions = np.array([case.position for case in cases])
    trials = []
    for choice, its_results in zip(choices, batched(results, len(cases)), strict=True):
        column = column_from(unsaved_entry(run, "", choice), positions, its_results)
        trials.append(Trial(cases, its_results, match(column, consensus)))
    return trials


def compare_trials(before: Trial, after: Trial, names: tuple[str, str]) -> dict[str, Any]:
    """Return what changed between two trials, as the JSON that parts/difference.html reads."""
    found = compare_columns(before.match.column, after.match.column, after.match.consensus, names)
    fixed_rows = _listed_rows(after, found.up, is_fixed=True)
    broken_rows = _listed_rows(after, found.down, is_fixed=False)
    return {
        "change": {"verdict": found.change.verdict, "n": found.change.n},
        "headline": found.headline,
        "evidence": found.evidence,
        "has_labels": found.has_labels,
        "before": before.figures,
        "after": after.figures,
        "fixed": int(found.up.sum()),
        "broken": int(found.down.sum()),
        "rows": fixed_rows + broken_rows,
    }


def _listed_rows(trial: Trial, which: Mask, *, is_fixed: bool) -> list[dict[str, Any]]:
    rows = []
    for index in np.flatnonzero(which)[:MAX_ROWS_LISTED]:
        case = trial.cases[index]
        answer = preview_section("", _ANSWER, case.row).text
        rows.append(
            {
                "number": case.position + 1,
                "is_fixed": is_fixed,
                "answer": shorten(answer, EXCERPT_CHARACTERS),
                "reason": shorten(trial.results[index].reason, EXCERPT_CHARACTERS),
            }
        )
    return rows
