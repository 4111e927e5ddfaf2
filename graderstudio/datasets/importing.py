"""Turns a table into a dataset. A failed import stores nothing."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import timedelta
from typing import Any, Protocol

from django.db import transaction
from django.utils import timezone

from graderstudio.accounts.models import User
from graderstudio.common.errors import RefusedError
from graderstudio.common.storable import storable_text
from graderstudio.common.wording import closest, listing, quote
from graderstudio.datasets.groups import GroupWatcher
from graderstudio.datasets.labels.importing import import_labels
from graderstudio.datasets.labels.reimporting import import_settled_labels
from graderstudio.datasets.models import Dataset, Revision, Row
from graderstudio.datasets.names import unused_name
from graderstudio.datasets.revisions import record_revision
from graderstudio.db.bulk import insert_many
from graderstudio.db.fields import dump_json
from graderstudio.engine.templating.templates import as_text
from graderstudio.formats.errors import FileError
from graderstudio.formats.tables.roles import guess_roles

# Each batch is a transaction of its own, so that others can write during a long import.
BATCH_ROWS = 1000
BATCH_CHARACTERS = 4_000_000
USUAL_HELD_OUT = 0.25
ROWS_TO_SPARE = 100
"""A smaller dataset holds nothing out unless someone asks it to."""
ABANDONED_AFTER = timedelta(hours=6)


class Source(Protocol):
    """Rows to import. The columns and notes are complete once the rows have been read."""

    @property
    def columns(self) -> list[str]: ...

    @property
    def notes(self) -> list[str]: ...

    def rows(self) -> Iterator[dict[str, Any]]: ...


def import_dataset(
    *,
    source: Source,
    name: str,
    roles: Mapping[str, str] | None = None,
    guess: bool = True,
    created_by: User | None = None,
) -> Dataset:
    """Store a table as a new dataset. With `guess`, roles that aren't given are guessed."""
    dataset = Dataset.objects.create(name=unused_name(name), created_by=created_by)
    groups = GroupWatcher()
    try:
        dataset.row_count = store_rows(dataset, enumerate(groups.watch(source.rows())))
        dataset.columns = source.columns
        dataset.notes = source.notes
        chosen = checked_roles(roles or {}, dataset.columns)
        dataset.roles = _with_guesses(chosen, dataset.columns) if guess else chosen
        groups.save(dataset)
        record_revision(
            dataset=dataset,
            kind=Revision.Kind.IMPORT,
            row_count=dataset.row_count,
            author=created_by,
        )
        _import_label_column(dataset, is_chosen="label" in chosen)
        dataset.notes = [*dataset.notes, *import_settled_labels(dataset)]
    except BaseException:
        dataset.delete()
        raise
    dataset.held_out_share = USUAL_HELD_OUT if dataset.row_count >= ROWS_TO_SPARE else 0
    dataset.is_ready = True
    dataset.save()
    return dataset


def store_rows(dataset: Dataset, rows: Iterable[tuple[int, dict[str, Any]]]) -> int:
    """Add rows by position, at the dataset's revision, and return how many."""
    columns = ["dataset_id", "position", "since", "data", "search_text"]
    stored = 0
    values = (
        (dataset.pk, position, dataset.revision, dump_json(data), _search_text(data))
        for position, data in rows
    )
    for batch in _batches(values):
        with transaction.atomic():
            insert_many(Row, columns, batch)
        stored += len(batch)
    return stored


def _batches(rows: Iterable[tuple[Any, ...]]) -> Iterator[list[tuple[Any, ...]]]:
    """Yield batches that are limited in size as well as in rows, as a row may hold megabytes."""
    batch, size = [], 0
    for row in rows:
        batch.append(row)
        size += len(row[-1])
        if len(batch) >= BATCH_ROWS or size >= BATCH_CHARACTERS:
            yield batch
            batch, size = [], 0
    yield batch


def _search_text(data: Mapping[str, Any]) -> str:
    """Return a row's text for searching. It is case-folded here, as SQLite folds only A to Z."""
    return storable_text("\n".join(map(as_text, data.values())).casefold())


def checked_roles(roles: Mapping[str, str], columns: list[str]) -> dict[str, str]:
    return {role: find_column(name, columns) for role, name in roles.items() if name}


def find_column(name: str, columns: list[str]) -> str:
    """Return the column of this name, in any letter case. Raises `RefusedError` with a hint."""
    if name in columns:
        return name
    alike = [column for column in columns if column.casefold() == name.strip().casefold()]
    if len(alike) == 1:
        return alike[0]
    if hint := closest(name, columns):
        advice = f"Did you mean {quote(hint)}?"
    else:
        advice = f"It has {listing(map(quote, columns[:20]))}."
    raise RefusedError(f"The data has no column called {quote(name)}. {advice}")


def _with_guesses(chosen: dict[str, str], columns: list[str]) -> dict[str, str]:
    return guess_roles([column for column in columns if column not in chosen.values()]) | chosen


def _import_label_column(dataset: Dataset, *, is_chosen: bool) -> None:
    if column := dataset.roles.get("label"):
        try:
            import_labels(dataset=dataset, name=column, columns=[column])
        except FileError:
            if is_chosen:
                raise
            del dataset.roles["label"]  # A column called "label" often holds the expected answer.


def delete_abandoned_imports() -> None:
    """Delete the half-made datasets of imports whose process was killed."""
    cutoff = timezone.now() - ABANDONED_AFTER
    Dataset.objects.filter(is_ready=False, created_at__lt=cutoff).delete()
