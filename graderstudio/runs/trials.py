"""A draft tried on a few rows from the workbench, beside the version that it would replace."""

from typing import Any

import numpy as np

from graderstudio.accounts.models import User
from graderstudio.datasets.groups import working_rows
from graderstudio.datasets.labels.consensus import main_consensus
from graderstudio.datasets.models import Dataset
from graderstudio.datasets.sampling import shuffled
from graderstudio.graders.models import Version
from graderstudio.runs.models import Run
from graderstudio.runs.planning import Choice, create_run

TRIAL_ROWS = 20


def create_trial(
    *, definition: dict[str, Any], saved: Version | None, dataset: Dataset, user: User, size: int
) -> Run:
    """The draft is the run's last entry."""
    choices = [Choice.of(saved)] if saved else []
    if saved is None or saved.definition != definition:
        choices.append(Choice("Draft", definition))
    return create_run(
        dataset=dataset,
        choices=choices,
        positions=_trial_rows(dataset, size),
        is_trial=True,
        created_by=user,
    )


def _trial_rows(dataset: Dataset, size: int) -> list[int]:
    """Labelled rows first, since only they can show whether the draft is right."""
    order = shuffled(dataset, working_rows(dataset))
    if consensus := main_consensus(dataset):
        order = order[np.argsort(~consensus.at(order)[0], kind="stable")]
    return list(order[:size].tolist())
