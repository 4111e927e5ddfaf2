"""A run's Python mapper: `transform(item)` gives columns that add to or replace the row's."""

from collections.abc import Mapping
from typing import Any

from graderstudio.common.storable import storable
from graderstudio.common.wording import shorten
from graderstudio.engine.errors import ErrorKind, GradingError
from graderstudio.engine.sandbox import CodeError, Sandbox
from graderstudio.engine.sandbox.sources import find_function


def check_mapper(source: str) -> None:
    """Raise ValueError, in plain words, if the mapper can't be run."""
    find_function(source, "transform", ["item"])


def map_item(sandbox: Sandbox, source: str, item: Mapping[str, Any]) -> dict[str, Any]:
    """Run the mapper on a row, and return the whole row with the mapper's columns."""
    try:
        reply = sandbox.call(source, "transform", dict(item))
    except CodeError as error:
        raise GradingError(error.kind, f"The mapper failed. {error}", error.details) from None
    if not isinstance(reply.value, dict):
        message = (
            f"The mapper returned {shorten(repr(reply.value), 60)}. "
            'It must return a dict of columns, such as {"answer": "Paris"}.'
        )
        raise GradingError(ErrorKind.CODE, message, reply.details)
    return {**item, **storable(reply.value)}
