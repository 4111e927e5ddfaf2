"""Changing a dataset. Each change to its rows makes a new revision."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from django.db import transaction

from graderstudio.accounts.models import User
from graderstudio.common.errors import RefusedError
from graderstudio.datasets.importing import checked_roles, store_rows
from graderstudio.datasets.labels.importing import follow_label_cells, import_labels
from graderstudio.datasets.labels.labelling import move_labels
from graderstudio.datasets.models import Dataset, Revision, Row
from graderstudio.datasets.names import unused_name
from graderstudio.datasets.revisions import record_changes, record_revision
from graderstudio.datasets.selectors import rows_by_position
from graderstudio.formats import limits

Data = dict[str, Any]


@transaction.atomic
def add_row(*, dataset: Dataset, data: Data, author: User | None = None) -> int:
    """Add a row at the end, and return its position."""
    dataset = _locked(dataset)
    if dataset.row_count >= limits.MAX_ROWS:
        raise RefusedError(f"A dataset holds at most {limits.MAX_ROWS:,} rows.")
    limits.check_row(data)
    position = dataset.row_count
    dataset.row_count += 1
    dataset.revision += 1
    dataset.save(update_fields=["revision", "row_count"])
    store_rows(dataset, [(position, data)])
    record_revision(dataset=dataset, kind=Revision.Kind.ADD_ROWS, row_count=1, author=author)
    follow_label_cells(dataset, {}, {position: data})
    return position


@transaction.atomic
def edit_row(*, row: Row, data: Data, author: User | None = None) -> None:
    dataset = _locked(row.dataset)
    if not Row.objects.filter(pk=row.pk, until=None).exists():
        raise RefusedError("Someone changed this row while you were editing it.")
    limits.check_row(data)
    revise_rows(dataset=dataset, changes={row.position: lambda _: data}, author=author)


@transaction.atomic
def revise_rows(
    *,
    dataset: Dataset,
    changes: Mapping[int, Callable[[Data], Data]],
    columns: Sequence[str] = (),
    author: User | None = None,
) -> None:
    """Change any number of rows in one revision, which may add `columns` to the dataset.

    Each change is a function of its row as it stands, so that no edit made meanwhile is lost.
    """
    dataset = _locked(dataset)
    before = rows_by_position(dataset, changes)
    after = {}
    for position, old in before.items():
        new = changes[position](old)
        if new != old:
            after[position] = new
    if not after:
        return

    dataset.revision += 1
    used = (column for data in after.values() for column in data)
    dataset.columns = list(dict.fromkeys([*dataset.columns, *columns, *used]))
    dataset.save(update_fields=["revision", "columns"])
    replaced = Row.objects.filter(dataset=dataset, position__in=after, until=None)
    replaced.update(until=dataset.revision)
    store_rows(dataset, after.items())

    kind = Revision.Kind.ADD_COLUMN if columns else Revision.Kind.EDIT
    revision = record_revision(dataset=dataset, kind=kind, row_count=len(after), author=author)
    record_changes(revision, before, after)
    if kind == Revision.Kind.EDIT:
        follow_label_cells(dataset, before, after)


def describe_dataset(
    *,
    dataset: Dataset,
    name: str,
    description: str,
    roles: Mapping[str, str],
    is_model_labelled: bool,
    held_out_share: float,
    moves_labels: bool = False,
) -> None:
    """Set a dataset's name and roles.

    When the answer column changes, labels stay with the old one unless `moves_labels` is set.
    Labels that were given while there was no answer column always go to the first one chosen.
    """
    roles = checked_roles(roles, dataset.columns)
    old_answers = dataset.answer_column
    new_answers = roles.get("output", "")
    label_column = roles.get("label")
    if label_column and label_column != dataset.roles.get("label"):
        import_labels(
            dataset=dataset, name=label_column, columns=[label_column], answer_column=new_answers
        )
    if new_answers != old_answers and (moves_labels or not old_answers):
        move_labels(dataset=dataset, source=old_answers, target=new_answers)
    dataset.questions.filter(name=label_column).update(is_model_labelled=is_model_labelled)
    dataset.name = unused_name(name, renaming=dataset)
    dataset.description = description
    dataset.roles = roles
    dataset.held_out_share = held_out_share
    dataset.save(update_fields=["name", "description", "roles", "held_out_share"])


def _locked(dataset: Dataset) -> Dataset:
    """Return the dataset as it stands, locked so that revisions take turns."""
    return Dataset.objects.select_for_update().get(pk=dataset.pk)
