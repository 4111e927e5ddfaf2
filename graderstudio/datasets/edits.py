"""What people have changed in a dataset's rows."""

from collections.abc import Mapping
from datetime import datetime
from functools import lru_cache

from django.db.models import Count, Min

from graderstudio.datasets.models import Dataset, Row
from graderstudio.datasets.selectors import rows_by_position
from graderstudio.db.bulk import batched

Edits = Mapping[int, frozenset[str]]
"""By position, the columns whose cells differ. Added rows and added cells aren't edits."""


def edits_between(dataset: Dataset, first: int, last: int) -> Edits:
    return _edits(dataset, dataset.created_at, first, last) if first < last else {}


@lru_cache(maxsize=64)
def _edits(dataset: Dataset, created_at: datetime, first: int, last: int) -> Edits:
    """A revision's rows never change. `created_at` tells apart datasets of the same number."""
    edits = {}
    for positions in batched(_revised_alone(dataset, first, last), 500):
        now = rows_by_position(dataset, positions, last)
        for position, was in rows_by_position(dataset, positions, first).items():
            edits[position] = frozenset(c for c in was if was[c] != now[position].get(c))
    return edits


def _revised_alone(dataset: Dataset, first: int, last: int) -> set[int]:
    """An edit revises one row. Revisions of many only add columns, and would be slow to read."""
    revisions = Row.objects.filter(dataset=dataset, since__gt=first, since__lte=last)
    counted = revisions.values("since").annotate(rows=Count("*"), place=Min("position"))
    return set(counted.filter(rows=1).order_by().values_list("place", flat=True))
