"""Which files confined code may read: Python, its packages and the libraries that they load."""

import os
import sys
import sysconfig
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

_SYSTEM = (
    *("/lib", "/lib64", "/usr/lib", "/usr/lib64", "/usr/local/lib", "/etc/ld.so.cache"),
    *("/usr/share/zoneinfo", "/etc/localtime", "/etc/mime.types"),
    *("/usr/share/nltk_data", "/usr/local/share/nltk_data"),
    *("/dev/urandom", "/proc/cpuinfo", "/sys/devices/system/cpu"),
)


def package_folders() -> list[str]:
    """Return the folders of installed packages.

    The rest of `sys.path` is left out: it also leads to the working folder and editable installs.
    """
    return [path for path in sys.path if Path(path).name in ("site-packages", "dist-packages")]


def readable_paths(hidden: Sequence[Path]) -> list[str]:
    """Return the files and folders that code may read, leaving out `hidden` and private ones."""
    python = [sysconfig.get_path("stdlib"), f"{sys.base_prefix}/lib", *package_folders()]
    needed = {Path(path).resolve() for path in (*python, *_SYSTEM)}
    private = {path.resolve() for path in hidden} | (_always_private() - needed)
    readable: set[str] = set()
    for root in needed:
        readable.update(map(str, _without(root, private)))
    return sorted(readable)


def _always_private() -> set[Path]:
    checkout = Path(__file__).parents[3]
    home = os.path.expanduser("~")  # noqa: PTH111 (unlike Path.home, it never raises)
    folders = (home, tempfile.gettempdir(), checkout)
    return {Path(folder).resolve() for folder in folders}


def _without(path: Path, private: set[Path]) -> Iterator[Path]:
    """Yield paths that together cover `path`, apart from the private ones in it.

    Landlock can only allow, so a folder that holds a private one is allowed child by child.
    """
    if path in private:
        return
    if not any(folder.is_relative_to(path) for folder in private):
        yield path
        return
    with suppress(OSError):
        for child in path.iterdir():
            if not child.is_symlink():
                yield from _without(child, private)
