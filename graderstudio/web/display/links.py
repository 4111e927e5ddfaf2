"""Links to a list of rows under other filters."""

from dataclasses import dataclass
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest
from django.urls import reverse

from graderstudio.datasets.models import Question
from graderstudio.reports.filters import FILTERS
from graderstudio.runs.models import Entry

Pairs = list[tuple[str, Any]]


@dataclass(frozen=True)
class RowLinks:
    """Makes links to one page's list of rows."""

    path: str
    kept: Pairs
    """The parameters that say which results are listed, as against which of their rows."""

    @classmethod
    def here(cls, request: HttpRequest) -> "RowLinks":
        kept = [pair for pair in query_pairs(request) if pair[0] not in (*FILTERS, "page")]
        return cls(request.path, kept)

    def to(self, *filters: tuple[str, Any]) -> str:
        """Return the link to the rows that pass these filters, each a name and a value."""
        replaced = {name for name, _ in filters}
        pairs = [*(pair for pair in self.kept if pair[0] not in replaced), *filters]
        return f"{self.path}?{urlencode(pairs, safe=':')}#rows"


def query_pairs(request: HttpRequest) -> Pairs:
    return [(name, value) for name, values in request.GET.lists() for value in values]


def comparison_links(first: Entry, second: Entry) -> RowLinks:
    return RowLinks(
        reverse("compare"), [("g", first.pk), ("g", second.pk), ("pair", f"{first.pk}:{second.pk}")]
    )


def trust_url(entry: Entry, question: Question | None) -> str:
    """Return the address of the report on these very results, checked against this question."""
    version = entry.version
    path = reverse("trust", args=[version.grader_id, version.number]) if version else ""
    return f"{path}?entry={entry.pk}" + (f"&question={question.pk}" if question else "")


def workbench_url(entry: Entry) -> str:
    """Return the address of the entry's grader in the workbench, on the answers that it graded."""
    query: dict[str, str | int] = {"dataset": entry.run.dataset_id}
    if entry.unusual_column:
        query["output"] = entry.unusual_column
    path = entry.grader.get_absolute_url() if entry.grader else ""
    return f"{path}?{urlencode(query)}"
