"""The processes that `serve` starts, and stops again however it ends."""

import ctypes
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence

_PR_SET_PDEATHSIG = 1
GRACE_SECONDS = 10


def spawn(
    module: str, arguments: Sequence[str], env: Mapping[str, str], fds: Sequence[int] = ()
) -> subprocess.Popen[bytes]:
    """Start `python -m module`. The child inherits the file descriptors in `fds`."""
    # -P keeps the current folder off the path, where a stray django.py could shadow the real one.
    command = [sys.executable, "-P", "-m", module, *arguments]
    return subprocess.Popen(command, env=env, pass_fds=fds, preexec_fn=_tie_to_parent)


def stop(children: Sequence[subprocess.Popen[bytes]]) -> None:
    """Ask the children to stop, and kill any that outlasts its grace period."""
    for child in children:
        child.terminate()
    for child in children:
        try:
            child.wait(GRACE_SECONDS)
        except subprocess.TimeoutExpired:
            child.kill()
            child.wait()


def _tie_to_parent() -> None:
    """On Linux, have this child told to stop even if `serve` is killed outright."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGTERM)
