"""How scores are spread. Rows are binned here, so a chart is small however long the run."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from graderstudio.analysis.distributions import bin_of
from graderstudio.common.wording import count, figure
from graderstudio.runs.scores import Mask, ScoreColumn
from graderstudio.web.charts.common import FAIL, PASS, SERIES, Chart, axis, text, upright_line
from graderstudio.web.display.links import RowLinks

BINS = 10


def score_histogram(column: ScoreColumn, links: RowLinks) -> Chart:
    entry = column.entry
    span = entry.high - entry.low
    stacks = [("Fail", FAIL, column.failed), ("Pass", PASS, column.passed)]
    layout = {
        "height": 170,
        "barmode": "stack",
        "showlegend": False,
        "xaxis": axis("Score", range=[entry.low - span / 50, entry.high + span / 50]),
        "yaxis": axis("Rows"),
    }
    if entry.is_yes_or_no:
        return {
            "data": [
                _verdict_bar(column, name, colour, rows, links) for name, colour, rows in stacks
            ],
            "layout": layout | {"xaxis": axis("Verdict")},
        }
    bars = [
        {**_bars(column, rows, links, entry.low, span), "name": name, "marker": {"color": colour}}
        for name, colour, rows in stacks
    ]
    is_high = entry.pass_mark > entry.low + span * 0.6
    mark = upright_line(entry.pass_mark, f"Pass mark {figure(entry.pass_mark)}", on_left=is_high)
    return {"data": [bar | {"width": span / BINS * 0.9} for bar in bars], "layout": layout | mark}


def overlaid_histograms(columns: Sequence[ScoreColumn], links: RowLinks) -> Chart:
    traces = [
        _bars(column, column.graded, links, 0, 1)
        | {"name": text(column.entry.title), "marker": {"color": SERIES[index % len(SERIES)]}}
        for index, column in enumerate(columns)
    ]
    layout = {
        "height": 320,
        "barmode": "group",
        "xaxis": axis("Score, from each grader's lowest (0) to its highest (1)", range=[0, 1]),
        "yaxis": axis("Rows"),
    }
    return {"data": traces, "layout": layout}


def _verdict_bar(
    column: ScoreColumn, name: str, colour: str, rows: Mask, links: RowLinks
) -> dict[str, Any]:
    return {
        "type": "bar",
        "x": [name],
        "y": [int(rows.sum())],
        "width": 0.5,
        "marker": {"color": colour},
        "hovertext": [count(int(rows.sum()), "row")],
        "customdata": [links.to(("is", f"{column.entry.pk}:{name.lower()}"))],
    }


def _bars(
    column: ScoreColumn, rows: Mask, links: RowLinks, start: float, span: float
) -> dict[str, Any]:
    bins, scores = bin_of(column.normalised[rows], BINS), column.scores[rows]
    held = [scores[bins == index] for index in range(BINS)]
    return {
        "type": "bar",
        "x": [start + (index + 0.5) * span / BINS for index in range(BINS)],
        "y": [len(inside) for inside in held],
        "hovertext": [_describe(inside) for inside in held],
        "customdata": [
            links.to(score_filter(column, inside)) if len(inside) else "" for inside in held
        ],
    }


def score_filter(column: ScoreColumn, scores: Any) -> tuple[str, str]:
    """The filter for every row that scores within the span of these scores."""
    return "score", f"{column.entry.pk}:{float(np.min(scores))!r}:{float(np.max(scores))!r}"


def _describe(scores: Any) -> str:
    if not len(scores):
        return "No rows"
    span = " to ".join(dict.fromkeys([figure(scores.min()), figure(scores.max())]))
    return f"{count(len(scores), 'row')} scoring {span}"
