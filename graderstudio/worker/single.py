"""Grades one row straight away, for the workbench and the API."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, TypeVar

from graderstudio.connections.sandboxing import open_sandbox
from graderstudio.engine.errors import BlockedError, ErrorKind, GradingError
from graderstudio.engine.grader import grade_row
from graderstudio.engine.grading import Tools
from graderstudio.engine.mappers import map_item
from graderstudio.engine.results import Result
from graderstudio.engine.sandbox import Limits
from graderstudio.engine.spec import Spec
from graderstudio.engine.templating.rows import RowView
from graderstudio.runs.missing_answers import answer_columns, require_answers
from graderstudio.worker.resources import open_resources

T = TypeVar("T")

MAPPER_SECONDS = 10
"""How long a mapper may take over one row while a person waits."""
POLL_SECONDS = 0.2


def grade_now(spec: Spec, row: RowView, *, use_cache: bool = True) -> Result:
    """Grade one row and wait for it. A missing model or sandbox gives an error result."""
    try:
        require_answers(row.item, answer_columns(spec, row.roles, row.mapping))
        return with_tools(partial(grade_row, spec, row), use_cache=use_cache)
    except GradingError as error:
        return Result.failure(error.kind, str(error))
    except BlockedError as error:
        return Result.failure(ErrorKind.UNAVAILABLE, str(error))


def try_mapper(source: str, items: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    """Run a mapper on some rows, and return those that it could map.

    It stops at the first timeout. If no row was mapped, the first error is raised.
    """
    mapped = []
    failures = []
    with open_sandbox(1, Limits(seconds=MAPPER_SECONDS)) as sandbox:
        for item in items:
            try:
                mapped.append(map_item(sandbox, source, item))
            except GradingError as error:
                failures.append(error)
                if error.kind == ErrorKind.TIMEOUT:
                    break
    if not mapped:
        raise failures[0]
    return mapped


def with_tools(function: Callable[[Tools], T], *, use_cache: bool = True) -> T:
    """Call `function` with the tools that graders need, and return its result."""
    with open_resources(calls_at_once=1, use_cache=use_cache) as resources:
        resources.pool.submit(partial(function, resources.tools))
        while not (finished := resources.pool.collect(POLL_SECONDS)):
            resources.gateway.renew_shares()
        resources.gateway.flush()
    result: T = finished[0].result()
    return result
