"""Limits which files this process can open or change, with Linux's Landlock."""

import os
import stat
import struct

from . import kernel

# The numbers of Landlock's system calls.
_CREATE_RULESET = 444
_ADD_RULE = 445
_RESTRICT_SELF = 446

_ASK_VERSION = 1  # A flag of _CREATE_RULESET.
_PATH_BENEATH = 1  # The type of rule that covers a path and everything under it.

# Access rights, from linux/landlock.h.
_WRITE_FILE = 1 << 1
_READ_FILE = 1 << 2
_READ_DIR = 1 << 3
_REMOVE_DIR = 1 << 4
_REMOVE_FILE = 1 << 5
_MAKE_DIR = 1 << 7
_MAKE_FILE = 1 << 8
_MOVE = 1 << 13
_TRUNCATE = 1 << 14

# How many of the rights each version of Landlock knows.
_RIGHTS_IN_OLD_VERSIONS = {1: 13, 2: 14}
_RIGHTS_IN_LATER_VERSIONS = 15

_READ = _READ_FILE | _READ_DIR
_WRITE = _WRITE_FILE | _TRUNCATE | _MAKE_FILE | _MAKE_DIR | _REMOVE_FILE | _REMOVE_DIR | _MOVE
_FILE_RIGHTS = _READ_FILE | _WRITE_FILE | _TRUNCATE


def restrict(readable: list[str], writable: list[str]) -> None:
    """Allow this process only to read under `readable`, and to read and write under `writable`."""
    known = _known_rights()
    attributes = struct.pack("Q", known)
    ruleset = kernel.call("syscall", _CREATE_RULESET, attributes, len(attributes), 0)
    try:
        for path in readable:
            _allow(ruleset, path, _READ)
        for path in writable:
            _allow(ruleset, path, (_READ | _WRITE) & known)
        kernel.call("syscall", _RESTRICT_SELF, ruleset, 0)
    finally:
        os.close(ruleset)


def _known_rights() -> int:
    """Return a mask of every right that this kernel can withhold.

    The seccomp filter covers what old kernels lack.
    """
    version = kernel.call("syscall", _CREATE_RULESET, None, 0, _ASK_VERSION)
    rights = _RIGHTS_IN_OLD_VERSIONS.get(version, _RIGHTS_IN_LATER_VERSIONS)
    return (1 << rights) - 1


def _allow(ruleset: int, path: str, rights: int) -> None:
    """Add a rule that grants these rights under a path. A path that can't be opened is skipped."""
    try:
        target = os.open(path, os.O_PATH)
    except (FileNotFoundError, PermissionError):
        return
    try:
        if not stat.S_ISDIR(os.fstat(target).st_mode):
            rights &= _FILE_RIGHTS
        rule = struct.pack("=Qi", rights, target)
        kernel.call("syscall", _ADD_RULE, ruleset, _PATH_BENEATH, rule, 0)
    finally:
        os.close(target)
