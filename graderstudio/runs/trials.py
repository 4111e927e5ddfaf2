"""A draft tried on a few rows from the workbench, beside the version that it would replace."""

from typing import Any

import numpy as np

from graderstudio.accounts.models import User
from graderstudio.datasets.groups import working_rows
from graderstudio.datasets.labels.consensus import load_consensus
from graderstudio.datasets.models import Dataset, Question
from graderstudio.datasets.sampling import shuffled
from graderstudio.graders.models import Version
from graderstudio.runs.models import Run
from graderstudio.runs.planning import Choice, create_run

TRIAL_ROWS = 20


def create_trial(
    *,
    definition: dict[str, Any],
    saved: Version | None,
    dataset: Dataset,
    question: Question | None,
    user: User,
    size: int,
) -> Run:
    """Plan a run of the saved version and the draft, which is its last entry."""
    choices = [Choice.of(saved)] if saved else []
    if saved is None or saved.definition != definition:
        choices.append(Choice("Draft", definition))
    return create_run(
        dataset=dataset,
        choices=choices,
        positions=_trial_rows(dataset, question, size),
        is_trial=True,
        created_by=user,
    )


def _trial_rows(dataset: Dataset, question: Question | None, size: int) -> list[int]:
    """Draw working rows, labelled ones first, since only they show whether the draft is right."""
    order = shuffled(dataset, working_rows(dataset))
    if question:
        is_labelled, _ = load_consensus(question).at(order)
        order = order[np.argsort(~is_labelled, kind="stable")]
    return list(order[:size].tolist())
