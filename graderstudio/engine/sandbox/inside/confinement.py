"""Gives up, for good, everything that a grader has no need of."""

import _thread
import ctypes
import os
import resource
import signal
import struct
import sys
import time
from collections.abc import Callable
from contextlib import suppress

from . import kernel, landlock, seccomp
from .syscalls import ARCHITECTURES

_PR_SET_PDEATHSIG = 1
_PR_SET_NO_NEW_PRIVS = 38
_AF_UNIX = 1
_SOCK_STREAM = 1
_CAPABILITY_VERSION_3 = 0x20080522
_OWN_CAPABILITIES = struct.pack("Ii", _CAPABILITY_VERSION_3, 0)  # Process 0 means this one.
_NO_CAPABILITIES = bytes(24)
_OPEN_FILES = 256


class NotIsolatedError(Exception):
    """The process couldn't be isolated. The message says what this machine lacks."""


def set_limits(memory_bytes: int, file_bytes: int) -> None:
    wanted = {
        resource.RLIMIT_AS: memory_bytes,
        resource.RLIMIT_FSIZE: file_bytes,
        resource.RLIMIT_NOFILE: _OPEN_FILES,
        resource.RLIMIT_CORE: 0,
    }
    for limit, value in wanted.items():
        # Refused where the limit is lower already, and for memory on macOS.
        with suppress(ValueError, OSError):
            resource.setrlimit(limit, (value, value))


def die_with(parent: int) -> None:
    """Make this process end when the process `parent` does."""
    if sys.platform == "linux":
        kernel.prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    else:
        _thread.start_new_thread(_exit_after, (parent,))
    if os.getppid() != parent:  # It has ended already.
        os._exit(1)


def _exit_after(parent: int) -> None:
    while os.getppid() == parent:
        time.sleep(1)
    os._exit(1)


def isolate(readable: list[str], scratch: str) -> None:
    """Cut this process off from the network, other processes and all files but these.

    Raise `NotIsolatedError` if any rule can't be applied, or turns out not to be enforced.
    """
    _check_machine()
    readable = [*readable, *_own_memory_map()]
    _need("dropping privileges", _drop_privileges)
    _need(
        "Landlock (Linux 5.13 or later), which keeps code away from files",
        lambda: landlock.restrict(readable, [scratch, os.devnull]),
    )
    _need("seccomp, which keeps code off the network", seccomp.restrict)
    if _can_list_root() or _can_make_socket() or _has_capabilities():
        raise NotIsolatedError("This system accepts the sandbox's rules but doesn't enforce them.")


def _check_machine() -> None:
    system = os.uname()
    if system.sysname != "Linux":
        name = "macOS" if system.sysname == "Darwin" else system.sysname
        raise NotIsolatedError(f"Code can be isolated only on Linux, and this is {name}.")
    if system.machine not in ARCHITECTURES or struct.calcsize("P") != 8:
        raise NotIsolatedError("Code can be isolated only by 64-bit Python on x86 or ARM.")


def _own_memory_map() -> list[str]:
    """Return the path of this process's memory map, which scikit-learn reads, if there is one."""
    path = "/proc/self/maps"
    with suppress(OSError):
        # It is held open, or /proc could forget the file that was allowed.
        os.open(path, os.O_PATH)
        return [path]
    return []


def _need(feature: str, apply: Callable[[], None]) -> None:
    """Apply a restriction. If the kernel refuses, raise an error that names the feature."""
    try:
        apply()
    except OSError:
        message = f"This system's kernel, or the container around it, doesn't allow {feature}."
        raise NotIsolatedError(message) from None


def _drop_privileges() -> None:
    kernel.prctl(_PR_SET_NO_NEW_PRIVS, 1)
    kernel.call("capset", _OWN_CAPABILITIES, _NO_CAPABILITIES)


def _can_list_root() -> bool:
    with suppress(PermissionError):
        os.close(os.open("/", os.O_RDONLY))
        return True
    return False


def _can_make_socket() -> bool:
    with suppress(PermissionError):
        os.close(kernel.call("socket", _AF_UNIX, _SOCK_STREAM, 0))
        return True
    return False


def _has_capabilities() -> bool:
    held = ctypes.create_string_buffer(len(_NO_CAPABILITIES))
    kernel.call("capget", _OWN_CAPABILITIES, held)
    return held.raw != _NO_CAPABILITIES
