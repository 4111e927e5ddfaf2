"""The compare page's tables."""

import math
from typing import Any

from graderstudio.analysis.distributions import spread
from graderstudio.reports.breakdown import break_down
from graderstudio.reports.tables import ResultTable
from graderstudio.reports.tallies import tally
from graderstudio.runs.costs import entry_spending
from graderstudio.runs.scores import Mask, ScoreColumn
from graderstudio.web.display.links import RowLinks


def standings(table: ResultTable, links: RowLinks) -> list[dict[str, Any]]:
    """Return a line of figures for each grader. Those that agree best with the labels are first."""
    spent = entry_spending([column.entry for column in table.columns])
    return [
        {
            "tally": tally(column),
            "spread": spread(column.scores[column.graded]),
            "match": table.match(column),
            "spent": spent[column.entry.pk],
            "seconds": spent[column.entry.pk].seconds / column.entry.run.row_count,
            "failing": links.to(("is", f"{column.entry.pk}:fail")),
            "wrong": links.to(("wrong", column.entry.pk)),
        }
        for column in sorted(table.columns, key=lambda column: -_agreement(table, column))
    ]


def _agreement(table: ResultTable, column: ScoreColumn) -> float:
    """Return the figure to sort by. A grader without one comes last."""
    matched = table.match(column)
    value = matched.headline_figure.value if matched else None
    return -math.inf if value is None else value


def verdict_square(
    first: ScoreColumn, second: ScoreColumn, links: RowLinks
) -> list[list[tuple[int, str]]]:
    """Return the 2×2 table: how many rows have each pair of verdicts, and the link to them."""
    square = []
    for first_rows, first_filter in _by_verdict(first):
        cells = []
        for second_rows, second_filter in _by_verdict(second):
            both = int((first_rows & second_rows).sum())
            cells.append((both, links.to(first_filter, second_filter)))
        square.append(cells)
    return square


def _by_verdict(column: ScoreColumn) -> list[tuple[Mask, tuple[str, str]]]:
    """Return the passing and the failing rows, each with the filter that lists them."""
    verdicts = [(column.passed, "pass"), (column.failed, "fail")]
    return [(rows, ("is", f"{column.entry.pk}:{word}")) for rows, word in verdicts]


def breakdown(table: ResultTable, column: str, links: RowLinks) -> dict[str, Any]:
    if column not in table.dataset.columns:
        return {}
    groups, left_out = break_down(table, column)
    index = table.dataset.columns.index(column)
    linked = [(each, links.to(("group", f"{index}:{each.key}"))) for each in groups]
    return {"by": column, "groups": linked, "left_out": left_out}
