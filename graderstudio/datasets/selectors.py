"""Reading a dataset's rows."""

from collections.abc import Iterable, Iterator
from typing import Any

from django.db.models import QuerySet

from graderstudio.common.storable import storable_text
from graderstudio.datasets.models import Dataset, Row

_PAGE = 1000


def stream_rows(dataset: Dataset, changed_after: int = 0) -> Iterator[tuple[int, dict[str, Any]]]:
    """Every row by position. Paged, so that no cursor stays open while the caller writes."""
    rows, after = (
        dataset.rows_at().filter(since__gt=changed_after).values_list("position", "data"),
        -1,
    )
    while page := list(rows.filter(position__gt=after)[:_PAGE]):
        yield from page
        after = page[-1][0]


def rows_by_position(
    dataset: Dataset, positions: Iterable[int], revision: int | None = None
) -> dict[int, dict[str, Any]]:
    rows = dataset.rows_at(revision).filter(position__in=list(positions))
    return dict(rows.values_list("position", "data"))


def search_rows(dataset: Dataset, query: str, revision: int | None = None) -> QuerySet[Row]:
    rows, query = dataset.rows_at(revision), storable_text(query).strip().casefold()
    return rows.filter(search_text__contains=query) if query else rows


def positions_of(rows: QuerySet[Row]) -> list[int]:
    return list(rows.values_list("position", flat=True))
