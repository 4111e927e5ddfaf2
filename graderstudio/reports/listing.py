"""A page of rows, each with its data, its label and what every grader said."""

from dataclasses import dataclass
from itertools import islice
from typing import Any

import numpy as np

from graderstudio.common.wording import shorten
from graderstudio.datasets.selectors import rows_by_position
from graderstudio.engine.templating.templates import as_text
from graderstudio.reports.tables import ResultTable
from graderstudio.runs.models import Entry, Result, Run


@dataclass(frozen=True)
class Cell:
    entry: Entry
    result: Result | None
    """None until the run reaches it."""


@dataclass(frozen=True)
class ListedRow:
    run: Run
    position: int
    data: dict[str, Any]
    label: float | None
    is_label_outdated: bool
    cells: list[Cell]
    answers: dict[str, Any]
    """By column, where the graders didn't all grade the same one."""

    @property
    def number(self) -> int:
        return self.position + 1

    @property
    def by_role(self) -> dict[str, Any]:
        return {role: self.data.get(column) for role, column in self.run.shown_roles.items()}

    @property
    def answer(self) -> Any:
        """The answer that was graded. Where no column is marked, the row's first cells."""
        if self.run.answers.column:
            return self.data.get(self.run.answers.column)
        return " · ".join(shorten(as_text(value), 100) for value in islice(self.data.values(), 8))

    @property
    def cell_to_explain(self) -> Cell:
        """The cell whose reason is shown: the first that didn't pass, or else the first."""
        unpassed = (cell for cell in self.cells if cell.result and not cell.result.passed)
        return next(unpassed, self.cells[0])


def load_listed_rows(
    table: ResultTable, positions: list[int], *, with_details: bool = False
) -> list[ListedRow]:
    entries = [column.entry for column in table.columns]
    run = entries[0].run
    rows = rows_by_position(run.dataset, positions, run.revision)
    answers = _differing_answers(entries, positions)
    labels = _labels(table, positions)
    outdated = table.consensus.about(run.answers).outdated if table.consensus else ()
    results = Result.objects.filter(entry__in=entries, position__in=positions)
    if not with_details:
        results = results.defer("details")
    found = {(result.entry_id, result.position): result for result in results}
    return [
        ListedRow(
            run,
            position,
            rows[position],
            labels.get(position),
            position in outdated,
            [Cell(entry, found.get((entry.pk, position))) for entry in entries],
            {column: graded[position].get(column) for column, graded in answers.items()},
        )
        for position in positions
    ]


def _labels(table: ResultTable, positions: list[int]) -> dict[int, float]:
    if table.consensus is None:
        return {}
    is_labelled, labels = table.labels_in(table.consensus)
    indexes = np.searchsorted(table.positions, positions)
    return {
        position: float(labels[index])
        for position, index in zip(positions, indexes, strict=True)
        if is_labelled[index]
    }


def _differing_answers(
    entries: list[Entry], positions: list[int]
) -> dict[str, dict[int, dict[str, Any]]]:
    """Return, where several answer columns were graded, the rows as each one's run saw them."""
    runs = {
        each.answer_column: each.run
        for each in entries
        if each.answer_column and each.can_be_checked
    }
    if len(runs) < 2:
        return {}
    return {
        column: rows_by_position(run.dataset, positions, run.revision)
        for column, run in runs.items()
    }
