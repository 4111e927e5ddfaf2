"""Learns a rubric from labels: proposes criteria, keeps those that fit them, and merges those."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from pydantic import Field
from rapidfuzz import fuzz

from graderstudio.analysis.thresholds import suggest, sweep
from graderstudio.coaching.cases import Case, alternate_labels, working_cases
from graderstudio.coaching.coach import (
    GOOD_CRITERIA,
    REPLY_TOKENS,
    Advice,
    Coach,
    Criterion,
    describe_rows,
)
from graderstudio.coaching.definitions import grader_from, shown_columns
from graderstudio.coaching.trials import Trial, try_definitions
from graderstudio.common.errors import RefusedError
from graderstudio.connections.selectors import available_connections
from graderstudio.datasets.labels.consensus import Consensus, load_consensus
from graderstudio.datasets.models import Question
from graderstudio.db.bulk import batched
from graderstudio.engine.validation import parse_spec
from graderstudio.runs.estimates import Estimate, estimate_calls, estimate_grading
from graderstudio.worker.jobs import JobContext

MIN_LABELS = 10
ROWS_TRIED = 50
ROWS_PER_PROMPT = 8
PROMPTS = 4
CRITERIA_PER_PROMPT = 3
MAX_CANDIDATES = 10
MAX_CRITERIA = 4
MIN_BEYOND_CHANCE = 0.15
"""A criterion is kept if, on its own, it reproduces the labels this far beyond chance."""
NEAR_COPY_RATIO = 92
"""Two descriptions this alike, out of 100, count as one criterion."""

PROPOSE = (
    "People labelled these rows, and some left notes. Work out what they were looking for, and "
    f"write up to three criteria that would explain their labels. {GOOD_CRITERIA}"
)
MERGE = (
    f"These criteria overlap. Merge those that say much the same, leaving at most {MAX_CRITERIA}. "
    f"Keep what each asks for, and add nothing. {GOOD_CRITERIA}"
)


class Criteria(Advice):
    criteria: list[Criterion] = Field(min_length=1)


@dataclass(frozen=True)
class RubricLearner:
    """The labelled rows that a rubric is learned from, and the model that learns it."""

    consensus: Consensus
    cases: Sequence[Case]
    model: str

    @classmethod
    def on(cls, question: Question, model: str) -> "RubricLearner":
        consensus = load_consensus(question)
        cases = working_cases(consensus, ROWS_TRIED, minimum=MIN_LABELS)
        if len({case.label for case in cases}) == 1:
            raise RefusedError(
                "These rows all have the same label, so there is no contrast to learn."
            )
        return cls(consensus, cases, model)

    def prompts(self) -> list[str]:
        """Return the texts from which the coach proposes criteria. Each shows a few rows."""
        question = self.consensus.question
        shown = shown_columns(question.dataset, question)
        batches = list(batched(alternate_labels(self.cases), ROWS_PER_PROMPT))
        prompts = []
        for batch in batches[:PROMPTS]:
            rows = describe_rows(shown, ((case, case.label_fields(question)) for case in batch))
            prompts.append(f"The question put to them: {question.wording}\n\n{rows}")
        return prompts

    def definition(self, criteria: Sequence[Criterion]) -> dict[str, Any]:
        question = self.consensus.question
        return grader_from(
            criteria,
            name=f"Learned from {question.name}",
            task="",
            model=self.model,
            dataset=question.dataset,
            question=question,
        )

    def estimate(self) -> Estimate:
        """Estimate proposing and merging, and then trying each candidate and the merged rubric."""
        prompts = self.prompts()
        connections = available_connections()
        advice = estimate_calls(
            ("", self.model), len(prompts) + 1, len(prompts[0]), connections, REPLY_TOKENS
        )
        typical = Criterion(name="A name", description="A sentence or two. " * 8)
        spec = parse_spec(self.definition([typical]))
        rows = [case.row for case in self.cases]
        gradings = len(rows) * (MAX_CANDIDATES + 1)
        return advice + estimate_grading(spec, rows, gradings, connections)


@dataclass(frozen=True)
class Candidate:
    """A proposed criterion, and how it did on its own."""

    criterion: Criterion
    trial: Trial

    @property
    def is_kept(self) -> bool:
        return self.trial.beyond_chance >= MIN_BEYOND_CHANCE

    def as_json(self) -> dict[str, Any]:
        return {**self.criterion.model_dump(), **self.trial.figures, "is_kept": self.is_kept}


def learn_rubric(context: JobContext) -> dict[str, Any]:
    """Do a learning job. Return the candidates and, if any was kept, the best rubric."""
    model = context.job.params["model"]
    learner = RubricLearner.on(context.job.require_question(), model)
    coach = Coach(context.tools, model)
    criteria = _propose_criteria(context, learner, coach)
    candidates = _try_each_alone(context, learner, criteria)
    result: dict[str, Any] = {"candidates": [candidate.as_json() for candidate in candidates]}
    kept = [candidate for candidate in candidates if candidate.is_kept]
    if kept:
        definition, trial = _best_rubric(context, learner, coach, kept)
        result |= {"definition": definition, "figures": trial.figures}
    return result


def _propose_criteria(context: JobContext, learner: RubricLearner, coach: Coach) -> list[Criterion]:
    replies = context.map(
        "Reading the labels",
        lambda prompt: coach.ask(Criteria, PROPOSE, prompt),
        learner.prompts(),
        PROMPTS,
    )
    proposed = [each for reply in replies for each in reply.criteria[:CRITERIA_PER_PROMPT]]
    return _without_near_copies(proposed)[:MAX_CANDIDATES]


def _without_near_copies(criteria: Sequence[Criterion]) -> list[Criterion]:
    """Drop criteria that repeat an earlier one nearly word for word, since each costs calls."""
    kept: list[Criterion] = []
    for criterion in criteria:
        description = criterion.description.lower()
        ratios = (fuzz.ratio(description, other.description.lower()) for other in kept)
        if all(ratio < NEAR_COPY_RATIO for ratio in ratios):
            kept.append(criterion)
    return kept


def _try_each_alone(
    context: JobContext, learner: RubricLearner, criteria: Sequence[Criterion]
) -> list[Candidate]:
    """Grade the rows by each criterion on its own, and return the candidates, best first."""
    definitions = [learner.definition([criterion]) for criterion in criteria]
    step = "Trying each criterion on the labels"
    trials = try_definitions(context, step, definitions, learner.cases, learner.consensus)
    candidates = [Candidate(*pair) for pair in zip(criteria, trials, strict=True)]
    return sorted(candidates, key=lambda candidate: -candidate.trial.beyond_chance)


def _best_rubric(
    context: JobContext, learner: RubricLearner, coach: Coach, kept: Sequence[Candidate]
) -> tuple[dict[str, Any], Trial]:
    """Return a rubric of the merged criteria, or of the best one if that does better alone."""
    best = kept[0]
    if len(kept) > 1:
        merged, trial = _merge_criteria(context, learner, coach, kept)
        if trial.beyond_chance >= best.trial.beyond_chance:
            return merged, trial
    return learner.definition([best.criterion]), best.trial


def _merge_criteria(
    context: JobContext, learner: RubricLearner, coach: Coach, kept: Sequence[Candidate]
) -> tuple[dict[str, Any], Trial]:
    criteria = [candidate.criterion for candidate in kept]
    listed = "\n".join(f"- {each.name}: {each.description}" for each in criteria)
    reply = context.call("Merging the criteria", lambda: coach.ask(Criteria, MERGE, listed))
    definition = learner.definition(_without_near_copies(reply.criteria)[:MAX_CRITERIA])
    (trial,) = try_definitions(
        context, "Trying them together", [definition], learner.cases, learner.consensus
    )
    return _with_best_pass_mark(definition, trial)


def _with_best_pass_mark(definition: dict[str, Any], trial: Trial) -> tuple[dict[str, Any], Trial]:
    """Move the pass mark to where it fits the labels best.

    The labels show whether people wanted every criterion met, or only most of them.
    """
    matched = trial.match
    if not matched.is_pass_fail:
        return definition, trial
    scores = matched.column.scores[matched.counted]
    best = suggest(sweep(scores, matched.label_passed[matched.counted]))
    if best is None:
        return definition, trial
    rematched = replace(matched, column=matched.column.with_pass_mark(best.mark))
    return definition | {"pass_threshold": best.mark}, replace(trial, match=rematched)
