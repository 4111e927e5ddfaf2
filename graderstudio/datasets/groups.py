"""Rows grouped by a column's value, and the held-out split that rests on that."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from graderstudio.analysis.splits import held_out, key_of
from graderstudio.datasets.models import Dataset, PackedColumn
from graderstudio.datasets.selectors import stream_rows
from graderstudio.engine.templating.templates import as_text

Keys = NDArray[np.int64]

BLANK = key_of("")

MIN_ROWS_TO_PACK = 2000
"""A smaller dataset's column is read in a moment when it is first wanted."""
WATCHED_COLUMNS = 30
MAX_VALUE_LENGTH = 200
MAX_VALUES = 256


def group_name(value: Any) -> str:
    return "" if value is None else as_text(value).strip()


def column_keys(dataset: Dataset, column: str) -> Keys:
    """Return a hash of each row's value in a column, by position.

    The hashes are stored, so that later calls read only the rows that have changed.
    """
    stored = PackedColumn.objects.filter(dataset=dataset, column=column).first()
    if stored and stored.revision >= dataset.revision:
        return np.frombuffer(stored.keys, "<i8")[: dataset.row_count]
    keys = np.zeros(dataset.row_count, "<i8")
    if stored:
        known = np.frombuffer(stored.keys, "<i8")
        keys[: len(known)] = known
    for position, data in stream_rows(dataset, changed_after=stored.revision if stored else 0):
        keys[position] = key_of(group_name(data.get(column)))
    _store(dataset, column, keys)
    return keys


class GroupWatcher:
    """Packs the columns that have few values as rows are imported, so no page has to read them."""

    def __init__(self) -> None:
        self._columns: dict[str, tuple[dict[str, int], bytearray]] = {}
        """For each column still watched: a code for each of its values, and each row's code."""

    def watch(self, rows: Iterable[dict[str, Any]]) -> Iterator[dict[str, Any]]:
        """Yield the rows unchanged, noting their values."""
        for position, data in enumerate(rows):
            if position == 0:
                self._columns = {name: ({}, bytearray()) for name in islice(data, WATCHED_COLUMNS)}
            for column, (codes, coded) in list(self._columns.items()):
                name = group_name(data.get(column))
                code = codes.setdefault(name, len(codes))
                if len(name) > MAX_VALUE_LENGTH or code >= MAX_VALUES:
                    del self._columns[column]
                else:
                    coded.append(code)
            yield data

    def save(self, dataset: Dataset) -> None:
        if dataset.row_count < MIN_ROWS_TO_PACK:
            return
        for column, (codes, coded) in self._columns.items():
            keys = np.array([key_of(name) for name in codes], "<i8")
            _store(dataset, column, keys[np.frombuffer(coded, np.uint8)])
        if column := dataset.roles.get("group"):  # It decides which rows are held out.
            column_keys(dataset, column)


def _store(dataset: Dataset, column: str, keys: Keys) -> None:
    fresh = {"revision": dataset.revision, "keys": keys.tobytes()}
    PackedColumn.objects.update_or_create(dataset=dataset, column=column, defaults=fresh)


def held_out_rows(dataset: Dataset) -> NDArray[np.bool_]:
    """Return whether each row is held out, by position. A group is held out whole or not at all."""
    keys = np.arange(dataset.row_count, dtype=np.int64)
    if dataset.held_out_share and dataset.roles.get("group"):
        groups = column_keys(dataset, dataset.roles["group"])
        keys = np.where(groups == BLANK, keys, groups)
    held = held_out(keys, dataset.held_out_share, salt=0)
    # With very few groups the draw could take them all, and leave nothing to work on.
    return ~held if held.all() else held


def working_rows(dataset: Dataset) -> Keys:
    """Return the positions of the rows that aren't held out."""
    return np.flatnonzero(~held_out_rows(dataset))
