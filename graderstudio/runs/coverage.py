"""Which rows are new to a grader, so that a run of a growing dataset can take up only those."""

from collections.abc import Mapping, Sequence

import numpy as np
from django.db.models import Q

from graderstudio.datasets.models import Dataset, Revision
from graderstudio.datasets.revisions import changes_of, rows_that_differ
from graderstudio.runs.graded_columns import answer_column_of
from graderstudio.runs.models import Entry
from graderstudio.runs.planning import Choice
from graderstudio.runs.scores import Mask, column_of


def rows_not_yet_graded(
    dataset: Dataset, choices: Sequence[Choice], roles: Mapping[str, str]
) -> list[int]:
    """Return the rows that one of these graders hasn't scored as they stand.

    Those are rows that were added or edited since, and rows that it couldn't grade. A new version
    of a grader has scored nothing.
    """
    is_new = np.zeros(dataset.row_count, bool)
    for choice in choices:
        is_new |= ~_scored(dataset, choice, roles)
    return list(np.flatnonzero(is_new).tolist())


def _scored(dataset: Dataset, choice: Choice, roles: Mapping[str, str]) -> Mask:
    """Return, by position, whether an earlier run has scored the row as it stands."""
    answer_column = answer_column_of(choice.spec, roles, choice.mapping, dataset)
    earlier = Entry.objects.filter(
        version=choice.version,
        answer_column=answer_column,
        run__dataset=dataset,
        run__revision__lte=dataset.revision,
        run__is_trial=False,
        run__is_archived=False,
    )
    changes = changes_of(dataset).filter(
        Q(revision__kind=Revision.Kind.EDIT) | Q(column=answer_column)
    )
    changes = changes.exclude(column=dataset.roles.get("label", ""))
    is_scored = np.zeros(dataset.row_count, bool)
    for entry in earlier.select_related("run").order_by("-pk"):
        if entry.mapping == choice.mapping and entry.run.roles == roles:
            column = column_of(entry)
            graded = column.positions[column.graded]
            changed = rows_that_differ(changes, graded, entry.run.revision, dataset.revision)
            is_scored[graded[~changed]] = True
        if is_scored.all():
            break
    return is_scored
