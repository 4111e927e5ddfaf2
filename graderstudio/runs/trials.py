"""A draft tried on a few rows from the workbench, beside the version that it would replace."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from graderstudio.accounts.models import User
from graderstudio.datasets.groups import working_rows
from graderstudio.datasets.labels.answers import Answers
from graderstudio.datasets.labels.consensus import Consensus, load_consensus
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
    roles: Mapping[str, str],
    question: Question | None,
    user: User,
    size: int,
) -> Run:
    """Plan a run of the saved version and the draft, which is its last entry."""
    choices = [Choice.of(saved)] if saved else []
    if saved is None or saved.definition != definition:
        choices.append(Choice("Draft", definition))
    answers = Answers.latest(dataset, roles.get("output", ""))
    consensus = load_consensus(question, answers) if question else None
    return create_run(
        dataset=dataset,
        choices=choices,
        positions=_trial_rows(dataset, consensus, size),
        roles=roles,
        is_trial=True,
        created_by=user,
    )


def _trial_rows(dataset: Dataset, consensus: Consensus | None, size: int) -> list[int]:
    """Draw working rows, labelled ones first, since only they show whether the draft is right."""
    order = shuffled(dataset, working_rows(dataset))
    if consensus:
        is_labelled, _ = consensus.at(order)
        order = order[np.argsort(~is_labelled, kind="stable")]
    return list(order[:size].tolist())
