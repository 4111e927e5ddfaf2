"""A run's scores as arrays. Reports, filters and charts all read these, not the results table.

A finished chunk keeps its results packed, so 500,000 of them load in a few milliseconds.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from itertools import chain, groupby
from operator import itemgetter
from typing import Any

import numpy as np
from django.db.models import prefetch_related_objects
from numpy.typing import NDArray

from graderstudio.db.bulk import batched
from graderstudio.engine import results
from graderstudio.runs.models import Chunk, Entry, Result, Run

Mask = NDArray[np.bool_]
Positions = NDArray[np.int64]


class ResultState(IntEnum):
    WAITING = 0
    FAIL = 1
    PASS = 2
    ERROR = 3


_STATES = {
    True: ResultState.PASS.value,
    False: ResultState.FAIL.value,
    None: ResultState.ERROR.value,
}
"""The state for each value of a result's `passed`."""

StoredResult = tuple[int, int, float | None, bool | None, int]
"""A result's entry id, position, score, verdict and outcome."""

_CHUNKS_PER_QUERY = 200  # SQLite joins at most 500 selects.

# This layout is stored in `Chunk.scores`: changing it needs a migration.
CELL = np.dtype([("state", "u1"), ("outcome", "u1"), ("score", "<f8")])


@dataclass(frozen=True, eq=False)
class ScoreColumn:
    """One entry's results. A score means something only where `graded` is true."""

    entry: Entry
    positions: Positions
    states: NDArray[np.uint8]
    outcomes: NDArray[np.uint8]
    scores: NDArray[np.float64]

    @cached_property
    def passed(self) -> Mask:
        return self.where(ResultState.PASS)

    @cached_property
    def failed(self) -> Mask:
        return self.where(ResultState.FAIL)

    @cached_property
    def graded(self) -> Mask:
        return self.passed | self.failed

    @cached_property
    def normalised(self) -> NDArray[np.float64]:
        return np.clip((self.scores - self.entry.low) / (self.entry.high - self.entry.low), 0, 1)

    def where(self, state: ResultState) -> Mask:
        mask: Mask = self.states == state.value
        return mask

    def with_pass_mark(self, mark: float) -> "ScoreColumn":
        verdicts = np.where(self.scores >= mark, ResultState.PASS.value, ResultState.FAIL.value)
        return replace(self, states=np.where(self.graded, verdicts, self.states).astype(np.uint8))

    def only(self, positions: Positions) -> "ScoreColumn":
        keep = np.isin(self.positions, positions, assume_unique=True)
        return ScoreColumn(
            self.entry,
            self.positions[keep],
            self.states[keep],
            self.outcomes[keep],
            self.scores[keep],
        )


def load_columns(run: Run) -> list[ScoreColumn]:
    """Return a column for each of the run's entries, all over the same rows in order."""
    chunks = list(run.chunks.values_list("positions", "scores", "is_started"))
    # A chunk that is under way isn't packed yet, so its results are read from their table.
    under_way = [positions for positions, packed, is_started in chunks if is_started and not packed]
    stored = _stored_results((run.entries, positions) for positions in under_way)
    return _columns(run, chunks, stored)


def load_each(runs: Sequence[Run]) -> Iterator[tuple[Run, list[ScoreColumn]]]:
    """Yield many runs' columns in a few queries, with one run's in memory at a time."""
    prefetch_related_objects(runs, "entry_set")
    for run in runs:
        run.entries = list(run.entry_set.all())
    runs_by_id = {run.pk: run for run in runs}
    chunks = Chunk.objects.filter(run__in=runs)
    under_way = chunks.filter(is_started=True, scores=None).values_list("run", "positions")
    stored = _stored_results((runs_by_id[pk].entries, positions) for pk, positions in under_way)
    in_order = chunks.order_by("run_id", "pk").values_list("positions", "scores", "run")
    for pk, its_chunks in groupby(in_order.iterator(chunk_size=200), key=itemgetter(2)):
        run = runs_by_id[pk]
        entry_ids = {entry.pk for entry in run.entries}
        its_results = [result for result in stored if result[0] in entry_ids]
        yield run, _columns(run, list(its_chunks), its_results)


