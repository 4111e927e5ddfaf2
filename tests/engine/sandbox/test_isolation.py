"""Each guard is tried on a file, server or process that the test itself made."""

import errno
import os
import select
import socket
import subprocess
import sys
from importlib.util import find_spec
from pathlib import Path

import pytest

from graderstudio.engine.sandbox import Sandbox
from graderstudio.engine.sandbox.readable import readable_paths
from tests.support.sandbox import failure, needs_isolation, run

pytestmark = needs_isolation

LIBC = "libc = ctypes.CDLL(None, use_errno=True)\n"


def is_refused(sandbox, body, *arguments):
    return failure(sandbox, body, *arguments).raised.type == "PermissionError"


@pytest.fixture
def secret(tmp_path):
    path = tmp_path / "secret.txt"
    path.write_text("secret")
    return path


@pytest.fixture
def dummy():
    with subprocess.Popen(
        [sys.executable, "-S", "-c", "input()"], stdin=subprocess.PIPE
    ) as process:
        yield process
        process.kill()


@pytest.fixture
def packages(tmp_path, monkeypatch):
    """A folder of packages, inside a home folder."""
    folder = tmp_path / "home" / "site-packages"
    (folder / "data").mkdir(parents=True)
    (folder / "data" / "keys.txt").write_text("secret")
    (folder / "shortcut").symlink_to(folder / "data")
    (folder / "installed.py").write_text("ANSWER = 42")
    monkeypatch.setenv("HOME", str(folder.parent))
    monkeypatch.syspath_prepend(folder)
    return folder


CHANGES = [
    "open(x, 'a')",
    "open(x + '.new', 'w')",
    "os.open(x, os.O_RDONLY | os.O_TRUNC)",
    "os.truncate(x, 0)",
    "os.remove(x)",
    "os.rename(x, 'mine')",
    "os.link(x, 'mine')",
    "os.symlink(x, 'mine')",
    "os.chmod(x, 0o777)",
    "os.chown(x, os.getuid(), os.getgid())",
    "os.utime(x, (0, 0))",
    "os.setxattr(x, 'user.note', b'x')",
]


@pytest.mark.parametrize("attempt", ["open(x)", "os.listdir(os.path.dirname(x))", *CHANGES])
def test_other_files_are_out_of_reach(sandbox, secret, attempt):
    before = secret.stat().st_ctime_ns
    assert is_refused(sandbox, attempt, str(secret))
    assert secret.stat().st_ctime_ns == before
    assert secret.read_text() == "secret"


@pytest.mark.parametrize("attempt", [*CHANGES, "os.fchmod(os.open(x, os.O_RDONLY), 0o777)"])
def test_packages_cannot_be_changed(packages, attempt):
    with Sandbox() as sandbox:
        assert is_refused(sandbox, attempt, str(packages / "installed.py"))


def test_a_hidden_folder_stays_hidden_among_the_packages(packages):
    with Sandbox(hidden=[packages / "data"]) as sandbox:
        assert run(sandbox, "import installed\nreturn installed.ANSWER") == 42
        assert is_refused(sandbox, "open(x)", str(packages / "data" / "keys.txt"))
        assert is_refused(sandbox, "open(x)", str(packages / "shortcut" / "keys.txt"))
        assert is_refused(sandbox, "os.listdir(x)", str(packages / "data"))


def test_home_is_unreadable_apart_from_its_packages(packages):
    notes = packages.parent / "notes.txt"
    notes.write_text("secret")
    with Sandbox() as sandbox:
        assert run(sandbox, "import installed\nreturn installed.ANSWER") == 42
        assert is_refused(sandbox, "open(x)", str(notes))


def test_a_checkout_on_the_import_path_is_not_readable(secret, monkeypatch, pytestconfig):
    monkeypatch.syspath_prepend(secret.parent)
    with Sandbox() as sandbox:
        assert is_refused(sandbox, "open(x)", str(secret))
    assert not any(pytestconfig.rootpath.is_relative_to(path) for path in readable_paths([]))


def test_its_own_folder_works_and_is_its_alone(sandbox):
    body = """\
        os.makedirs('a/b')
        open('a/b/note', 'w').write('hello')
        os.rename('a/b/note', 'a/b/kept')
        return os.path.abspath('a/b/kept'), open('a/b/kept').read()"""
    path, text = run(sandbox, body)
    assert text == "hello"
    assert is_refused(sandbox, "open(x)", path)


