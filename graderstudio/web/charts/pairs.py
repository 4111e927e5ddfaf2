"""Charts that set graders against each other."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from graderstudio.analysis.distributions import bin_of
from graderstudio.common.wording import count, percent
from graderstudio.reports.filters import disagreement
from graderstudio.runs.scores import ScoreColumn
from graderstudio.web.charts.common import LINE, SERIES, Chart, axis, label_text
from graderstudio.web.charts.histograms import score_filter
from graderstudio.web.display.links import RowLinks

GRID = 20
"""The scatter plot merges rows into a grid with this many squares along each side."""

_SMALLEST_DOT = 6
_LARGEST_DOT = 22


def disagreement_heatmap(columns: Sequence[ScoreColumn], links: RowLinks) -> Chart:
    """For each pair of graders, the share of rows on which their verdicts differ."""
    cells = [[_cell(across, down, links) for across in columns] for down in columns]

    def matrix(key: str) -> list[list[Any]]:
        return [[cell[key] for cell in row] for row in cells]

    highest_share = max(cell["z"] or 0 for row in cells for cell in row)
    ticks = {"tickvals": list(range(len(columns))), "showgrid": False, "showline": False}
    numbers = [str(number) for number in range(1, len(columns) + 1)]
    names = [
        f"{number}. {label_text(column.entry.title, limit=24)}"
        for number, column in enumerate(columns, 1)
    ]
    heatmap = {
        "type": "heatmap",
        "z": matrix("z"),
        "text": matrix("text"),
        "hovertext": matrix("hovertext"),
        "customdata": matrix("customdata"),
        "texttemplate": "%{text}",
        "textfont": {"color": "var(--text)", "size": 13},
        "colorscale": [[0, "var(--heat-low)"], [1, "var(--heat-high)"]],
        "zmin": 0,
        "zmax": max(0.5, highest_share),  # So that slight disagreement stays pale.
        "showscale": False,
        "hoverongaps": False,
        "xgap": 3,
        "ygap": 3,
    }
    layout = {
        "height": max(320, 44 * len(columns)),
        "xaxis": axis("Grader, by its number", ticktext=numbers, **ticks),
        "yaxis": {"ticktext": names, "autorange": "reversed", **ticks},
    }
    return {"data": [heatmap], "layout": layout}


def _cell(first: ScoreColumn, second: ScoreColumn, links: RowLinks) -> dict[str, Any]:
    """One cell of the heatmap. It is blank on the diagonal, and where no row was graded by both."""
    shared = int((first.graded & second.graded).sum())
    if first is second or not shared:
        return {"z": None, "text": "", "hovertext": "", "customdata": ""}
    differing = int(disagreement(first, second).sum())
    pair = ":".join(str(pk) for pk in sorted([first.entry.pk, second.entry.pk]))
    return {
        "z": differing / shared,
        "text": f"{differing:,}<br>{percent(differing / shared)}",
        "hovertext": f"{label_text(first.entry.title)} and {label_text(second.entry.title)}<br>"
        f"disagree on {differing:,} of {count(shared, 'row')}",
        "customdata": links.to(("pair", pair), ("differ", pair)),
    }


def score_scatter(first: ScoreColumn, second: ScoreColumn, links: RowLinks) -> Chart:
    """One grader's scores against another's.

    Rows that lie close together share one dot, whose size says how many they are.
    """
    groups = _scores_by_square(first, second)
    largest = max((len(x) for x, _ in groups), default=1)
    dots = {
        "type": "scatter",
        "mode": "markers",
        "x": [round(float(x.mean()), 3) for x, _ in groups],
        "y": [round(float(y.mean()), 3) for _, y in groups],
        "marker": {
            "color": SERIES[0],
            "opacity": 0.65,
            "size": [_dot_size(len(x) / largest) for x, _ in groups],
        },
        "hovertext": [count(len(x), "row") for x, _ in groups],
        "customdata": [
            links.to(score_filter(first, x), score_filter(second, y)) for x, y in groups
        ],
    }
    layout = {
        "height": 320,
        "showlegend": False,
        "xaxis": _score_axis(first),
        "yaxis": _score_axis(second),
        "shapes": [_pass_mark_line(first, "x", "y"), _pass_mark_line(second, "y", "x")],
    }
    return {"data": [dots], "layout": layout}


def _scores_by_square(first: ScoreColumn, second: ScoreColumn) -> list[tuple[Any, Any]]:
    """For each square of the grid that holds any rows, both graders' scores for those rows."""
    graded_by_both = first.graded & second.graded
    x_bins = bin_of(first.normalised[graded_by_both], GRID)
    y_bins = bin_of(second.normalised[graded_by_both], GRID)
    squares = x_bins * GRID + y_bins
    # Sort the rows by square, then split them wherever the square changes.
    order = np.argsort(squares.astype(np.int16), kind="stable")
    edges = np.flatnonzero(np.diff(squares[order])) + 1
    xs = np.split(first.scores[graded_by_both][order], edges)
    ys = np.split(second.scores[graded_by_both][order], edges)
    return [(x, y) for x, y in zip(xs, ys, strict=True) if len(x)]


def _dot_size(share_of_largest: float) -> int:
    """A dot's diameter. It grows with the square root, so that the area follows the rows."""
    growth: float = share_of_largest**0.5
    return round(_SMALLEST_DOT + (_LARGEST_DOT - _SMALLEST_DOT) * growth)


def _score_axis(column: ScoreColumn) -> dict[str, Any]:
    """An axis over the grader's range, widened to take in any score outside it."""
    entry = column.entry
    scores = column.scores[column.graded]
    low = min(entry.low, scores.min(initial=entry.low))
    high = max(entry.high, scores.max(initial=entry.high))
    margin = (high - low) * 0.07
    title = f"{label_text(entry.title)}: score"
    return axis(title, range=[float(low - margin), float(high + margin)])


def _pass_mark_line(column: ScoreColumn, along: str, across: str) -> dict[str, Any]:
    """A dotted line at the pass mark on the axis `along`, over the whole of the axis `across`."""
    mark = column.entry.pass_mark
    ends = {f"{along}0": mark, f"{along}1": mark, f"{across}0": 0, f"{across}1": 1}
    line = {"color": LINE, "width": 1, "dash": "dot"}
    return {"type": "line", f"{across}ref": "paper", "line": line, **ends}
