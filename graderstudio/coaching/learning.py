"""A rubric from labels: propose criteria, keep those that reproduce the labels, merge the rest."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from pydantic import Field
from rapidfuzz import fuzz

from graderstudio.analysis.thresholds import suggest, sweep
from graderstudio.coaching.cases import Case, varied, working_cases
from graderstudio.coaching.coach import (
    GOOD_CRITERIA,
    REPLY_TOKENS,
    Advice,
    Coach,
    Criterion,
    describe_rows,
)
from graderstudio.coaching.measuring import Tried, try_definitions
from graderstudio.coaching.shapes import grader_from, shown_columns
from graderstudio.common.errors import RefusedError
from graderstudio.connections.selectors import available_connections
from graderstudio.datasets.labels.consensus import Consensus, load_consensus
from graderstudio.datasets.models import Question
from graderstudio.db.bulk import batched
from graderstudio.engine.validation import parse_spec
from graderstudio.runs.estimates import Estimate, estimate_calls, estimate_grading
from graderstudio.worker.jobs import JobContext

FEWEST_LABELS = 10
ROWS_TRIED = 50
ROWS_A_PROMPT = 8
PROMPTS = 4
MOST_CANDIDATES = 10
MOST_CRITERIA = 4
LEAST_SKILL = 0.15
"""A criterion is kept if, on its own, it reproduces the labels this far beyond chance."""

PROPOSE = (
    "People labelled these rows, and some left notes. Work out what they were looking for, and "
    f"write up to three criteria that would explain their labels. {GOOD_CRITERIA}"
)
MERGE = (
    f"These criteria overlap. Merge those that say much the same, leaving at most {MOST_CRITERIA}. "
    f"Keep what each asks for, and add nothing. {GOOD_CRITERIA}"
)


class Criteria(Advice):
    criteria: list[Criterion] = Field(min_length=1)


@dataclass(frozen=True)
class RubricLearner:
    consensus: Consensus
    cases: Sequence[Case]
    model: str

    @classmethod
    def on(cls, question: Question, model: str) -> "RubricLearner":
        consensus = load_consensus(question)
        cases = working_cases(consensus, ROWS_TRIED, fewest=FEWEST_LABELS)
        if len({case.label for case in cases}) == 1:
            raise RefusedError(
                "These rows all have the same label, so there is no contrast to learn."
            )
        return cls(consensus, cases, model)

    def prompts(self) -> list[str]:
        question = self.consensus.question
        shown = shown_columns(question.dataset, question)
        return [
            f"The question put to them: {question.wording}\n\n"
            + describe_rows(shown, ((case, case.said(question)) for case in batch))
            for batch in list(batched(varied(self.cases), ROWS_A_PROMPT))[:PROMPTS]
        ]

    def grader(self, criteria: Sequence[Criterion]) -> dict[str, Any]:
        question = self.consensus.question
        name = f"Learned from {question.name}"
        return grader_from(
            criteria,
            name=name,
            task="",
            model=self.model,
            dataset=question.dataset,
            question=question,
        )

    def estimate(self) -> Estimate:
        prompts, connections = self.prompts(), available_connections()
        advice = estimate_calls(
            ("", self.model), len(prompts) + 1, len(prompts[0]), connections, REPLY_TOKENS
        )
        spec = parse_spec(
            self.grader([Criterion(name="A name", description="A sentence or two. " * 8)])
        )
        rows = [case.row for case in self.cases]
        return advice + estimate_grading(spec, rows, len(rows) * (MOST_CANDIDATES + 1), connections)


def learn_rubric(context: JobContext) -> dict[str, Any]:
    question = context.job.require_question()
    lesson, coach = (
        RubricLearner.on(question, context.job.params["model"]),
        Coach(context.tools, context.job.params["model"]),
    )
    proposed = context.map(
        "Reading the labels",
        lambda text: coach.ask(Criteria, PROPOSE, text),
        lesson.prompts(),
        PROMPTS,
    )
    candidates = _distinct([each for advice in proposed for each in advice.criteria[:3]])[
        :MOST_CANDIDATES
    ]
    alone = [lesson.grader([each]) for each in candidates]
    tried = try_definitions(
        context, "Trying each criterion on the labels", alone, lesson.cases, lesson.consensus
    )
    ranked = sorted(zip(candidates, tried, strict=True), key=lambda pair: -pair[1].skill)
    kept = [(criterion, each) for criterion, each in ranked if each.skill >= LEAST_SKILL]
    report = [
        {**c.model_dump(), **each.figures, "is_kept": each.skill >= LEAST_SKILL}
        for c, each in ranked
    ]
    return {"candidates": report, **(_best_rubric(context, lesson, coach, kept) if kept else {})}


def _distinct(criteria: Sequence[Criterion]) -> list[Criterion]:
    """Without those that repeat an earlier one nearly word for word, which would cost calls."""
    kept: list[Criterion] = []
    for each in criteria:
        if all(
            fuzz.ratio(each.description.lower(), other.description.lower()) < 92 for other in kept
        ):
            kept.append(each)
    return kept


def _best_rubric(
    context: JobContext, lesson: RubricLearner, coach: Coach, kept: list[tuple[Criterion, Tried]]
) -> dict[str, Any]:
    """The merged criteria, unless the best one does better alone."""
    definition, best = lesson.grader([kept[0][0]]), kept[0][1]
    if len(kept) > 1:
        listed = "\n".join(f"- {criterion.name}: {criterion.description}" for criterion, _ in kept)
        merged = context.call("Merging the criteria", lambda: coach.ask(Criteria, MERGE, listed))
        together = lesson.grader(_distinct(merged.criteria)[:MOST_CRITERIA])
        (tried,) = try_definitions(
            context, "Trying them together", [together], lesson.cases, lesson.consensus
        )
        together, tried = _with_best_mark(together, tried)
        if tried.skill >= best.skill:
            definition, best = together, tried
    return {"definition": definition, "figures": best.figures}


def _with_best_mark(definition: dict[str, Any], tried: Tried) -> tuple[dict[str, Any], Tried]:
    """Whether every criterion must pass, or only most, is for the labels to say."""
    matched = tried.match
    if not matched.is_pass_fail:
        return definition, tried
    best = suggest(
        sweep(matched.column.scores[matched.counted], matched.label_passed[matched.counted])
    )
    if best is None:
        return definition, tried
    remarked = replace(matched, column=matched.column.with_pass_mark(best.mark))
    return definition | {"pass_threshold": best.mark}, replace(tried, match=remarked)
