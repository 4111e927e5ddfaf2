"""Working out what separates the cells of a text table."""

import csv
import io
from collections import Counter
from itertools import islice
from typing import NamedTuple

from graderstudio.formats.errors import AmbiguousFileError
from graderstudio.formats.tables.headers import LOOKAHEAD, looks_like_names, non_blank
from graderstudio.formats.tables.options import DELIMITERS, ONE_COLUMN

# The csv module needs some separator, so a single column gets one that text doesn't contain.
CHARACTERS = {",": ",", ";": ";", "tab": "\t", "|": "|", ONE_COLUMN: "\uffff"}


class _Fit(NamedTuple):
    """How well a separator explains the opening lines. Greater is better, field by field."""

    heads_the_file: bool  # It splits the first line, and most rows are regular.
    regular_share: float  # The share of rows that have the commonest number of cells.
    is_tab: bool  # Commas turn up in prose, and tabs hardly ever do.
    column_count: int


def detect_delimiter(head: str) -> str:
    """Return the name of the separator that best fits the text. A tie is the person's choice."""
    fits = {name: fit for name in CHARACTERS if (fit := _fit(head, name))}
    if not fits:
        return ONE_COLUMN
    best_fit = max(fits.values())
    best = [name for name, fit in fits.items() if fit == best_fit]
    if len(best) > 1:
        choices = [(name, label) for name, label in DELIMITERS if name in best]
        names = " or a ".join(label.lower() for _, label in choices)
        raise AmbiguousFileError(
            f"The cells could be separated by a {names}. Choose the separator.",
            option="delimiter",
            choices=choices,
        )
    return best[0]


def _fit(head: str, name: str) -> _Fit | None:
    """Measure how well this separator fits, or return None if it makes no table."""
    reader = csv.reader(io.StringIO(head), delimiter=CHARACTERS[name])
    rows = list(islice(filter(non_blank, reader), LOOKAHEAD))
    column_counts = Counter(len(row) for row in rows if len(row) > 1)
    if not column_counts:
        return None
    column_count, regular_rows = column_counts.most_common(1)[0]
    if len(rows[0]) == 1 and not _is_table_under_title(rows, column_count):
        return None
    regular_share = regular_rows / len(rows)
    return _Fit(
        heads_the_file=len(rows[0]) > 1 and regular_share > 0.5,
        regular_share=regular_share,
        is_tab=name == "tab",
        column_count=column_count,
    )


def _is_table_under_title(rows: list[list[str]], column_count: int) -> bool:
    """Whether a table follows the first line, and not sentences that contain the separator."""
    start = next(index for index, row in enumerate(rows) if len(row) == column_count)
    header, *body = rows[start:]
    ends_like_sentence = header[-1].endswith((".", "?", "!"))
    is_prose = header[1].startswith(" ") and (column_count == 2 or ends_like_sentence)
    is_regular = sum(len(row) == column_count for row in body) * 2 > len(body)
    return is_regular and not is_prose and (looks_like_names(header) or column_count > 2)
