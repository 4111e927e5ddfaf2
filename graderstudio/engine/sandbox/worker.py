"""One confined process that holds one source and answers calls to its functions."""

import json
import os
import re
import secrets
import signal
import threading
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from time import monotonic
from typing import Any, NoReturn

from pydantic import BaseModel, ConfigDict, ValidationError

from graderstudio.common.wording import figure
from graderstudio.engine.errors import BlockedError, ErrorKind
from graderstudio.engine.sandbox import failures
from graderstudio.engine.sandbox.failures import CodeError, Raised
from graderstudio.engine.sandbox.inside.running import FILENAME
from graderstudio.engine.sandbox.limits import REPLY_BYTES, THREADS, Limits
from graderstudio.engine.sandbox.process import Process
from graderstudio.engine.sandbox.readable import package_folders
from graderstudio.engine.sandbox.scratch import Scratch

CLOSED = "The code was stopped because its sandbox was closed."

_START_SECONDS = 60
_EXIT_SECONDS = 0.5  # How long a failing process gets to say which line it was running.
_CHECK_SECONDS = 0.05  # How often its folder and its threads are checked.
_RUNNING_LINE = re.compile(rf'File "{re.escape(FILENAME)}", line (\d{{1,7}})'.encode())


@dataclass(frozen=True, slots=True)
class Reply:
    """What a function returned, and what it printed."""

    value: Any
    printed: str

    @property
    def details(self) -> dict[str, Any]:
        return {"printed": self.printed} if self.printed else {}


class _Message(BaseModel):
    """One line from the process: a value, an exception, or why the value couldn't be sent."""

    model_config = ConfigDict(defer_build=True)

    id: str
    value: Any = None
    raised: Raised | None = None
    unsendable: str | None = None


class Worker:
    """A confined process and its scratch folder.

    It dies with the thread that made it. Any thread may `stop` it, even during a call.
    """

    def __init__(self, source: str, limits: Limits) -> None:
        self.source = source
        self.is_usable = True
        self._limits = limits
        self._scratch = Scratch(limits.scratch_bytes)
        try:
            self._process = Process(self._scratch.path)
        except OSError:
            self._scratch.remove()
            raise
        self._in_use = threading.Lock()
        self._is_stopping = False
        self._is_removed = False
        self._is_isolated = False
        self._next_check = 0.0

    def confine(self, readable: list[str] | None) -> str:
        """Set the process's limits, and isolate it so that it can read only `readable`.

        With None, it is limited but not isolated. Return what stood in the way, or else "".
        """
        self._is_isolated = readable is not None
        setup = {
            "source": self.source,
            "isolated": self._is_isolated,
            "readable": readable,
            "packages": package_folders(),
            "scratch": str(self._scratch.path),
            "parent": os.getpid(),
            "memory_bytes": self._limits.memory_bytes,
            "scratch_bytes": self._limits.scratch_bytes,
            "reply_bytes": REPLY_BYTES,
        }
        try:
            return str(self._ask(setup, _START_SECONDS).value)
        except CodeError as error:
            printed = error.details.get("printed", "")
            _, _, last_line = printed.strip().rpartition("\n")
            return f"The sandbox couldn't start: it {error.what} {last_line}".strip()

    def call(self, function: str, *arguments: Any, seconds: float | None = None) -> Reply:
        """Call a function of the source. Raise `CodeError` if it gives no value.

        The arguments and the value travel as JSON. `seconds` can only shorten the time limit.
        """
        allowed = min(seconds or self._limits.seconds, self._limits.seconds)
        return self._ask({"function": function, "arguments": arguments}, allowed)

    def stop(self) -> None:
        """Kill the process and remove its folder. Doing so twice is harmless."""
        self._is_stopping = True
        self.is_usable = False
        self._process.kill()
        with self._in_use:
            if not self._is_removed:
                self._is_removed = True
                self._process.close()
                self._scratch.remove()

    def _ask(self, request: dict[str, Any], seconds: float) -> Reply:
        with self._in_use:
            if self._is_stopping:
                raise BlockedError(CLOSED)
            self.is_usable = False  # It stays so if the exchange raises.
            message = self._exchange(request, seconds)
            ran_out_of_memory = message.raised and message.raised.type == "MemoryError"
            self.is_usable = not ran_out_of_memory
            printed = self._process.take_printed()
        if raised := message.raised:
            what = failures.describe_exception(raised, self._limits)
            raise CodeError(what, printed, raised.line, raised=raised)
        if message.unsendable is not None:
            raise CodeError(f"returned something unusable: {message.unsendable}.", printed)
        return Reply(message.value, printed)

    def _exchange(self, request: dict[str, Any], seconds: float) -> _Message:
        """Wake the process, send it a request, and return its reply."""
        request_id = secrets.token_hex(8)
        self._process.signal(signal.SIGCONT)
        self._process.send(json.dumps({"id": request_id, **request}).encode() + b"\n")
        self._wait_for_line(seconds)
        message = self._read_message(request_id)
        if self._is_isolated:
            # Threads that it left behind must not run while nobody is watching.
            self._process.signal(signal.SIGSTOP)
        if self._scratch.is_overfull():
            self._fail(failures.describe_full_scratch(self._limits))
        return message

    def _wait_for_line(self, seconds: float) -> None:
        process = self._process
        deadline = monotonic() + seconds
        while not (process.has_hung_up or b"\n" in process.received):
            if len(process.received) > REPLY_BYTES:
                return
            if monotonic() >= deadline:
                self._time_out(seconds)
            self._enforce_limits()
            process.pump(_CHECK_SECONDS)

    def _enforce_limits(self) -> None:
        """Enforce the limits that the kernel has no setting for."""
        if monotonic() < self._next_check:
            return
        if self._scratch.is_overfull(self._process.pid):
            self._fail(failures.describe_full_scratch(self._limits))
        if _count_threads(self._process.pid) > THREADS:
            self._fail(f"started more than {THREADS} threads.")
        self._next_check = monotonic() + _CHECK_SECONDS

    def _read_message(self, request_id: str) -> _Message:
        """Return the reply that was received. Fail unless it answers this request."""
        with suppress(ValidationError):
            message = _Message.model_validate_json(self._process.received)
            if message.id == request_id and self._process.is_request_sent:
                return message
        return self._fail_without_reply()

    def _fail_without_reply(self) -> NoReturn:
        self._process.wait_for_hang_up(_EXIT_SECONDS)
        if self._process.has_hung_up:
            self._fail(failures.describe_exit(self._process.kill()))
        self._fail("sent back something that can't be read.")

    def _time_out(self, seconds: float) -> NoReturn:
        self._process.signal(signal.SIGUSR1)  # Makes it write its traceback and exit.
        self._process.wait_for_hang_up(_EXIT_SECONDS)
        unit = "second" if seconds == 1 else "seconds"
        self._fail(f"was still running after {figure(seconds)} {unit}.", ErrorKind.TIMEOUT)

    def _fail(self, what: str, kind: ErrorKind = ErrorKind.CODE) -> NoReturn:
        """Kill the process and raise, with the line that was running if the process said which."""
        self._process.kill()
        if self._is_stopping:
            raise BlockedError(CLOSED)
        running = _RUNNING_LINE.search(self._process.received)
        line = int(running[1]) if running else None
        raise CodeError(what, self._process.take_printed(), line, kind)


def _count_threads(pid: int) -> int:
    with suppress(OSError):
        return sum(1 for _ in Path(f"/proc/{pid}/task").iterdir())
    return 0
