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

TRYING_SECONDS = 10


def grade_now(spec: Spec, row: RowView, *, use_cache: bool = True) -> Result:
    try:
        require_answers(row.item, answer_columns(spec, row.roles, row.mapping))
        return with_tools(partial(grade_row, spec, row), use_cache=use_cache)
    except GradingError as error:
        return Result.failure(error.kind, str(error))
    except BlockedError as error:
        return Result.failure(ErrorKind.UNAVAILABLE, str(error))


def try_mapper(source: str, items: Sequence[dict[str, Any]]) -> list[dict[str, Any]]:
    """The rows that the mapper manages. Raises if it manages none, or is too slow to try."""
    mapped, failures = [], []
    with open_sandbox(1, Limits(seconds=TRYING_SECONDS)) as sandbox:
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


def with_tools(job: Callable[[Tools], T], *, use_cache: bool = True) -> T:
    with open_resources(calls_at_once=1, use_cache=use_cache) as resources:
        resources.pool.submit(partial(job, resources.tools))
        while not (finished := resources.pool.collect(timeout=0.2)):
            resources.gateway.renew_shares()
        resources.gateway.flush()
    answer: T = finished[0].result()
    return answer
