"""Narrows a list of rows. Filters live in the URL, so every figure can link to its rows."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache, partial

import numpy as np

from graderstudio.common.wording import figure, quote
from graderstudio.datasets.groups import column_keys, group_name, held_out_rows
from graderstudio.datasets.labels.raters import disputed_rows
from graderstudio.datasets.models import Dataset
from graderstudio.datasets.selectors import positions_of, rows_by_position, search_rows
from graderstudio.engine.kinds.judges.rankings import spell_outcome
from graderstudio.reports.changes import compare_columns
from graderstudio.reports.matching import match
from graderstudio.reports.tables import ResultTable
from graderstudio.runs.scores import Mask, Positions, ResultState, ScoreColumn


@dataclass(frozen=True, eq=False)
class Filter:
    name: str
    value: str
    description: str
    mask: Mask


Found = tuple[str, Mask]
"""A filter's description, and the rows that it keeps."""

_STATES = {
    "pass": (ResultState.PASS, "passes"),
    "fail": (ResultState.FAIL, "fails"),
    "error": (ResultState.ERROR, "couldn't grade"),
}


def _has_verdict(table: ResultTable, value: str) -> Found:
    entry, verdict = value.split(":")
    column = table.column(entry)
    state, verb = _STATES[verdict]
    return f"{column.entry.title} {verb}", column.where(state)


def _has_outcome(table: ResultTable, value: str) -> Found:
    entry, outcome = value.split(":")
    column = table.column(entry)
    mask = column.graded & (column.outcomes == int(outcome))
    return f"{column.entry.title}: {spell_outcome(int(outcome))}", mask


def _scores_between(table: ResultTable, value: str) -> Found:
    entry, low_text, high_text = value.split(":")
    column = table.column(entry)
    low, high = float(low_text), float(high_text)
    span = " to ".join(dict.fromkeys([figure(low), figure(high)]))
    mask = column.graded & (column.scores >= low) & (column.scores <= high)
    return f"{column.entry.title} scores {span}", mask


def _differ(table: ResultTable, value: str) -> Found:
    first, second = map(table.column, value.split(":"))
    return f"{first.entry.title} and {second.entry.title} disagree", disagreement(first, second)


def _wrong(table: ResultTable, value: str) -> Found:
    column = table.column(value)
    return f"{column.entry.title} disagrees with the label", match(column, table.labels()).wrong


def _right(table: ResultTable, value: str) -> Found:
    column = table.column(value)
    return f"{column.entry.title} agrees with the label", match(column, table.labels()).right


def _labelled(table: ResultTable, value: str) -> Found:
    """`value` may begin with an entry's id, for the labels of the answers that it graded."""
    entry, _, wanted = value.rpartition(":")
    if entry:
        consensus = table.labels().about(table.column(entry).entry.answers)
        is_labelled, labels = consensus.at(table.positions)
    else:
        consensus = table.labels()
        is_labelled, labels = table.labels_in(consensus)
    if wanted == "disputed":
        return "Raters differ", np.isin(table.positions, disputed_rows(consensus.labels))
    if wanted == "any":
        return "Labelled", is_labelled
    return f"Labelled {wanted}", is_labelled & (labels == {"pass": 1, "fail": 0}[wanted])


def _improved(table: ResultTable, value: str, *, up: bool) -> Found:
    before, after = map(table.column, value.split(":"))
    found = compare_columns(before, after, table.consensus)
    if up:
        verb = "fixes" if found.has_labels else "newly passes"
        return f"{after.entry.title} {verb}", found.up
    verb = "breaks" if found.has_labels else "newly fails"
    return f"{after.entry.title} {verb}", found.down


def _in_split(table: ResultTable, value: str) -> Found:
    held = held_out_rows(table.dataset)[table.positions]
    return {"held": ("Held out", held), "working": ("Not held out", ~held)}[value]


def _in_fair_sample(table: ResultTable, value: str) -> Found:
    is_labelled, _ = table.labels_in(table.labels().fair_sample)
    return "Labelled at random or imported", is_labelled


def _in_group(table: ResultTable, value: str) -> Found:
    index, key = map(int, value.split(":"))
    column = table.dataset.columns[index]
    rows = column_keys(table.dataset, column)[table.positions] == key
    (example,) = rows_by_position(table.dataset, table.positions[rows][:1].tolist()).values()
    return f"{column} is {quote(group_name(example.get(column)), 40)}", rows


def _containing(table: ResultTable, value: str) -> Found:
    run = table.columns[0].entry.run
    found = _search(run.dataset, run.dataset.created_at, run.revision, value)
    return f"Contains {quote(value, 40)}", np.isin(table.positions, found)


@lru_cache(maxsize=8)
def _search(dataset: Dataset, created_at: datetime, revision: int, query: str) -> Positions:
    """Return the rows that contain some text. The answer is kept for paging, as this is slow.

    A revision's rows never change, and `created_at` tells apart datasets that have had the same
    id, as after a restore.
    """
    return np.array(positions_of(search_rows(dataset, query, revision)), np.int64)


FILTERS: dict[str, Callable[[ResultTable, str], Found]] = {
    "is": _has_verdict,
    "outcome": _has_outcome,
    "score": _scores_between,
    "differ": _differ,
    "wrong": _wrong,
    "right": _right,
    "label": _labelled,
    "fixed": partial(_improved, up=True),
    "broken": partial(_improved, up=False),
    "split": _in_split,
    "sample": _in_fair_sample,
    "group": _in_group,
    "q": _containing,
}


def read_filters(table: ResultTable, pairs: Iterable[tuple[str, str]]) -> list[Filter]:
    """Return the filters among a URL's parameters, but for any that don't fit these columns."""
    filters = []
    for name, value in pairs:
        if name in FILTERS and value.strip():
            try:
                filters.append(Filter(name, value, *FILTERS[name](table, value)))
            except (LookupError, ValueError):
                continue
    return filters


def disagreement(first: ScoreColumn, second: ScoreColumn) -> Mask:
    """Return the rows that both graded, with different verdicts or different winners."""
    both_rank = first.entry.ranks and second.entry.ranks
    differs: Mask = first.scores != second.scores if both_rank else first.passed != second.passed
    return first.graded & second.graded & differs


def kept_rows(table: ResultTable, filters: Sequence[Filter]) -> Mask:
    """Return whether each of the table's rows passes every filter."""
    keep = np.ones(len(table.positions), bool)
    for each in filters:
        keep &= each.mask
    return keep


def failing_first(table: ResultTable, filters: Sequence[Filter]) -> Positions:
    """Indexes of the rows that pass the filters: most failures first, then errors, then by row."""
    keep = kept_rows(table, filters)
    # A failure counts twice as much as an error.
    trouble = np.zeros(len(keep), np.int16)
    for column in table.columns:
        trouble += column.failed * np.int16(2) + column.where(ResultState.ERROR)
    indexes = np.flatnonzero(keep)
    return indexes[np.argsort(-trouble[indexes], kind="stable")]
