"""The filtered, paged table of rows that the run and compare pages end with."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

from django.http import HttpRequest

from graderstudio.reports.filters import Board, failing_first, read_filters
from graderstudio.reports.listing import load_lines
from graderstudio.runs.scores import Column
from graderstudio.web.display.links import RowLinks, query_pairs
from graderstudio.web.http import page_of


def row_list(
    request: HttpRequest, board: Board, links: RowLinks, shown: Sequence[Column] = ()
) -> dict[str, Any]:
    """Filters may name any of the board's columns, though the table has only those `shown`."""
    filters = read_filters(board, query_pairs(request))
    pairs = [(each.name, each.value) for each in filters]
    table = replace(board, columns=shown or board.columns)
    page = page_of(request, table.positions[failing_first(table, filters)])
    return {
        "page": page,
        "lines": load_lines(table, [int(position) for position in page]),
        "entries": [column.entry for column in table.columns],
        "question": board.truth.question if board.truth else None,
        "chips": [
            (each.description, links.to(*pairs[:index], *pairs[index + 1 :]))
            for index, each in enumerate(filters)
        ],
        "hidden_fields": [*links.kept, *(pair for pair in pairs if pair[0] != "q")],
        "filter_query": urlencode(
            [*(pair for pair in links.kept if pair[0] == "question"), *pairs], safe=":"
        ),
    }