@pytest.mark.parametrize("kind", [socket.SOCK_STREAM, socket.SOCK_DGRAM])
@pytest.mark.parametrize("family", [socket.AF_INET, socket.AF_UNIX])
def test_no_server_can_be_reached(sandbox, family, kind):
    with socket.socket(family, kind) as server:
        server.bind(("127.0.0.1", 0) if family == socket.AF_INET else f"\0test-{os.getpid()}")
        if kind == socket.SOCK_STREAM:
            server.listen()
        address = server.getsockname()
        error = failure(sandbox, f"socket.socket({family:d}, {kind:d}).connect({address!r})")
        assert "can't use the network" in str(error)
        readable, _, _ = select.select([server], [], [], 0)
        assert readable == []


def test_a_socket_pair_cannot_be_pointed_elsewhere(sandbox):
    assert is_refused(sandbox, "socket.socketpair(type=socket.SOCK_DGRAM)")
    with socket.socket(socket.AF_UNIX) as server:
        address = f"\0test-{os.getpid()}"
        server.bind(address)
        server.listen()
        assert is_refused(sandbox, "socket.socketpair()[0].connect(x)", address)


def test_io_uring_is_absent(sandbox):
    body = "return libc.syscall(425, 1, ctypes.create_string_buffer(120)), ctypes.get_errno()"
    assert run(sandbox, LIBC + body) == [-1, errno.ENOSYS]


@pytest.mark.parametrize(
    "attempt",
    [
        "os.kill(x, 15)",
        "resource.prlimit(x, resource.RLIMIT_NOFILE, (9, 9))",
        "os.setpriority(os.PRIO_PROCESS, x, 19)",
        "os.sched_setaffinity(x, {0})",
        "fcntl.fcntl(os.pipe()[0], fcntl.F_SETOWN, x)",
        "fcntl.ioctl(socket.socketpair()[0], 0x8901, x.to_bytes(4, 'little'))",
        "open(f'/proc/{x}/environ')",
        "open(f'/proc/{x}/cmdline')",
        "open(f'/proc/{x}/mem', 'rb')",
        "os.readlink(f'/proc/{x}/cwd')",
        LIBC + "if libc.ptrace(0x4206, x, 0, 0): raise OSError(ctypes.get_errno(), '')",
        LIBC + "if libc.process_vm_readv(x, 0, 0, 0, 0, 0): raise OSError(ctypes.get_errno(), '')",
        LIBC + "if libc.sigqueue(x, 15, 0): raise OSError(ctypes.get_errno(), '')",
    ],
)
def test_other_processes_are_out_of_reach(sandbox, dummy, attempt):
    assert is_refused(sandbox, attempt, dummy.pid)
    assert dummy.poll() is None


@pytest.mark.parametrize(
    "attempt",
    [
        "os.fork() or os._exit(0)",
        "import subprocess; subprocess.run([sys.executable, '-c', ''])",
        "os.execv(sys.executable, [sys.executable, '-c', ''])",
        "os.memfd_create('uncounted')",
        "mmap.mmap(-1, 4096)",
        "os.posix_fallocate(os.open('big', os.O_CREAT | os.O_RDWR), 0, 4096)",
        LIBC + "if libc.prctl(1, 0, 0, 0, 0): raise OSError(ctypes.get_errno(), '')",
    ],
)
def test_the_limits_cannot_be_sidestepped(sandbox, attempt):
    assert is_refused(sandbox, attempt)


def test_the_limits_cannot_be_raised(sandbox):
    error = failure(sandbox, "resource.setrlimit(resource.RLIMIT_AS, (-1, -1))")
    assert "not allowed to raise" in str(error)


def test_nothing_is_inherited(secret, monkeypatch):
    monkeypatch.setenv("SECRET_KEY", "secret")
    with secret.open() as file, Sandbox() as sandbox:
        os.set_inheritable(file.fileno(), True)
        assert "SECRET_KEY" not in run(sandbox, "return list(os.environ)")
        pid = run(sandbox, "return os.getpid()")
        held = Path(f"/proc/{pid}/fd").iterdir()
        assert secret not in [descriptor.readlink() for descriptor in held]


@pytest.mark.parametrize(
    ("package", "use"),
    [
        ("asyncio", "return asyncio.run(asyncio.sleep(0, 2))"),
        ("sqlite3", "return sqlite3.connect('db').execute('create table t as select 1') and 2"),
        ("numpy", "return numpy.linalg.norm([0, 2])"),
        ("rapidfuzz", "return rapidfuzz.distance.Levenshtein.distance('ab', 'cd')"),
        ("pandas", "return pandas.Series([1, 3]).mean()"),
        ("sklearn.cluster", "return len(sklearn.cluster.KMeans(2).fit_predict([[0], [9]]))"),
        ("nltk", "return nltk.edit_distance('ab', 'cd')"),
    ],
)
def test_packages_work(sandbox, package, use):
    if not find_spec(package.partition(".")[0]):
        pytest.skip(f"{package} isn't installed")
    assert run(sandbox, f"import {package}\n{use}") == 2
