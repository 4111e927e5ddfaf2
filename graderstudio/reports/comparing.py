"""Graders from any runs of one dataset, on the rows that they share."""

from collections.abc import Sequence

from graderstudio.common.errors import RefusedError
from graderstudio.runs.models import Entry, Run
from graderstudio.runs.scores import ScoreColumn, load_columns, shared_rows


def columns_of(entry_ids: Sequence[int]) -> list[ScoreColumn]:
    """Return these entries' results in the order of their runs. Unknown ids are skipped."""
    chosen = Entry.objects.filter(pk__in=entry_ids).values("run")
    runs = list(Run.objects.filter(pk__in=chosen).select_related("dataset").order_by("pk"))
    if len({run.dataset_id for run in runs}) > 1:
        raise RefusedError("These runs graded different datasets, so they share no rows.")
    columns = [
        column for run in runs for column in load_columns(run) if column.entry.pk in entry_ids
    ]
    _tell_apart([column.entry for column in columns])
    return shared_rows(columns) if columns else []


def _tell_apart(entries: list[Entry]) -> None:
    """Make the entries' titles distinct: by the answers they graded, and then by their runs."""
    with_answers = [entry for entry in entries if entry.answer_column]
    if len({entry.answer_column for entry in with_answers}) > 1:
        for entry in with_answers:
            entry.title = f"{entry.title} on {entry.answer_column}"
    titles = [entry.title for entry in entries]
    for entry in entries:
        if titles.count(entry.title) > 1:
            entry.title = f"{entry.title}, run {entry.run_id}"