def _columns(
    run: Run, chunks: Sequence[tuple[Any, ...]], stored: list[StoredResult]
) -> list[ScoreColumn]:
    """Join the chunks, each its positions and then its packed scores, and add unpacked results."""
    entries = run.entries
    blocks = []
    for chunk_positions, packed, _ in chunks:
        if packed:
            blocks.append(_unpack(packed, len(entries)))
        else:
            blocks.append(_blank(len(entries), len(chunk_positions)))
    cells = np.concatenate(blocks, axis=1)
    positions = np.fromiter(chain.from_iterable(chunk[0] for chunk in chunks), np.int64)
    _fill(cells, positions, entries, stored)
    return [
        ScoreColumn(
            entry, positions, row["state"].copy(), row["outcome"].copy(), row["score"].copy()
        )
        for entry, row in zip(entries, cells, strict=True)
    ]


def column_of(entry: Entry) -> ScoreColumn:
    return next(column for column in load_columns(entry.run) if column.entry == entry)


def column_from(
    entry: Entry, positions: Positions, graded: Sequence[results.Result]
) -> ScoreColumn:
    """Return a column of results that were never stored."""
    return ScoreColumn(
        entry,
        positions,
        np.array([_STATES[result.passed] for result in graded], np.uint8),
        np.array([result.outcome for result in graded], np.uint8),
        np.array([result.score or 0 for result in graded], np.float64),
    )


def shared_rows(columns: Sequence[ScoreColumn]) -> list[ScoreColumn]:
    """Return the columns cut down to the rows that all of them have."""
    positions = columns[0].positions
    if all(np.array_equal(column.positions, positions) for column in columns):
        return list(columns)
    for column in columns[1:]:
        positions = np.intersect1d(positions, column.positions, assume_unique=True)
    return [column.only(positions) for column in columns]


def pack_chunk(chunk: Chunk, entries: Sequence[Entry]) -> None:
    """Mark the chunk done by packing its results, provided that they are all there."""
    cells = _blank(len(entries), len(chunk.positions))
    stored = _stored_results([(entries, chunk.positions)])
    _fill(cells, np.array(chunk.positions), entries, stored)
    this_chunk = Chunk.objects.filter(pk=chunk.pk)
    if cells["state"].all():
        # A done chunk keeps its lease's end, which tells the sweep when the run was last worked on.
        this_chunk.update(holder="", scores=cells.tobytes())
    else:
        this_chunk.update(holder="", leased_until=None)


def _stored_results(chunks: Iterable[tuple[Sequence[Entry], Sequence[int]]]) -> list[StoredResult]:
    """Read the results of some chunks, each given as its run's entries and its positions."""
    queries = []
    for entries, positions in chunks:
        span = (positions[0], positions[-1])
        in_chunk = Result.objects.filter(entry__in=entries, position__range=span)
        queries.append(in_chunk.values_list("entry_id", "position", "score", "passed", "outcome"))
    stored: list[StoredResult] = []
    for first, *rest in batched(queries, _CHUNKS_PER_QUERY):
        stored += first.union(*rest, all=True) if rest else first
    return stored


def _fill(
    cells: NDArray[Any], positions: Positions, entries: Sequence[Entry], stored: list[StoredResult]
) -> None:
    """Write results into `cells`, which is indexed by entry and then by row."""
    if not stored:
        return
    entry_indexes = {entry.pk: index for index, entry in enumerate(entries)}
    entry_ids, result_positions, scores, verdicts, outcomes = zip(*stored, strict=True)
    where = [entry_indexes[pk] for pk in entry_ids], np.searchsorted(positions, result_positions)
    cells["state"][where] = [_STATES[passed] for passed in verdicts]
    cells["outcome"][where] = outcomes
    cells["score"][where] = [score or 0.0 for score in scores]


def _blank(entries: int, rows: int) -> NDArray[Any]:
    return np.zeros((entries, rows), CELL)


def _unpack(packed: bytes | memoryview, entries: int) -> NDArray[Any]:
    return np.frombuffer(packed, CELL).reshape(entries, -1)
