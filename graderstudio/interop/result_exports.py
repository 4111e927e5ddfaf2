"""A run's results as rows for a file, read a chunk at a time."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any, NamedTuple

from graderstudio.datasets.labels.exported import SettledLabels, settled_labels
from graderstudio.datasets.selectors import rows_by_position
from graderstudio.interop.dataset_exports import AddedLabels, unused_column
from graderstudio.reports.questions import why_unchecked
from graderstudio.runs.models import Entry, Result, Run

LINE_COLUMNS = ["row", "grader", "status", "score", "passed", "reason", "error"]

_VERDICTS = {True: "pass", False: "fail", None: "not graded"}

Line = dict[str, Any]


class Outcome(NamedTuple):
    score: float | None
    passed: bool | None
    reason: str


Block = dict[int, list[Outcome]]
"""Some rows' outcomes by position, one for each entry."""


def result_lines(run: Run, entries: list[Entry] | None = None) -> Iterator[Line]:
    """Yield a line for each row and grader, for programs. Rows are counted from 0."""
    entries = entries or run.entries
    for block in _blocks(run, entries):
        for position, outcomes in block.items():
            for entry, outcome in zip(entries, outcomes, strict=True):
                yield _line(position, entry, outcome)


def labelled_lines(
    run: Run, positions: Collection[int] | None = None
) -> tuple[list[str], Iterator[Line]]:
    """Return the columns and lines of `result_lines`, with `labels` on those that have any."""
    settled = settled_labels(run.dataset, run.revision)

    def lines() -> Iterator[Line]:
        for block in _blocks(run, run.entries, positions):
            by_entry = _labels_by_entry(run.entries, settled, list(block))
            for position, outcomes in block.items():
                for entry, outcome, labels in zip(run.entries, outcomes, by_entry, strict=True):
                    line = _line(position, entry, outcome)
                    if position in labels:
                        line["labels"] = labels[position]
                    yield line

    return [*LINE_COLUMNS, "labels"], lines()


def _labels_by_entry(
    entries: list[Entry], settled: list[SettledLabels], positions: list[int]
) -> list[dict[int, Line]]:
    """Return, for each entry, the label and notes of what it graded, by position and question."""
    by_entry: list[dict[int, Line]] = [defaultdict(dict) for _ in entries]
    for labels in settled:
        about = [
            own for entry, own in zip(entries, by_entry, strict=True) if _is_about(labels, entry)
        ]
        for position, (label, notes, _) in zip(positions, labels.cells(positions), strict=True):
            if label is not None or notes:
                for own in about:
                    own[position][labels.question.name] = {"label": label, "notes": notes}
    return by_entry


def _is_about(labels: SettledLabels, entry: Entry) -> bool:
    is_same_column = labels.answer_column in ("", entry.answer_column)
    return is_same_column and not why_unchecked(entry, labels.question)


def _line(position: int, entry: Entry, outcome: Outcome) -> Line:
    is_error = outcome.score is None
    return {
        "row": position,
        "grader": entry.name,
        "status": "error" if is_error else "scored",
        "score": outcome.score,
        "passed": outcome.passed,
        "reason": None if is_error else outcome.reason,
        "error": outcome.reason if is_error else None,
    }


def spreadsheet(
    run: Run, positions: Collection[int] | None = None
) -> tuple[list[str], Iterator[Line]]:
    """Return the columns and rows of an export for people.

    Each row is as it was graded, numbered as on the pages, beside its verdicts and then its labels.
    """
    own = run.dataset.columns
    labels = AddedLabels(run.dataset, run.revision)
    number = unused_column("Row", own, "run")
    result_columns = [
        unused_column(f"{entry.name}: {part}", own, "run")
        for entry in run.entries
        for part in ("verdict", "score", "reason")
    ]

    def rows() -> Iterator[Line]:
        for block in _blocks(run, run.entries, positions):
            graded = rows_by_position(run.dataset, block, run.revision)
            labels.add_to(graded)
            for position, data in graded.items():
                cells = [
                    cell
                    for score, passed, reason in block[position]
                    for cell in (_VERDICTS[passed], score, reason)
                ]
                yield {
                    number: position + 1,
                    **data,
                    **dict(zip(result_columns, cells, strict=True)),
                }

    label_columns = labels.columns[len(own) :]
    return [number, *own, *result_columns, *label_columns], rows()


def _blocks(run: Run, entries: list[Entry], only: Collection[int] | None = None) -> Iterator[Block]:
    """Yield each chunk's outcomes, for all of its rows or only for some positions."""
    unreached = Outcome(None, None, run.pause_reason or "The run hasn't reached this row.")
    wanted = None if only is None else set(only)
    for pk in run.chunks.values_list("pk", flat=True):
        positions = run.chunks.values_list("positions", flat=True).get(pk=pk)
        if wanted is not None:
            positions = [position for position in positions if position in wanted]
        if not positions:
            continue
        results = Result.objects.filter(
            entry__in=entries, position__range=(positions[0], positions[-1])
        ).values_list("entry_id", "position", "score", "passed", "reason")
        stored = {result[:2]: Outcome(*result[2:]) for result in results}
        yield {
            position: [stored.get((entry.pk, position), unreached) for entry in entries]
            for position in positions
        }
