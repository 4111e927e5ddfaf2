"""Finds the row of a dataset that each label in a file is about."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, cached_property

from graderstudio.datasets.models import Dataset, Row
from graderstudio.datasets.selectors import row_versions, stream_rows
from graderstudio.db.bulk import batched
from graderstudio.formats.tables.label_files import FileLabel, fingerprint

LABELS_AT_ONCE = 500


@dataclass(frozen=True)
class Place:
    position: int
    revision: int | None
    """None for a label that had stopped counting, of a wording that this dataset never held."""


class RowFinder:
    """Finds each label's row: by its key, else its number, else its text."""

    def __init__(self, dataset: Dataset) -> None:
        self._dataset = dataset
        self._by_text = cache(self._rows_by_fingerprint)

    def place_all(self, labels: Iterable[FileLabel]) -> list[tuple[FileLabel, Place | None]]:
        """Return each label with its place, or with None where that isn't certain."""
        found = list(self._likely_places(labels))
        if all(place is None or place.position == label.position for label, place in found):
            return found
        # The rows are in another order, so a row's number says nothing.
        return [
            (label, place if place and self._is_only_fit(label, place) else None)
            for label, place in found
        ]

    def _is_only_fit(self, label: FileLabel, place: Place) -> bool:
        if self._by_key.get(label.key) == [place.position]:
            return True
        return place.revision is not None and len(self._rows_like(label)) < 2

    def _rows_like(self, label: FileLabel) -> list[int]:
        return self._by_text(label.judged_columns).get(label.fingerprint, [])

    def _likely_places(
        self, labels: Iterable[FileLabel]
    ) -> Iterator[tuple[FileLabel, Place | None]]:
        for batch in batched(labels, LABELS_AT_ONCE):
            likely = [self._likely_position(label) for label in batch]
            versions = row_versions(self._dataset, likely)
            for label, position in zip(batch, likely, strict=True):
                yield label, self._place(label, versions.get(position, []))

    def _likely_position(self, label: FileLabel) -> int:
        with_key = self._by_key.get(label.key, [])
        return with_key[0] if with_key and label.position not in with_key else label.position

    def _place(self, label: FileLabel, versions: Sequence[Row]) -> Place | None:
        if label.answer_column not in ("", *self._dataset.columns):
            return None
        for row in versions:
            if fingerprint(row.data, label.judged_columns) == label.fingerprint:
                return Place(row.position, row.since)
        if label.counts:
            alike = self._rows_like(label)
            return Place(alike[0], self._dataset.revision) if len(alike) == 1 else None
        # Its old wording may be another row's by chance, so the text can't place it.
        return Place(versions[0].position, None) if versions else None

    @cached_property
    def _by_key(self) -> dict[str, list[int]]:
        positions = defaultdict(list)
        if "id" in self._dataset.roles:
            for position, data in stream_rows(self._dataset):
                positions[self._dataset.row_key(position, data)].append(position)
        return positions

    def _rows_by_fingerprint(self, columns: tuple[str, ...]) -> dict[str, list[int]]:
        positions = defaultdict(list)
        for position, data in stream_rows(self._dataset):
            positions[fingerprint(data, columns)].append(position)
        return positions
