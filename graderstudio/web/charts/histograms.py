"""How scores are spread. Rows are binned here, so a chart is small however long the run."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from graderstudio.analysis.distributions import bin_of
from graderstudio.common.wording import count, figure
from graderstudio.runs.scores import Mask, ScoreColumn
from graderstudio.web.charts.common import (
    FAIL,
    PASS,
    SERIES,
    Chart,
    axis,
    label_text,
    vertical_line,
)
from graderstudio.web.display.links import RowLinks

BINS = 10


def score_histogram(column: ScoreColumn, links: RowLinks) -> Chart:
    """One grader's scores, passes stacked on failures. A yes-or-no grader gets a bar for each."""
    entry = column.entry
    span = entry.high - entry.low
    margin = span / 50
    verdicts = [("Fail", FAIL, column.failed), ("Pass", PASS, column.passed)]
    layout = {
        "height": 170,
        "barmode": "stack",
        "showlegend": False,
        "xaxis": axis("Score", range=[entry.low - margin, entry.high + margin]),
        "yaxis": axis("Rows"),
    }
    if entry.is_yes_or_no:
        bars = [_verdict_bar(column, name, colour, rows, links) for name, colour, rows in verdicts]
        return {"data": bars, "layout": layout | {"xaxis": axis("Verdict")}}

    bar_width = span / BINS * 0.9
    traces = [
        _bars(column, rows, links, entry.low, span)
        | {"name": name, "marker": {"color": colour}, "width": bar_width}
        for name, colour, rows in verdicts
    ]
    # Near the right edge, the caption has room only to the left of its line.
    is_near_right = entry.pass_mark > entry.low + span * 0.6
    caption = f"Pass mark {figure(entry.pass_mark)}"
    pass_mark_line = vertical_line(entry.pass_mark, caption, on_left=is_near_right)
    return {"data": traces, "layout": layout | pass_mark_line}


def overlaid_histograms(columns: Sequence[ScoreColumn], links: RowLinks) -> Chart:
    """Several graders' scores side by side, each scaled to run from 0 to 1."""
    traces = [
        _bars(column, column.graded, links, 0, 1)
        | {"name": label_text(column.entry.title), "marker": {"color": SERIES[index % len(SERIES)]}}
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
    """A trace with a bar for each bin of these rows, drawn from `start` to `start + span`."""
    bins = bin_of(column.normalised[rows], BINS)
    scores = column.scores[rows]
    scores_by_bin = [scores[bins == index] for index in range(BINS)]
    return {
        "type": "bar",
        "x": [start + (index + 0.5) * span / BINS for index in range(BINS)],
        "y": [len(in_bin) for in_bin in scores_by_bin],
        "hovertext": [_hover_text(in_bin) for in_bin in scores_by_bin],
        "customdata": [
            links.to(score_filter(column, in_bin)) if len(in_bin) else ""
            for in_bin in scores_by_bin
        ],
    }


def score_filter(column: ScoreColumn, scores: Any) -> tuple[str, str]:
    """The filter for every row that scores within the span of these scores."""
    lowest = float(np.min(scores))
    highest = float(np.max(scores))
    return "score", f"{column.entry.pk}:{lowest!r}:{highest!r}"


def _hover_text(scores: Any) -> str:
    if not len(scores):
        return "No rows"
    lowest = figure(scores.min())
    highest = figure(scores.max())
    span = lowest if lowest == highest else f"{lowest} to {highest}"
    return f"{count(len(scores), 'row')} scoring {span}"
