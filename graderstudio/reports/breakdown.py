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

MOST_GROUPS = 25


@dataclass(frozen=True)
class Slice:
    name: str
    key: int
    rows: int
    figures: list[tuple[Figure, Figure | None]]
    """For each column of results: its pass rate, and its agreement with the labels."""


def break_down(table: ResultTable, column: str) -> tuple[list[Slice], int]:
    """The largest groups, and how many smaller ones are left out."""
    keys = column_keys(table.dataset, column)[table.positions]
    distinct, first, sizes = np.unique(keys, return_index=True, return_counts=True)
    largest = np.lexsort((first, -sizes))[:MOST_GROUPS]
    examples = rows_by_position(table.dataset, table.positions[first[largest]].tolist())
    slices = []
    for index in largest:
        rows = keys == distinct[index]
        name = group_name(examples[int(table.positions[first[index]])].get(column))
        figures = [_figures(each, table.match(each), rows) for each in table.columns]
        slices.append(Slice(name, int(distinct[index]), int(sizes[index]), figures))
    return slices, len(distinct) - len(slices)


def _figures(
    column: ScoreColumn, matched: Match | None, rows: Mask
) -> tuple[Figure, Figure | None]:
    rate = wilson(_count(column.passed & rows), _count(column.graded & rows))
    if matched is None or matched.accuracy is None:
        return rate, None
    if matched.is_pair:
        return rate, matched.within(rows).accuracy
    return rate, wilson(_count(matched.right & rows), _count(matched.counted & rows))


def _count(rows: Mask) -> int:
    return int(np.count_nonzero(rows))
