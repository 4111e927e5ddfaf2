"""A page of rows, each with its data, its label and what every grader said."""

from dataclasses import dataclass
from itertools import islice
from typing import Any

from graderstudio.common.wording import shorten
from graderstudio.datasets.selectors import rows_by_position
from graderstudio.engine.templating.templates import as_text
from graderstudio.reports.filters import ResultTable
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
    cells: list[Cell]
    answers: dict[str, Any]
    """By column, where the graders didn't all grade the same one."""

    @property
    def number(self) -> int:
        return self.position + 1

    @property
    def by_role(self) -> dict[str, Any]:
        return {role: self.data.get(column) for role, column in self.run.roles.items()}

    @property
    def answer(self) -> Any:
        """Where no column is marked as the answer, the row's cells stand in for it."""
        if "output" in self.run.roles:
            return self.by_role["output"]
        return " · ".join(shorten(as_text(value), 100) for value in islice(self.data.values(), 8))

    @property
    def telling(self) -> Cell:
        """The cell whose reason says most: the first that didn't pass."""
        unpassed = (cell for cell in self.cells if cell.result and not cell.result.passed)
        return next(unpassed, self.cells[0])


def load_listed_rows(
    table: ResultTable, positions: list[int], *, with_details: bool = False
) -> list[ListedRow]:
    entries = [column.entry for column in table.columns]
    run = entries[0].run
    rows = rows_by_position(run.dataset, positions, run.revision)
    answers = _differing_answers(entries, positions)
    consensus = table.consensus if run.grades_the_labelled_answer else None
    results = Result.objects.filter(entry__in=entries, position__in=positions)
    found = {
        (r.entry_id, r.position): r for r in (results if with_details else results.defer("details"))
    }
    return [
        ListedRow(
            run,
            position,
            rows[position],
            consensus.of(position) if consensus and position not in table.rewritten else None,
            [Cell(entry, found.get((entry.pk, position))) for entry in entries],
            {column: graded[position].get(column) for column, graded in answers.items()},
        )
        for position in positions
    ]


def _differing_answers(
    entries: list[Entry], positions: list[int]
) -> dict[str, dict[int, dict[str, Any]]]:
    """For each of several answer columns, the rows as the run that graded it saw them."""
    runs = {each.run.roles["output"]: each.run for each in entries if "output" in each.run.roles}
    if len(runs) < 2:
        return {}
    return {
        column: rows_by_position(run.dataset, positions, run.revision)
        for column, run in runs.items()
    }
