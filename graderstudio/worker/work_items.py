"""The work in a chunk: one piece for each grader and row that has no result yet."""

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
from graderstudio.runs.models import Chunk, Result, Run
from graderstudio.runs.recording import Graded


@dataclass(frozen=True, slots=True)
class PreparedGrader:
    """An entry, ready to use."""

    entry_id: int
    spec: Spec
    roles: Mapping[str, str]
    mapping: Mapping[Variable, Variable]
    is_quick: bool
    answer_columns: list[str]


def graders_of(run: Run) -> list[PreparedGrader]:
    specs = {entry: parse_spec(entry.definition) for entry in run.entries if not entry.is_overall}
    return [
        PreparedGrader(
            entry.pk,
            spec,
            run.roles,
            parse_mapping(entry.mapping),
            spec.is_quick and not run.mapper,
            answer_columns(spec, run.roles, parse_mapping(entry.mapping)),
        )
        for entry, spec in specs.items()
    ]


class MappedRow:
    """A row's data. The run's mapper, if it has one, sees each row once for all the graders."""

    def __init__(self, position: int, data: dict[str, Any], mapper: str) -> None:
        self.position, self._data, self._mapper = position, data, mapper
        self._lock = threading.Lock()

    @property
    def awaits_mapper(self) -> bool:
        return bool(self._mapper)

    def data(self, tools: Tools) -> dict[str, Any]:
        with self._lock:
            if self._mapper and tools.sandbox:
                self._data, self._mapper = map_item(tools.sandbox, self._mapper, self._data), ""
            return self._data


@dataclass(frozen=True, slots=True)
class WorkItem:
    grader: PreparedGrader
    item: MappedRow

    def grade(self, tools: Tools) -> Graded:
        grader, started = self.grader, perf_counter()
        try:
            row = self._row(tools)
        except GradingError as error:
            result = results.Result.failure(error.kind, str(error), error.details)
        else:
            result = grade_row(grader.spec, row, tools)
        return Graded(grader.entry_id, self.item.position, result, perf_counter() - started)

    def first_request(self) -> ChatRequest | None:
        """None where it can't be foreseen. Any fault is left for `grade` to report."""
        if not (self.grader.is_quick or self.item.awaits_mapper):
            with suppress(Exception):
                return self.grader.spec.first_request(self._row(Tools()))
        return None

    def _row(self, tools: Tools) -> RowView:
        row = RowView(self.item.data(tools), self.grader.roles, self.grader.mapping)
        require_answers(row.item, self.grader.answer_columns)
        return row


def missing_work_items(run: Run, chunk: Chunk, graders: list[PreparedGrader]) -> list[WorkItem]:
    span = chunk.positions[0], chunk.positions[-1]
    stored = Result.objects.filter(entry__in=run.entries, position__range=span)
    done = set(stored.values_list("entry_id", "position"))
    rows = rows_by_position(run.dataset, chunk.positions, run.revision)
    items = [MappedRow(position, data, run.mapper) for position, data in rows.items()]
    return [
        WorkItem(grader, item)
        for item in items
        for grader in graders
        if (grader.entry_id, item.position) not in done
    ]
