"""Training from start to end. It saves nothing: its result is a definition and the evidence."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

import numpy as np

from graderstudio.analysis.fitting import Chosen, fit_best
from graderstudio.coaching.training.baselines import baseline_for
from graderstudio.coaching.training.columns import fields_for
from graderstudio.coaching.training.learning import TrainingSet, numbers_of, untrained
from graderstudio.coaching.training.split import Split, check_learnable, split_labels
from graderstudio.coaching.training.testing import figures_of, match_scores, score_both, verdict_on
from graderstudio.common.errors import RefusedError
from graderstudio.common.wording import count
from graderstudio.datasets.labels.consensus import Consensus, Positions, load_consensus
from graderstudio.datasets.models import Question
from graderstudio.datasets.selectors import rows_by_position
from graderstudio.db.bulk import batched
from graderstudio.engine.grading import Grading
from graderstudio.engine.kinds.trained.trained import Trained
from graderstudio.engine.templating.rows import RowView
from graderstudio.formats.tables.labels import LabelKind
from graderstudio.reports.summary import agreement_summary
from graderstudio.runs.models import Job
from graderstudio.worker.jobs import JobContext

R = TypeVar("R")

ROWS_IN_MEMORY = 100


def plan_training(
    *,
    question: Question,
    name: str,
    separator: str | None = None,
    candidates: Sequence[str] = (),
    use_embeddings: bool = True,
) -> Job:
    """Return an unsaved job. Raises `RefusedError` now for what is sure to stop it later."""
    split_labels(load_consensus(question))
    fields = {
        "type": "trained",
        "name": name,
        "predicts": question.kind,
        **fields_for(question, separator=separator, candidates=candidates),
    }
    if question.kind == LabelKind.SCALE:
        fields["range"] = [question.low, question.high]
    params = {"fields": fields, "use_embeddings": use_embeddings}
    return Job(kind="train", dataset=question.dataset, question=question, params=params)


def train(context: JobContext) -> dict[str, Any]:
    params = context.job.params
    consensus = load_consensus(context.job.require_question())
    training = Training(context, consensus, split_labels(consensus))
    lesson = training.read(untrained(params["fields"], use_embeddings=params["use_embeddings"]))
    chosen = context.call("Finding the weights", partial(fit_best, lesson.examples))
    definition = _definition(params["fields"], lesson, chosen)
    spec = Trained.model_validate(definition)
    evidence = training.test(spec, lesson)
    figures = {name: figure["value"] for name, figure in evidence["figures"].items()}
    held_out = {"n": evidence["test"]["n"], **figures, "fingerprint": spec.fingerprint}
    weights = definition.pop("weights")  # They go last, so that the rest is easy to find.
    return {
        "definition": {**definition, "held_out": held_out, "weights": weights},
        "trained_on": len(lesson.labels),
        **evidence,
        "features": lesson.influences(chosen.fit),
        "notes": training.notes,
    }


def _definition(fields: dict[str, Any], lesson: TrainingSet, chosen: Chosen) -> dict[str, Any]:
    mark = {} if chosen.pass_mark is None else {"pass_threshold": chosen.pass_mark}
    return {**fields, **mark, "weights": lesson.weights(chosen.fit)}


@dataclass
class Training:
    context: JobContext
    consensus: Consensus
    split: Split
    left_out: Counter[str] = field(default_factory=Counter)
    """Why rows couldn't be used."""

    def read(self, spec: Trained) -> TrainingSet:
        positions, numbers = self._each_row(
            "Reading the labelled rows",
            spec,
            self.split.learning,
            lambda row: numbers_of(spec, Grading(row, self.context.tools)),
        )
        labels = self.consensus.at(positions)[1]
        check_learnable(self.consensus.question, labels)
        return TrainingSet(spec, np.array(numbers), labels, self.split.groups[positions])

    def test(self, spec: Trained, lesson: TrainingSet) -> dict[str, Any]:
        baseline = baseline_for(lesson)
        score = partial(score_both, spec, baseline, self.context.tools)
        positions, scores = self._each_row(
            "Trying it on held-out rows", spec, self.split.held, score
        )
        ours = match_scores(
            self.consensus, positions, [each.ours for each in scores], spec.pass_mark
        )
        simple = match_scores(self.consensus, positions, [each.baseline for each in scores], 0.5)
        return {
            "test": agreement_summary(ours),
            "figures": figures_of(ours),
            "baseline": {
                "name": baseline.name,
                "test": agreement_summary(simple),
                "figures": figures_of(simple),
            },
            "verdict": verdict_on(figures_of(ours), figures_of(simple)),
        }

    @property
    def notes(self) -> list[str]:
        reasons = self.left_out.most_common(3)
        return self.split.notes + [f"Left out {count(n, 'row')}: {why}" for why, n in reasons]

    def _each_row(
        self, step: str, spec: Trained, positions: Positions, function: Callable[[RowView], R | str]
    ) -> tuple[Positions, list[R]]:
        """The usable rows and their answers. A string in place of an answer leaves a row out."""
        context, rows = self.context, self._rows(positions)
        concurrency = context.resources.concurrency([spec])
        answers = sorted(
            context.each(step, function, rows, total=len(positions), concurrency=concurrency)
        )
        self.left_out.update(answer for _, answer in answers if isinstance(answer, str))
        usable = {index: answer for index, answer in answers if not isinstance(answer, str)}
        if not usable:
            raise RefusedError(f"None of the labelled rows can be used. {answers[0][1]}")
        return positions[list(usable)], list(usable.values())

    def _rows(self, positions: Positions) -> Iterator[RowView]:
        dataset = self.consensus.question.dataset
        for batch in batched(positions.tolist(), ROWS_IN_MEMORY):
            items = rows_by_position(dataset, batch)
            yield from (RowView(items[position], dataset.roles) for position in batch)
