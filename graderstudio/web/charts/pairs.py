"""Graders against each other."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from graderstudio.analysis.distributions import bin_of
from graderstudio.common.wording import count, percent
from graderstudio.reports.filters import disagreement
from graderstudio.runs.scores import ScoreColumn
from graderstudio.web.charts.common import LINE, SERIES, Chart, axis, text
from graderstudio.web.charts.histograms import score_filter
from graderstudio.web.display.links import RowLinks

GRID = 20


def disagreement_heatmap(columns: Sequence[ScoreColumn], links: RowLinks) -> Chart:
    cells = [[_cell(across, down, links) for across in columns] for down in columns]
    places = list(range(len(columns)))
    ticks = {"tickvals": places, "showgrid": False, "showline": False}
    names = [f"{place + 1}. {text(column.entry.title, 24)}" for place, column in enumerate(columns)]
    heatmap = {
        "type": "heatmap",
        **{key: [[cell[key] for cell in row] for row in cells] for key in cells[0][0]},
        "texttemplate": "%{text}",
        "textfont": {"color": "var(--text)", "size": 13},
        "colorscale": [[0, "var(--heat-low)"], [1, "var(--heat-high)"]],
        "zmin": 0,
        "zmax": max([0.5, *(cell["z"] or 0 for row in cells for cell in row)]),
        "showscale": False,
        "hoverongaps": False,
        "xgap": 3,
        "ygap": 3,
    }
    layout = {
        "height": max(320, 44 * len(columns)),
        "xaxis": axis("Grader, by its number", ticktext=[str(p + 1) for p in places], **ticks),
        "yaxis": {"ticktext": names, "autorange": "reversed", **ticks},
    }
    return {"data": [heatmap], "layout": layout}


def _cell(first: ScoreColumn, second: ScoreColumn, links: RowLinks) -> dict[str, Any]:
    shared = int((first.graded & second.graded).sum())
    if first is second or not shared:
        return {"z": None, "text": "", "hovertext": "", "customdata": ""}
    differing = int(disagreement(first, second).sum())
    pair = ":".join(str(pk) for pk in sorted([first.entry.pk, second.entry.pk]))
    return {
        "z": differing / shared,
        "text": f"{differing:,}<br>{percent(differing / shared)}",
        "hovertext": f"{text(first.entry.title)} and {text(second.entry.title)}<br>"
        f"disagree on {differing:,} of {count(shared, 'row')}",
        "customdata": links.to(("pair", pair), ("differ", pair)),
    }


def score_scatter(first: ScoreColumn, second: ScoreColumn, links: RowLinks) -> Chart:
    """Rows that lie close together share one dot, whose size says how many they are."""
    both = first.graded & second.graded
    squares = bin_of(first.normalised[both], GRID) * GRID + bin_of(second.normalised[both], GRID)
    order = np.argsort(squares.astype(np.int16), kind="stable")
    edges = np.flatnonzero(np.diff(squares[order])) + 1
    xs, ys = (np.split(column.scores[both][order], edges) for column in (first, second))
    groups = [(x, y) for x, y in zip(xs, ys, strict=True) if len(x)]
    largest = max((len(x) for x, _ in groups), default=1)
    dots = {
        "type": "scatter",
        "mode": "markers",
        "x": [round(float(x.mean()), 3) for x, _ in groups],
        "y": [round(float(y.mean()), 3) for _, y in groups],
        "marker": {
            "color": SERIES[0],
            "opacity": 0.65,
            "size": [round(6 + 16 * (len(x) / largest) ** 0.5) for x, _ in groups],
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
        "shapes": [_pass_mark(first, "x", "y"), _pass_mark(second, "y", "x")],
    }
    return {"data": [dots], "layout": layout}


def _score_axis(column: ScoreColumn) -> dict[str, Any]:
    entry = column.entry
    low, high = min(entry.low, column.scores[column.graded].min(initial=entry.low)), entry.high
    high = max(high, column.scores[column.graded].max(initial=high))
    margin = (high - low) * 0.07
    return axis(f"{text(entry.title)}: score", range=[float(low - margin), float(high + margin)])


def _pass_mark(column: ScoreColumn, along: str, across: str) -> dict[str, Any]:
    mark = column.entry.pass_mark
    ends = {f"{along}0": mark, f"{along}1": mark, f"{across}0": 0, f"{across}1": 1}
    line = {"color": LINE, "width": 1, "dash": "dot"}
    return {"type": "line", f"{across}ref": "paper", "line": line, **ends}
