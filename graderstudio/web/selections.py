"""The rows that a list's filters keep, for an export of just those."""

from dataclasses import dataclass

from django.http import HttpRequest

from graderstudio.common.wording import listing, quote
from graderstudio.datasets.models import Dataset
from graderstudio.datasets.selectors import positions_of, search_rows
from graderstudio.reports.filters import kept_rows, read_filters
from graderstudio.reports.tables import ResultTable
from graderstudio.web.display.links import query_pairs
from graderstudio.web.http import text_in


@dataclass(frozen=True)
class Selection:
    positions: list[int] | None = None
    """None where nothing is filtered."""
    total: int = 0
    description: str = ""

    def file_name(self, name: str) -> str:
        """Return a file's name, which says so if the file holds only some of the rows."""
        if self.positions is None:
            return name
        # The count comes early, since a long name is cut short.
        return f"{name[:30]} only {len(self.positions)} of {self.total} rows {self.description}"


def searched_rows(request: HttpRequest, dataset: Dataset) -> Selection:
    query = text_in(request.GET, "q")
    if not query:
        return Selection()
    positions = positions_of(search_rows(dataset, query))
    return Selection(positions, dataset.row_count, f"contains {quote(query)}")


def filtered_rows(request: HttpRequest, table: ResultTable) -> Selection:
    filters = read_filters(table, query_pairs(request))
    if not filters:
        return Selection()
    positions = table.positions[kept_rows(table, filters)].tolist()
    description = listing(each.description for each in filters)
    return Selection(positions, len(table.positions), description)
