"""One child process and its three pipes: requests, replies and whatever it prints."""

import os
import selectors
import signal
import subprocess
import sys
import threading
from contextlib import suppress
from pathlib import Path
from time import monotonic

from graderstudio.common.storable import storable_text
from graderstudio.engine.sandbox.limits import PRINTED_BYTES, REPLY_BYTES

_START = (
    "import sys; sys.path.insert(0, sys.argv[1]); "
    "from inside.main import main; main(int(sys.argv[2]))"
)
# No site packages, working folder or .pyc files; unbuffered, so that prints survive a crash.
_PYTHON = (sys.executable, "-S", "-P", "-B", "-u", "-X", "utf8", "-c", _START)
_ENVIRONMENT = {
    "PYTHONHASHSEED": "0",
    # Each thread and arena reserves address space, which is what the memory limit counts.
    "OMP_NUM_THREADS": "1",
    "OPENBLAS_NUM_THREADS": "1",
    "MALLOC_ARENA_MAX": "1",
    "JOBLIB_MULTIPROCESSING": "0",
}
_READ_BYTES = 2**20


class Process:
    """A child Python, with which data is exchanged without blocking.

    Only `signal` and `kill` may be called while another thread is using it.
    """

    def __init__(self, folder: Path) -> None:
        self._replies, reply_end = os.pipe()
        self._prints, print_end = os.pipe()
        request_end, self._requests = os.pipe()
        self._selector = selectors.PollSelector()
        try:
            self._child = _start(folder, request_end, print_end, reply_end)
        except OSError:
            self.close()
            raise
        finally:
            for end in (request_end, print_end, reply_end):
                os.close(end)
        os.set_blocking(self._requests, False)
        self._selector.register(self._replies, selectors.EVENT_READ)
        self._selector.register(self._prints, selectors.EVENT_READ)
        self._reaping = threading.Lock()
        self._unsent = memoryview(b"")
        self._printed = b""
        self.pid = self._child.pid
        self.received = bytearray()

    @property
    def has_hung_up(self) -> bool:
        """Whether the child has closed its end of the reply pipe, as it does on exiting."""
        return self._replies not in self._selector.get_map()

    @property
    def is_request_sent(self) -> bool:
        return not self._unsent

    def send(self, request: bytes) -> None:
        """Queue a request for `pump` to write, and forget the last reply."""
        self.received.clear()
        self._unsent = memoryview(request)
        self._selector.register(self._requests, selectors.EVENT_WRITE)

    def pump(self, seconds: float) -> bool:
        """Read and write what the pipes allow, waiting up to `seconds`. Return whether any did."""
        ready = self._selector.select(seconds)
        for key, _ in ready:
            if key.fd == self._requests:
                self._write()
            else:
                self._read(key.fd)
        return bool(ready)

    def wait_for_hang_up(self, seconds: float) -> None:
        deadline = monotonic() + seconds
        while not self.has_hung_up:
            seconds_left = deadline - monotonic()
            if seconds_left <= 0:
                return
            self.pump(seconds_left)

    def take_printed(self) -> str:
        """Return what the child has printed since the last time that this was called."""
        self.pump(0)
        printed = self._printed
        self._printed = b""
        return storable_text(printed.decode(errors="replace"))

    def signal(self, number: signal.Signals) -> None:
        # Once the child is reaped, its id may be another process's.
        with self._reaping, suppress(ProcessLookupError, PermissionError):
            if self._child.returncode is None:
                os.killpg(self.pid, number)

    def kill(self) -> int:
        """Kill the child, wait for it, and return its exit status."""
        self.signal(signal.SIGKILL)
        with self._reaping:
            return self._child.wait()

    def close(self) -> None:
        self._selector.close()
        for end in (self._requests, self._replies, self._prints):
            os.close(end)

    def _write(self) -> None:
        try:
            written = os.write(self._requests, self._unsent)
            self._unsent = self._unsent[written:]
        except BrokenPipeError:
            self._unsent = memoryview(b"")
        if not self._unsent:
            self._selector.unregister(self._requests)

    def _read(self, pipe: int) -> None:
        data = os.read(pipe, _READ_BYTES)
        if not data:
            self._selector.unregister(pipe)
        elif pipe == self._prints:
            self._printed = _without_middle(self._printed + data)
        elif len(self.received) <= REPLY_BYTES:
            self.received += data


def _start(folder: Path, requests: int, prints: int, replies: int) -> subprocess.Popen[bytes]:
    return subprocess.Popen(
        [*_PYTHON, str(Path(__file__).parent), str(replies)],
        stdin=requests,
        stdout=prints,
        stderr=prints,
        pass_fds=[replies],
        cwd=folder,
        env={**_ENVIRONMENT, "HOME": str(folder), "TMPDIR": str(folder)},
        start_new_session=True,
    )


def _without_middle(printed: bytes) -> bytes:
    """Return the output, or only its start and its end if it is over the limit."""
    if len(printed) <= PRINTED_BYTES:
        return printed
    half = PRINTED_BYTES // 2
    return printed[:half] + "\n…\n".encode() + printed[-half:]
