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

ROWS_KEPT = 30
_ANSWER = Template("{{ sample.output_text }}")


@dataclass(frozen=True)
class Tried:
    cases: Sequence[Case]
    results: Sequence[Result]
    match: Match

    @property
    def skill(self) -> float:
        """How far beyond chance it reproduces the labels: 0 is not at all, 1 is exactly."""
        matched = self.match
        if matched.agreement:
            return matched.agreement.kappa.value or 0
        value = matched.headline_figure.value
        return 0 if value is None else 2 * value - 1 if matched.is_pair else value

    @property
    def figures(self) -> dict[str, Any]:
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
) -> list[Tried]:
    choices = [Choice("", definition) for definition in definitions]
    results = context.map(
        step,
        lambda pair: grade_row(pair[0].spec, pair[1].row, context.tools),
        product(choices, cases),
        context.resources.concurrency([choice.spec for choice in choices]),
    )
    if all(result.error for result in results):
        raise RefusedError(f"No row could be graded. {results[0].error}")
    dataset = consensus.question.dataset
    run = Run(dataset=dataset, revision=dataset.revision, roles=dataset.roles)
    positions = np.array([case.position for case in cases])
    tried = []
    for index, choice in enumerate(choices):
        own = results[index * len(cases) : (index + 1) * len(cases)]
        column = column_from(unsaved_entry(run, "", choice), positions, own)
        tried.append(Tried(cases, own, match(column, consensus)))
    return tried


def difference(before: Tried, after: Tried, names: tuple[str, str]) -> dict[str, Any]:
    """As JSON, in the shape that templates/parts/difference.html reads."""
    found = compare_columns(before.match.column, after.match.column, after.match.consensus, names)
    return {
        "change": {"verdict": found.change.verdict, "n": found.change.n},
        "headline": found.headline,
        "evidence": found.evidence,
        "has_labels": found.has_labels,
        "before": before.figures,
        "after": after.figures,
        "fixed": int(found.up.sum()),
        "broken": int(found.down.sum()),
        "rows": [*_rows(after, found.up, is_fixed=True), *_rows(after, found.down, is_fixed=False)],
    }


def _rows(tried: Tried, which: Mask, *, is_fixed: bool) -> list[dict[str, Any]]:
    return [
        {
            "number": tried.cases[index].position + 1,
            "is_fixed": is_fixed,
            "answer": shorten(preview_section("", _ANSWER, tried.cases[index].row).text, 300),
            "reason": shorten(tried.results[index].reason, 300),
        }
        for index in np.flatnonzero(which)[:ROWS_KEPT]
    ]
