"""One status for each row of a run, from all its graders' results."""

from collections.abc import Sequence

import numpy as np

from graderstudio.runs.scores import Mask, ResultState, ScoreColumn


def rows_by_status(columns: Sequence[ScoreColumn]) -> dict[str, Mask]:
    """Return a mask of the rows for each of "pass", "fail" and "error".

    A row has a status once every grader is done with it. An error is never a fail.
    """
    states = np.stack([column.states for column in columns])
    is_done = (states != ResultState.WAITING.value).all(axis=0)
    errored = is_done & (states == ResultState.ERROR.value).any(axis=0)
    passed = (states == ResultState.PASS.value).all(axis=0)
    failed = is_done & ~passed & ~errored
    return {"pass": passed, "fail": failed, "error": errored}
