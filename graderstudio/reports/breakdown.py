"""Results split by the values of one column."""

from dataclasses import dataclass

import numpy as np

from graderstudio.analysis.figures import Figure
from graderstudio.analysis.rates import wilson
from graderstudio.datasets.groups import column_keys, group_name
from graderstudio.datasets.selectors import rows_by_position
from graderstudio.reports.matching import Match
from graderstudio.reports.tables import ResultTable
from graderstudio.runs.scores import Mask, ScoreColumn

MAX_GROUPS = 25


@dataclass(frozen=True)
class Group:
    """The rows that share one value in a column."""

    name: str
    key: int
    rows: int
    figures: list[tuple[Figure, Figure | None]]
    """For each column of results: its pass rate, and its agreement with the labels."""


def break_down(table: ResultTable, column: str) -> tuple[list[Group], int]:
    """Return the largest groups, and how many smaller ones are left out."""
    keys = column_keys(table.dataset, column)[table.positions]
    distinct, first_indexes, sizes = np.unique(keys, return_index=True, return_counts=True)
    # Groups of the same size keep the order in which they appear.
    largest = np.lexsort((first_indexes, -sizes))[:MAX_GROUPS]
    # A key is only a hash, so each group's name is read from its first row.
    first_positions = table.positions[first_indexes[largest]].tolist()
    first_rows = rows_by_position(table.dataset, first_positions)
    groups = []
    for index, position in zip(largest, first_positions, strict=True):
        rows = keys == distinct[index]
        name = group_name(first_rows[position].get(column))
        figures = [_figures(each, table.match(each), rows) for each in table.columns]
        groups.append(Group(name, int(distinct[index]), int(sizes[index]), figures))
    return groups, len(distinct) - len(groups)


def _figures(
    column: ScoreColumn, matched: Match | None, rows: Mask
) -> tuple[Figure, Figure | None]:
    """Return the pass rate on these rows and, where there are verdicts to check, the agreement."""
    rate = wilson(_count(column.passed & rows), _count(column.graded & rows))
    if matched is None or matched.accuracy is None:
        return rate, None
    if matched.is_pair:
        return rate, matched.within(rows).accuracy
    return rate, wilson(_count(matched.right & rows), _count(matched.counted & rows))


def _count(rows: Mask) -> int:
    return int(np.count_nonzero(rows))
