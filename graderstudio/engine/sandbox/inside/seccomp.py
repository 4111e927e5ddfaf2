"""Refuses every system call that isn't known to be harmless, with a seccomp-BPF filter."""

import ctypes
import errno
import os
import struct

from . import kernel
from .syscalls import ARCHITECTURES, GUARDED, HARMLESS

Steps = list[bytes]
"""Instructions of a classic BPF program."""

_PR_SET_SECCOMP = 22
_FILTER_MODE = 2

# BPF operations.
_LOAD = 0x20
_AND = 0x54
_IF_EQUAL = 0x15
_IF_AT_LEAST = 0x35
_RETURN = 0x06

# Byte offsets in the kernel's `seccomp_data`, which describes the call.
_NUMBER = 0
_ARCHITECTURE = 4
_ARGUMENTS = 16
_ARGUMENT_BYTES = 8

# What the filter can return.
_KILL = 0x80000000
_ERRNO = 0x00050000
_ALLOW = 0x7FFF0000
_REFUSE = _ERRNO | errno.EPERM

_FIRST_RECENT_CALL = 424

_THREAD = 0x10000 | 0x400  # CLONE_THREAD, and CLONE_FILES so that its open files can be counted.
_SHARED_ANONYMOUS = 0x01 | 0x20  # Such memory outlives its mapping, and so the memory limit.
_UNIX_STREAM = 1
_SOCKET_TYPE = 0xF  # The mask that leaves a socket's type without its flags.
_IOCTLS = [0x5401, 0x541B, 0x5421, 0x5450, 0x5451]  # TCGETS, FIONREAD, FIONBIO, FIO(N)CLEX
_FCNTLS = [*range(8), 1030]  # Copies, flags and locks, but not F_SETOWN, which sends signals.


def restrict() -> None:
    """Install the filter on this process, for good."""
    steps = build_filter(os.uname().machine, os.getpid())
    code = ctypes.create_string_buffer(b"".join(steps))
    program = struct.pack("HP", len(steps), ctypes.addressof(code))
    kernel.prctl(_PR_SET_SECCOMP, _FILTER_MODE, program)


def build_filter(machine: str, pid: int) -> Steps:
    """Return the filter's program, for the process `pid` on this kind of machine."""
    column, architecture = ARCHITECTURES[machine]
    guards = _guards(pid)
    steps = [
        # Another architecture's calls have other numbers, which the rules below would misread.
        _step(_LOAD, _ARCHITECTURE),
        _step(_IF_EQUAL, architecture, skip_if_true=1),
        _step(_RETURN, _KILL),
        _step(_LOAD, _NUMBER),
    ]
    for name, numbers in (HARMLESS | GUARDED).items():
        number = numbers[column]
        if number is None:
            continue
        rule = guards[name] if name in GUARDED else [_step(_RETURN, _ALLOW)]
        steps.append(_step(_IF_EQUAL, number, skip_if_false=len(rule)))
        steps += rule
    return [
        *steps,
        # Told that a recent call such as clone3 doesn't exist, the C library uses the older one.
        _step(_IF_AT_LEAST, _FIRST_RECENT_CALL, skip_if_false=1),
        _step(_RETURN, _ERRNO | errno.ENOSYS),
        _step(_RETURN, _REFUSE),
    ]


def _guards(pid: int) -> dict[str, Steps]:
    """Return, for each guarded call, the steps that allow or refuse it by its arguments."""
    # Before Linux 6.2, Landlock lets a file be emptied by opening it without the right to write.
    mode = os.O_ACCMODE | os.O_TRUNC
    emptying = [os.O_TRUNC, os.O_TRUNC | os.O_ACCMODE]
    return {
        "open": _refuse_if(1, emptying, mode),
        "openat": _refuse_if(2, emptying, mode),
        "mmap": _refuse_if(3, [_SHARED_ANONYMOUS], _SHARED_ANONYMOUS),
        "clone": _allow_if(0, [_THREAD], _THREAD),
        "kill": _allow_if(0, [pid]),
        "tgkill": _allow_if(0, [pid]),
        "prlimit64": _allow_if(0, [0, pid]),
        "ioctl": _allow_if(1, _IOCTLS),
        "fcntl": _allow_if(1, _FCNTLS),
        # asyncio wakes itself through a connected pair, which can reach nothing else.
        "socketpair": _allow_if(1, [_UNIX_STREAM], _SOCKET_TYPE),
    }


def _allow_if(argument: int, values: list[int], mask: int = 0xFFFFFFFF) -> Steps:
    return _choose(argument, values, mask, _ALLOW, _REFUSE)


def _refuse_if(argument: int, values: list[int], mask: int) -> Steps:
    return _choose(argument, values, mask, _REFUSE, _ALLOW)


def _choose(argument: int, values: list[int], mask: int, if_any: int, otherwise: int) -> Steps:
    """Return steps that give `if_any` when the masked argument is one of the values.

    `argument` is a position, from 0. Only its low 32 bits are loaded: these calls read no more.
    """
    load = [_step(_LOAD, _ARGUMENTS + _ARGUMENT_BYTES * argument), _step(_AND, mask)]
    # A match skips the remaining comparisons and the return of `otherwise`.
    comparisons = [
        _step(_IF_EQUAL, value, skip_if_true=len(values) - index)
        for index, value in enumerate(values)
    ]
    return [*load, *comparisons, _step(_RETURN, otherwise), _step(_RETURN, if_any)]


def _step(operation: int, value: int, skip_if_true: int = 0, skip_if_false: int = 0) -> bytes:
    return struct.pack("HBBI", operation, skip_if_true, skip_if_false, value)
