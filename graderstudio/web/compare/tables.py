"""The compare page's tables."""

from typing import Any

from graderstudio.analysis.distributions import spread
from graderstudio.reports.breakdown import break_down
from graderstudio.reports.tables import ResultTable
from graderstudio.reports.tallies import tally
from graderstudio.runs.costs import entry_spending
from graderstudio.runs.scores import Mask, ScoreColumn
from graderstudio.web.display.links import RowLinks


def standings(table: ResultTable, links: RowLinks) -> list[dict[str, Any]]:
    """Those that agree best with the labels come first."""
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
    matched = table.match(column)
    value = matched.headline_figure.value if matched else None
    return -2 if value is None else value


def verdict_square(
    first: ScoreColumn, second: ScoreColumn, links: RowLinks
) -> list[list[tuple[int, str]]]:
    """The 2×2 table: how many rows have each pair of verdicts, and the link to them."""
    return [
        [(int((down & across).sum()), links.to(one, other)) for across, other in _sides(second)]
        for down, one in _sides(first)
    ]


def _sides(column: ScoreColumn) -> list[tuple[Mask, tuple[str, str]]]:
    verdicts = [(column.passed, "pass"), (column.failed, "fail")]
    return [(rows, ("is", f"{column.entry.pk}:{word}")) for rows, word in verdicts]


def breakdown(table: ResultTable, column: str, links: RowLinks) -> dict[str, Any]:
    if column not in table.dataset.columns:
        return {}
    slices, left_out = break_down(table, column)
    index = table.dataset.columns.index(column)
    linked = [(each, links.to(("group", f"{index}:{each.key}"))) for each in slices]
    return {"by": column, "slices": linked, "left_out": left_out}
