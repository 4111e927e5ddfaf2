"""Working out what separates the cells of a text table."""

import csv
import io
from collections import Counter
from itertools import islice
from typing import NamedTuple

from graderstudio.formats.errors import AmbiguousFileError
from graderstudio.formats.tables.headers import LOOKAHEAD, filled, looks_like_names
from graderstudio.formats.tables.options import DELIMITERS, ONE_COLUMN

# The csv module needs some separator, so a single column gets one that text doesn't contain.
CHARACTERS = {",": ",", ";": ";", "tab": "\t", "|": "|", ONE_COLUMN: "\uffff"}


class _Fit(NamedTuple):
    """How well a separator explains the opening lines. Greater is better, field by field."""

    heads_the_file: bool
    regular_share: float
    is_tab: bool  # Commas turn up in prose, and tabs hardly ever do.
    width: int


def detect_delimiter(head: str) -> str:
    fits = {name: fit for name in CHARACTERS if (fit := _fit(head, name))}
    if not fits:
        return ONE_COLUMN
    best = [name for name, fit in fits.items() if fit == max(fits.values())]
    if len(best) > 1:
        choices = [choice for choice in DELIMITERS if choice[0] in best]
        names = " or a ".join(label.lower() for _, label in choices)
        raise AmbiguousFileError(
            f"The cells could be separated by a {names}. Choose the separator.",
            option="delimiter",
            choices=choices,
        )
    return best[0]


def _fit(head: str, name: str) -> _Fit | None:
    reader = csv.reader(io.StringIO(head), delimiter=CHARACTERS[name])
    rows = list(islice(filter(filled, reader), LOOKAHEAD))
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return None
    width, count = widths.most_common(1)[0]
    if len(rows[0]) == 1 and not _is_table_under_title(rows, width):
        return None
    share = count / len(rows)
    return _Fit(len(rows[0]) > 1 and share > 0.5, share, name == "tab", width)


def _is_table_under_title(rows: list[list[str]], width: int) -> bool:
    """As opposed to one column of sentences, some of which contain the separator."""
    start = next(index for index, row in enumerate(rows) if len(row) == width)
    header, *body = rows[start:]
    is_prose = header[1].startswith(" ") and (width == 2 or header[-1].endswith((".", "?", "!")))
    is_regular = sum(len(row) == width for row in body) * 2 > len(body)
    return is_regular and not is_prose and (looks_like_names(header) or width > 2)
