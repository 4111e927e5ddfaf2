"""Records each revision of a dataset, and says which cells differ between two of them."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from hashlib import blake2b
from itertools import groupby
from operator import itemgetter
from typing import Any

import numpy as np
from django.db.models import QuerySet
from django.utils import timezone
from numpy.typing import NDArray

from graderstudio.accounts.models import User
from graderstudio.datasets.models import ColumnChange, Dataset, Revision, Row
from graderstudio.db.fields import dump_json

Data = Mapping[str, Any]
Numbers = NDArray[np.int64]

# This layout and `_hash` are stored in `ColumnChange.cells`: changing either needs a migration.
CHANGED_CELL = np.dtype([("position", "<i8"), ("before", "<i8"), ("after", "<i8")])


def record_revision(
    *, dataset: Dataset, kind: Revision.Kind, row_count: int, author: User | None
) -> Revision:
    """Record the revision that the dataset is now at."""
    return dataset.revisions.create(
        number=dataset.revision,
        kind=kind,
        row_count=row_count,
        author=author,
        created_at=timezone.now(),
    )


def record_changes(
    revision: Revision, before: Mapping[int, Data], after: Mapping[int, Data]
) -> None:
    """Record the cells that differ between two states of some rows, each given by position."""
    by_column = defaultdict(list)
    for position, new in after.items():
        old = before[position]
        for column in {**old, **new}:
            if old.get(column) != new.get(column):
                by_column[column].append((position, _hash(old.get(column)), _hash(new.get(column))))
    for column, cells in by_column.items():
        revision.changes.create(column=column, cells=np.array(cells, CHANGED_CELL).tobytes())


def _hash(cell: Any) -> int:
    digest = blake2b(dump_json(cell).encode(), digest_size=8).digest()
    return int.from_bytes(digest, "little", signed=True)


def changes_of(dataset: Dataset) -> QuerySet[ColumnChange]:
    return ColumnChange.objects.filter(revision__dataset=dataset)


def rows_that_differ(
    changes: QuerySet[ColumnChange], positions: Numbers, first: Numbers | int, second: int
) -> NDArray[np.bool_]:
    """Return whether each row differs between two revisions, in the columns that `changes` cover.

    `first` is one revision for all the rows, or one for each. It may lie before or after `second`.
    A cell that was edited and then put back doesn't differ.
    """
    differs = np.zeros(len(positions), bool)
    if not len(positions):
        return differs
    earliest = min(int(np.min(first)), second)
    latest = max(int(np.max(first)), second)
    if earliest == latest:
        return differs
    between = changes.filter(revision__number__gt=earliest, revision__number__lte=latest)
    for history in _histories(between):
        differs |= history.hashes_at(positions, first) != history.hashes_at(positions, second)
    return differs


def last_written(dataset: Dataset, column: str) -> Numbers:
    """Return, by position, the revision that last changed the column's cell, or else 1."""
    revisions = np.ones(dataset.row_count, np.int64)
    changes = changes_of(dataset).filter(column=column, revision__number__lte=dataset.revision)
    for history in _histories(changes):
        np.maximum.at(revisions, history.positions, history.revisions)
    return revisions


def row_history(row: Row) -> list[tuple[Revision, list[str]]]:
    """Return each revision that added or changed a row, with the columns that it changed there."""
    versions = Row.objects.filter(dataset=row.dataset_id, position=row.position)
    revisions = Revision.objects.filter(dataset=row.dataset_id, number__in=versions.values("since"))
    history = []
    for revision in revisions.select_related("author").prefetch_related("changes"):
        columns = [
            change.column
            for change in revision.changes.all()
            if row.position in np.frombuffer(change.cells, CHANGED_CELL)["position"]
        ]
        history.append((revision, columns))
    return history


class _ColumnHistory:
    """Changes to one column's cells, in order of position and then of revision."""

    def __init__(self, changes: list[tuple[int, bytes]]) -> None:
        blocks = [np.frombuffer(cells, CHANGED_CELL) for _, cells in changes]
        cells = np.concatenate(blocks)
        revisions = np.repeat([number for number, _ in changes], [len(block) for block in blocks])
        order = np.lexsort((revisions, cells["position"]))
        self.positions: Numbers = cells["position"][order]
        self.revisions: Numbers = revisions[order]
        self._before: Numbers = cells["before"][order]
        self._after: Numbers = cells["after"][order]

    def hashes_at(self, positions: Numbers, revisions: Numbers | int) -> Numbers:
        """Return the hash of each cell at a revision, or 0 for a cell that has no change here."""
        keys = _sort_key(self.positions, self.revisions)
        found = np.searchsorted(keys, _sort_key(positions, revisions), side="right")
        previous = np.maximum(found - 1, 0)
        following = np.minimum(found, len(keys) - 1)
        changed_earlier = (found > 0) & (self.positions[previous] == positions)
        changed_later = self.positions[following] == positions
        return np.select(
            [changed_earlier, changed_later], [self._after[previous], self._before[following]], 0
        )


def _sort_key(positions: Numbers, revisions: Numbers | int) -> Numbers:
    return (positions << 32) + revisions


def _histories(changes: QuerySet[ColumnChange]) -> Iterator[_ColumnHistory]:
    stored = changes.values_list("column", "revision__number", "cells")
    for _, own in groupby(sorted(stored, key=itemgetter(0)), key=itemgetter(0)):
        yield _ColumnHistory([(number, bytes(cells)) for _, number, cells in own])
