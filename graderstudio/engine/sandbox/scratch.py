"""The one folder that confined code can write to."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice
from pathlib import Path

from graderstudio.engine.sandbox.limits import SCRATCH_FILES

_GONE = (FileNotFoundError, NotADirectoryError, ProcessLookupError)
_INODE_COLUMN = 4  # In /proc/<pid>/maps.


class Scratch:
    """A temporary folder that may hold up to `limit` bytes."""

    def __init__(self, limit: int) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="graderstudio-sandbox-")).resolve()
        self._limit = limit

    def is_overfull(self, pid: int | None = None) -> bool:
        """Whether the folder holds too many bytes or too many files.

        With the `pid` of the process that uses it, files that are deleted but still held count too.
        """
        try:
            sizes = list(islice(self._sizes(), SCRATCH_FILES + 1))
            held = self._deleted_bytes(Path(f"/proc/{pid}")) if pid else 0
        except OSError:
            return True  # A folder that can't be measured could hold anything.
        return len(sizes) > SCRATCH_FILES or sum(sizes) + held > self._limit

    def remove(self) -> None:
        """Delete the folder and all that is in it.

        Unlike `shutil.rmtree`, this copes with any depth and with folders made unreadable.
        """
        folders = [self.path]
        for folder in folders:
            for path in list(folder.iterdir()):
                if path.is_dir() and not path.is_symlink():
                    path.chmod(0o700)
                    # Moving each folder to the top keeps paths short, however deep it lay.
                    moved = path.rename(tempfile.mkdtemp(dir=self.path))
                    folders.append(moved)
                else:
                    path.unlink()
        for folder in reversed(folders):
            folder.rmdir()

    def _sizes(self) -> Iterator[int]:
        """Yield the size of each file and folder, at any depth."""
        folders = [str(self.path)]
        for folder in folders:
            with suppress(*_GONE), os.scandir(folder) as entries:
                for entry in entries:
                    if entry.is_dir(follow_symlinks=False):
                        folders.append(entry.path)
                    with suppress(*_GONE):
                        yield entry.stat(follow_symlinks=False).st_size

    def _deleted_bytes(self, process: Path) -> int:
        """Return the size of the deleted files that a process holds, from its folder in /proc."""
        # An ending process hides these, and a system without /proc has none.
        with suppress(*_GONE, PermissionError):
            mapped = self._deleted_and_mapped(process)
            sizes = dict(_deleted_and_open(process))
            # A file that is only mapped can't be measured. Look twice, in case it was just closed.
            only_mapped = mapped - sizes.keys()
            if only_mapped and only_mapped & self._deleted_and_mapped(process):
                return self._limit + 1
            return sum(sizes.values())
        return 0

    def _deleted_and_mapped(self, process: Path) -> set[int]:
        """Return the inodes of this folder's deleted files that a process has mapped in memory."""
        lines = (process / "maps").read_bytes().splitlines()
        deleted = (line for line in lines if line.endswith(b" (deleted)"))
        return {int(line.split()[_INODE_COLUMN]) for line in deleted if bytes(self.path) in line}


def _deleted_and_open(process: Path) -> Iterator[tuple[int, int]]:
    """Yield the inode and size of each deleted file that a process has open."""
    for descriptor in (process / "fd").iterdir():
        with suppress(*_GONE):
            status = descriptor.stat()
            if status.st_nlink == 0:
                yield status.st_ino, status.st_size
