"""Reading a dataset's rows."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from django.db.models import QuerySet

from graderstudio.common.storable import storable_text
from graderstudio.datasets.models import Dataset, Row
from graderstudio.db.bulk import batched

_PAGE = 1000


def stream_rows(dataset: Dataset, changed_after: int = 0) -> Iterator[tuple[int, dict[str, Any]]]:
    """Yield every row with its position. It pages, so that no cursor is open during a write."""
    rows = dataset.rows_at().filter(since__gt=changed_after).values_list("position", "data")
    after = -1
    while page := list(rows.filter(position__gt=after)[:_PAGE]):
        yield from page
        after = page[-1][0]


def rows_by_position(
    dataset: Dataset, positions: Iterable[int], revision: int | None = None
) -> dict[int, dict[str, Any]]:
    rows = dataset.rows_at(revision).filter(position__in=list(positions))
    return dict(rows.values_list("position", "data"))


def search_rows(dataset: Dataset, query: str, revision: int | None = None) -> QuerySet[Row]:
    """Return the rows that contain some text, in any column and any letter case."""
    rows = dataset.rows_at(revision)
    query = storable_text(query).strip().casefold()
    return rows.filter(search_text__contains=query) if query else rows


def positions_of(rows: QuerySet[Row]) -> list[int]:
    return list(rows.values_list("position", flat=True))


def row_batches(
    dataset: Dataset, positions: Iterable[int] | None = None
) -> Iterator[dict[int, dict[str, Any]]]:
    """Yield the rows at these positions, or else all of them, a batch at a time."""
    if positions is None:
        yield from map(dict, batched(stream_rows(dataset), _PAGE))
    else:
        yield from (rows_by_position(dataset, batch) for batch in batched(positions, _PAGE))


def row_versions(dataset: Dataset, positions: Iterable[int]) -> dict[int, list[Row]]:
    """Return every state that each of these rows has had, the latest first."""
    rows = Row.objects.filter(dataset=dataset, position__in=list(positions)).defer("search_text")
    versions = defaultdict(list)
    for row in rows.order_by("-since"):
        versions[row.position].append(row)
    return versions
