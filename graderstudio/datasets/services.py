"""Changing a dataset. Each change to its rows makes a new revision."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from django.db import transaction

from graderstudio.common.errors import RefusedError
from graderstudio.datasets.importing import checked_roles, store_rows
from graderstudio.datasets.labels.importing import follow_row_edit, import_labels
from graderstudio.datasets.models import Dataset, Row
from graderstudio.datasets.names import unused_name
from graderstudio.datasets.selectors import rows_by_position
from graderstudio.formats import limits


@transaction.atomic
def add_row(*, dataset: Dataset, data: dict[str, Any]) -> int:
    """Return the new row's position."""
    dataset = _next_revision(dataset)
    if dataset.row_count >= limits.MAX_ROWS:
        raise RefusedError(f"A dataset holds at most {limits.MAX_ROWS:,} rows.")
    dataset.row_count += 1
    _write(dataset, dataset.row_count - 1, data)
    return dataset.row_count - 1


@transaction.atomic
def edit_row(*, row: Row, data: dict[str, Any]) -> None:
    dataset = _next_revision(row.dataset)
    if not Row.objects.filter(pk=row.pk, until=None).update(until=dataset.revision):
        raise RefusedError("Someone changed this row while you were editing it.")
    _write(dataset, row.position, data)


@transaction.atomic
def revise_rows(
    *,
    dataset: Dataset,
    changes: Mapping[int, Callable[[dict[str, Any]], dict[str, Any]]],
    columns: Sequence[str],
) -> None:
    """Give rows new columns. Each change is made to its row as it stands, so no edit is lost."""
    dataset = _next_revision(dataset)
    rows = rows_by_position(dataset, changes).items()
    revised = {place: new for place, old in rows if (new := changes[place](old)) != old}
    if revised:
        replaced = Row.objects.filter(dataset=dataset, position__in=revised, until=None)
        replaced.update(until=dataset.revision)
        store_rows(dataset, revised.items())
        used = (column for data in revised.values() for column in data)
        dataset.columns = list(dict.fromkeys([*dataset.columns, *columns, *used]))
        dataset.save(update_fields=["revision", "columns"])


def describe_dataset(
    *,
    dataset: Dataset,
    name: str,
    description: str,
    roles: Mapping[str, str],
    is_model_labelled: bool,
    held_out_share: float,
) -> None:
    roles = checked_roles(roles, dataset.columns)
    label = roles.get("label")
    if label and label != dataset.roles.get("label"):
        import_labels(dataset=dataset, name=label, columns=[label])
    dataset.questions.filter(name=label).update(is_model_labelled=is_model_labelled)
    dataset.name = unused_name(name, renaming=dataset)
    dataset.description, dataset.roles = description, roles
    dataset.held_out_share = held_out_share
    dataset.save(update_fields=["name", "description", "roles", "held_out_share"])


def _next_revision(dataset: Dataset) -> Dataset:
    locked = Dataset.objects.select_for_update().get(pk=dataset.pk)
    locked.revision += 1
    return locked


def _write(dataset: Dataset, position: int, data: dict[str, Any]) -> None:
    limits.check_row(data)
    store_rows(dataset, [(position, data)])
    follow_row_edit(dataset, position, data)
    dataset.save(update_fields=["revision", "row_count"])
