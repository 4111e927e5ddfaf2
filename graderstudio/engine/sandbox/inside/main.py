"""Confines this process, then answers requests: one line of JSON in, one line out."""

import faulthandler
import json
import os
import signal
import site
import sys
from importlib.machinery import PathFinder
from typing import Any, BinaryIO

from . import confinement
from .running import Runner, encode


def main(reply_descriptor: int) -> None:
    requests = _take_standard_input()
    replies = os.fdopen(reply_descriptor, "wb")
    setup = json.loads(requests.readline())
    problem = _prepare(setup)
    _send(replies, encode({"id": setup["id"], "value": problem}))
    if problem:
        return
    # On a crash, or when told that time is up, say which line was running.
    faulthandler.enable(replies)
    faulthandler.register(signal.SIGUSR1, replies, chain=True)
    runner = Runner(setup["source"], setup["reply_bytes"])
    for line in requests:
        _send(replies, runner.answer(json.loads(line)))


def _take_standard_input() -> BinaryIO:
    """Return the stream of requests, moved off standard input so that `input()` can't read it."""
    requests = os.fdopen(os.dup(0), "rb")
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)
    return requests


def _prepare(setup: dict[str, Any]) -> str:
    """Set up imports and confine this process. Return what kept it from being isolated, or ""."""
    # The first entry was only there to import this package.
    sys.path[:] = [*sys.path[1:], *setup["packages"]]
    sys.argv[:] = [""]
    site.setquit()
    # A folder that holds a hidden one can't be listed later, so let the importer list it now.
    PathFinder.find_spec("-")
    confinement.set_limits(setup["memory_bytes"], setup["scratch_bytes"])
    confinement.die_with(setup["parent"])
    try:
        if setup["isolated"]:
            confinement.isolate(setup["readable"], setup["scratch"])
    except confinement.NotIsolatedError as problem:
        return str(problem)
    return ""


def _send(replies: BinaryIO, line: bytes) -> None:
    replies.write(line + b"\n")
    replies.flush()
