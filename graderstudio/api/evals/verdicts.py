"""One status for each row of a run, from all its graders' results."""

from collections.abc import Sequence

import numpy as np

from graderstudio.runs.scores import Column, Mask, State


def rows_by_status(columns: Sequence[Column]) -> dict[str, Mask]:
    """A row has a status once every grader is done with it. An error is never a fail."""
    states = np.stack([column.states for column in columns])
    is_done = (states != State.WAITING.value).all(axis=0)
    errored = is_done & (states == State.ERROR.value).any(axis=0)
    passed = (states == State.PASS.value).all(axis=0)
    return {"pass": passed, "fail": is_done & ~passed & ~errored, "error": errored}
