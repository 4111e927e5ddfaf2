"""The work in a chunk: one work item for each grader and row that has no result yet."""

import threading
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from time import perf_counter
from typing import Any

from graderstudio.datasets.selectors import rows_by_position
from graderstudio.engine import results
from graderstudio.engine.errors import GradingError
from graderstudio.engine.grader import grade_row
from graderstudio.engine.grading import Tools
from graderstudio.engine.mappers import map_item
from graderstudio.engine.models import ChatRequest
from graderstudio.engine.spec import Spec
from graderstudio.engine.templating.rows import RowView, parse_mapping
from graderstudio.engine.templating.variables import Variable
from graderstudio.engine.validation import parse_spec
from graderstudio.runs.missing_answers import answer_columns, require_answers
from graderstudio.runs.models import Chunk, Entry, Result, Run
from graderstudio.runs.recording import Graded


@dataclass(frozen=True, slots=True)
class PreparedGrader:
    """A run's entry with its definition and mapping parsed, ready to grade rows."""

    entry_id: int
    spec: Spec
    roles: Mapping[str, str]
    mapping: Mapping[Variable, Variable]
    is_quick: bool
    """It waits for no model or sandbox, so it needs no thread of its own."""
    answer_columns: list[str]


def graders_of(run: Run) -> list[PreparedGrader]:
    """Return the run's graders. Its overall entry isn't one, as it only combines the others."""
    return [_prepare(run, entry) for entry in run.entries if not entry.is_overall]


def _prepare(run: Run, entry: Entry) -> PreparedGrader:
    spec = parse_spec(entry.definition)
    mapping = parse_mapping(entry.mapping)
    return PreparedGrader(
        entry_id=entry.pk,
        spec=spec,
        roles=run.roles,
        mapping=mapping,
        is_quick=spec.is_quick and not run.mapper,
        answer_columns=answer_columns(spec, run.roles, mapping),
    )


class MappedRow:
    """A row's data. The run's mapper, if it has one, sees each row once for all the graders."""

    def __init__(self, position: int, data: dict[str, Any], mapper: str) -> None:
        self.position = position
        self._data = data
        self._mapper = mapper
        self._lock = threading.Lock()

    @property
    def awaits_mapper(self) -> bool:
        return bool(self._mapper)

    def data(self, tools: Tools) -> dict[str, Any]:
        """Return the row's data, running the mapper on it the first time."""
        with self._lock:
            if self._mapper and tools.sandbox:
                self._data = map_item(tools.sandbox, self._mapper, self._data)
                self._mapper = ""
            return self._data


@dataclass(frozen=True, slots=True)
class WorkItem:
    """One grader on one row."""

    grader: PreparedGrader
    row: MappedRow

    def grade(self, tools: Tools) -> Graded:
        started = perf_counter()
        try:
            row = self._row_view(tools)
        except GradingError as error:
            result = results.Result.failure(error.kind, str(error), error.details)
        else:
            result = grade_row(self.grader.spec, row, tools)
        return Graded(self.grader.entry_id, self.row.position, result, perf_counter() - started)

    def first_request(self) -> ChatRequest | None:
        """Return the first chat request that grading will make, so that it can be looked up early.

        It is None where that can't be foreseen. Any error is left for `grade` to report.
        """
        if not (self.grader.is_quick or self.row.awaits_mapper):
            with suppress(Exception):
                return self.grader.spec.first_request(self._row_view(Tools()))
        return None

    def _row_view(self, tools: Tools) -> RowView:
        row = RowView(self.row.data(tools), self.grader.roles, self.grader.mapping)
        require_answers(row.item, self.grader.answer_columns)
        return row


def missing_work_items(run: Run, chunk: Chunk, graders: list[PreparedGrader]) -> list[WorkItem]:
    """Return a work item for each grader and each of the chunk's rows that has no result."""
    span = chunk.positions[0], chunk.positions[-1]
    stored = Result.objects.filter(entry__in=run.entries, position__range=span)
    done = set(stored.values_list("entry_id", "position"))
    items = rows_by_position(run.dataset, chunk.positions, run.revision)
    rows = [MappedRow(position, item, run.mapper) for position, item in items.items()]
    return [
        WorkItem(grader, row)
        for row in rows
        for grader in graders
        if (grader.entry_id, row.position) not in done
    ]
