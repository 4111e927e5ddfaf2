"""Grades one row for a request. A training loop sends many, so each opens only what it needs."""

from dataclasses import replace
from functools import cache

from graderstudio.connections.sandboxing import open_sandbox, why_code_is_off
from graderstudio.engine.errors import BlockedError, ErrorKind
from graderstudio.engine.grader import grade_row
from graderstudio.engine.grading import Tools
from graderstudio.engine.results import Result
from graderstudio.engine.sandbox import Sandbox
from graderstudio.engine.spec import Spec
from graderstudio.engine.templating.rows import RowView
from graderstudio.worker.single import with_tools

SANDBOX_PROCESSES = 4


@cache
def warm_sandbox() -> Sandbox:
    """Return this process's lasting sandbox, in which a grader's code is started only once."""
    return open_sandbox(SANDBOX_PROCESSES)


def grade_request(spec: Spec, row: RowView) -> Result:
    """Grade the row, and return any failure as an error result.

    Replies aren't cached: a loop rarely repeats itself, and would fill the database.
    """
    if spec.runs_code and (reason := why_code_is_off()):
        return Result.failure(ErrorKind.UNAVAILABLE, reason)
    sandbox = warm_sandbox() if spec.runs_code else None

    def grade(tools: Tools) -> Result:
        return grade_row(spec, row, replace(tools, sandbox=sandbox))

    try:
        if spec.models or spec.embeds:
            return with_tools(grade, use_cache=False)
        return grade(Tools())
    except BlockedError as error:
        return Result.failure(ErrorKind.UNAVAILABLE, str(error))
