"""What every chart shares. A figure is Plotly's own JSON; static/js/charts.js adds the theme.

A colour is written `var(--name)` and resolved in the browser, so charts follow light and dark.
A point's `customdata` is the link that a click on it follows.
"""

from html import escape
from typing import Any

from graderstudio.common.wording import shorten

Chart = dict[str, Any]

PASS = "var(--chart-pass)"
FAIL = "var(--chart-fail)"
LINE = "var(--text-soft)"
SERIES = [f"var(--series-{number})" for number in range(1, 7)]


def label_text(words: str, limit: int = 32) -> str:
    """Shorten and escape a label.

    Plotly reads labels as HTML, and `%{...}` in some as a template.
    """
    escaped = escape(_shorten_middle(words, limit), quote=False)
    return escaped.replace("%{", "%&#123;")


def _shorten_middle(words: str, limit: int) -> str:
    """Cut a long name in the middle.

    Names that are compared often differ only at the end, as in “… v2” or “… on reply”.
    """
    words = " ".join(words.split())
    if len(words) <= limit:
        return words
    tail_length = limit // 2
    return shorten(words, limit - tail_length) + words[-tail_length:]


def axis(title: str, **options: Any) -> dict[str, Any]:
    return {"title": {"text": title}, **options}


def vertical_line(x: float, caption: str, *, on_left: bool = False) -> dict[str, Any]:
    """Layout for a dashed line across the chart, with its caption above."""
    line = {"color": LINE, "width": 1, "dash": "dot"}
    return {
        "shapes": [
            {"type": "line", "x0": x, "x1": x, "yref": "paper", "y0": 0, "y1": 1, "line": line}
        ],
        "annotations": [
            {
                "text": caption,
                "x": x,
                "xanchor": "right" if on_left else "left",
                "yref": "paper",
                "y": 1,
                "yanchor": "bottom",
                "showarrow": False,
            }
        ],
    }
