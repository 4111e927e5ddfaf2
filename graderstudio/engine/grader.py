"""The one path from a definition and a row to a result."""

import logging
import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from graderstudio.engine.errors import AnswerFaultError, BlockedError, ErrorKind, GradingError
from graderstudio.engine.grading import Grading, Tools
from graderstudio.engine.results import Result, Score
from graderstudio.engine.spec import Spec
from graderstudio.engine.templating.rows import RowView

logger = logging.getLogger(__name__)


def grade_row(spec: Spec, row: RowView, tools: Tools) -> Result:
    """Grade one row. A failure comes back as an error result: only `BlockedError` is raised."""
    grading = Grading(row, tools)
    try:
        score = _score(spec, grading)
    except GradingError as error:
        return Result.failure(error.kind, str(error), _with_calls(error.details, grading))
    score = replace(score, details=_with_calls(score.details, grading))
    return Result.scored(score, spec.pass_mark)


def _score(spec: Spec, grading: Grading) -> Score:
    """Return a finite score, or raise `GradingError` or `BlockedError`, whatever the kind does."""
    try:
        score = spec.score(grading)
    except AnswerFaultError as fault:
        if spec.ranks:
            # The lowest score would say that A lost, whichever candidate was at fault.
            raise GradingError(ErrorKind.BAD_DATA, f"{fault} Nothing was ranked.") from None
        lowest, _ = spec.score_range
        return Score(lowest, str(fault), {"answer_fault": True})
    except (GradingError, BlockedError):
        raise
    except Exception as error:
        logger.exception("A %s grader failed", spec.type)
        message = f"The grader failed unexpectedly ({type(error).__name__}: {error})."
        raise GradingError(ErrorKind.INTERNAL, message) from error
    if not math.isfinite(score.value):
        raise GradingError(ErrorKind.INTERNAL, f"The grader gave {score.value}, which is no score.")
    return score


def _with_calls(details: Mapping[str, Any], grading: Grading) -> dict[str, Any]:
    """Return a copy of the details, with the model calls that were made for the row, if any."""
    return {**details, "calls": grading.calls} if grading.calls else dict(details)
