"""The training job. It saves no grader: its result is a definition and the evidence for it."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeVar

import numpy as np

from graderstudio.analysis.fitting import fit_best
from graderstudio.coaching.training.baselines import baseline_for
from graderstudio.coaching.training.columns import fields_for
from graderstudio.coaching.training.measuring import (
    figures_of,
    match_scores,
    score_both,
    verdict_on,
)
from graderstudio.coaching.training.split import Split, check_learnable, split_labels
from graderstudio.coaching.training.training_set import TrainingSet, numbers_of, untrained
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
    """Do a training job: read the rows, fit the weights, and test them on the held-out rows."""
    fields = context.job.params["fields"]
    use_embeddings = context.job.params["use_embeddings"]
    consensus = load_consensus(context.job.require_question())
    training = Training(context, consensus, split_labels(consensus))

    training_set = training.read(untrained(fields, use_embeddings=use_embeddings))
    chosen = context.call("Finding the weights", partial(fit_best, training_set.examples))
    weights = training_set.weights(chosen.fit)
    if chosen.pass_mark is not None:
        fields = {**fields, "pass_threshold": chosen.pass_mark}

    spec = Trained.model_validate({**fields, "weights": weights})
    evidence = training.test(spec, training_set)
    figures = {name: figure["value"] for name, figure in evidence["figures"].items()}
    held_out = {"n": evidence["test"]["n"], **figures, "fingerprint": spec.fingerprint}
    return {
        # The weights go last, so that the rest is easy to find.
        "definition": {**fields, "held_out": held_out, "weights": weights},
        "trained_on": len(training_set.labels),
        **evidence,
        "features": training_set.influences(chosen.fit),
        "notes": training.notes,
    }


@dataclass
class Training:
    """The steps of a training job that read rows, and a count of the rows that they left out."""

    context: JobContext
    consensus: Consensus
    split: Split
    left_out: Counter[str] = field(default_factory=Counter)
    """How many rows couldn't be used, by reason."""

    def read(self, spec: Trained) -> TrainingSet:
        """Turn the rows to learn from into numbers."""
        positions, numbers = self._each_row(
            "Reading the labelled rows",
            spec,
            self.split.learning,
            lambda row: numbers_of(spec, Grading(row, self.context.tools)),
        )
        _, labels = self.consensus.at(positions)
        check_learnable(self.consensus.question, labels)
        return TrainingSet(spec, np.array(numbers), labels, self.split.groups[positions])

    def test(self, spec: Trained, training_set: TrainingSet) -> dict[str, Any]:
        """Measure the grader and a simple rule on the held-out rows, and return both as JSON."""
        baseline = baseline_for(training_set)
        score = partial(score_both, spec, baseline, self.context.tools)
        step = "Trying it on held-out rows"
        positions, scores = self._each_row(step, spec, self.split.held, score)
        our_scores = [each.ours for each in scores]
        baseline_scores = [each.baseline for each in scores]
        ours = match_scores(self.consensus, positions, our_scores, spec.pass_mark)
        simple = match_scores(self.consensus, positions, baseline_scores, 0.5)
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
        """Call a function on each row, and return the usable rows' positions and its results.

        The function leaves a row out by returning the reason as a string.
        """
        concurrency = self.context.resources.concurrency([spec])
        finished = self.context.each(
            step, function, self._rows(positions), total=len(positions), concurrency=concurrency
        )
        usable: dict[int, R] = {}
        reasons = []
        for index, result in sorted(finished):
            if isinstance(result, str):
                reasons.append(result)
            else:
                usable[index] = result
        if not usable:
            raise RefusedError(f"None of the labelled rows can be used. {reasons[0]}")
        self.left_out.update(reasons)
        return positions[list(usable)], list(usable.values())

    def _rows(self, positions: Positions) -> Iterator[RowView]:
        dataset = self.consensus.question.dataset
        for batch in batched(positions.tolist(), ROWS_IN_MEMORY):
            items = rows_by_position(dataset, batch)
            yield from (RowView(items[position], dataset.roles) for position in batch)
