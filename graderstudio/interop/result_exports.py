"""A run's results as rows for a file, read a chunk at a time."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from graderstudio.datasets.selectors import rows_by_position
from graderstudio.runs.models import Entry, Result, Run

LINE_COLUMNS = ["row", "grader", "status", "score", "passed", "reason", "error"]


class Outcome(NamedTuple):
    score: float | None
    passed: bool | None
    reason: str


def result_lines(run: Run, entries: list[Entry] | None = None) -> Iterator[dict[str, Any]]:
    """For programs: a line for each row and grader, with rows counted from 0."""
    entries = entries or run.entries
    for block in _blocks(run, entries):
        for position, outcomes in block.items():
            for entry, (score, passed, reason) in zip(entries, outcomes, strict=True):
                is_error = score is None
                values = (position, entry.name, "error" if is_error else "scored", score, passed)
                explained = (None, reason) if is_error else (reason, None)
                yield dict(zip(LINE_COLUMNS, (*values, *explained), strict=True))


def spreadsheet(run: Run) -> tuple[list[str], Iterator[dict[str, Any]]]:
    """For people: each row as it was graded, numbered as on the pages, beside its verdicts."""
    added = [
        f"{entry.name}: {part}" for entry in run.entries for part in ("verdict", "score", "reason")
    ]
    number, *added = (_unused(name, run.dataset.columns) for name in ("Row", *added))
    return [number, *run.dataset.columns, *added], _spreadsheet_rows(run, number, added)


def _spreadsheet_rows(run: Run, number: str, added: list[str]) -> Iterator[dict[str, Any]]:
    verdicts = {True: "pass", False: "fail", None: "not graded"}
    for block in _blocks(run, run.entries):
        for position, data in rows_by_position(run.dataset, block, run.revision).items():
            cells = [
                cell
                for score, passed, reason in block[position]
                for cell in (verdicts[passed], score, reason)
            ]
            yield {number: position + 1, **data, **dict(zip(added, cells, strict=True))}


def _unused(name: str, taken: list[str]) -> str:
    while name in taken:
        name += " (run)"
    return name


def _blocks(run: Run, entries: list[Entry]) -> Iterator[dict[int, list[Outcome]]]:
    unreached = Outcome(None, None, run.pause_reason or "The run hasn't reached this row.")
    for pk in run.chunks.values_list("pk", flat=True):
        positions = run.chunks.values_list("positions", flat=True).get(pk=pk)
        results = Result.objects.filter(
            entry__in=entries, position__range=(positions[0], positions[-1])
        ).values_list("entry_id", "position", "score", "passed", "reason")
        stored = {result[:2]: Outcome(*result[2:]) for result in results}
        yield {
            position: [stored.get((entry.pk, position), unreached) for entry in entries]
            for position in positions
        }
