"""How many calls are in flight at once: fewer when the provider struggles, then more again."""

import contextlib
import threading
from collections.abc import Callable, Iterator

from graderstudio.providers.endpoint import Endpoint
from graderstudio.providers.transport.connection import HttpConnection
from graderstudio.providers.transport.faults import Cause, Fault
from graderstudio.providers.transport.watchdog import Watchdog

POLL_SECONDS = 0.05

_SHRINK = {Cause.BUSY: 0.5, Cause.SERVER_FAULT: 0.9}
"""A stray 500 says less about load than a 429 does."""


class Slots:
    def __init__(self, endpoint: Endpoint, size: int) -> None:
        self._size = max(1, size)
        self._limit = float(self._size)
        watchdog = Watchdog()
        self._idle = [HttpConnection(endpoint, watchdog) for _ in range(self._size)]
        self._cuts = 0
        self._closed = False
        self._changed = threading.Condition()
        self._queue = threading.Lock()

    @contextlib.contextmanager
    def hold(self, check: Callable[[], None]) -> Iterator[HttpConnection]:
        """Wait for a free line. `check` is called meanwhile, and raises to give up."""
        line, cuts = self._take(check)
        try:
            yield line
        except Fault as fault:
            self._shrink(_SHRINK.get(fault.cause), cuts)
            raise
        else:
            self._grow()
        finally:
            self._give_back(line)

    def close(self) -> None:
        """Lines that are in use are closed as they come back."""
        with self._changed:
            self._closed = True
            for line in self._idle:
                line.close()

    def _take(self, check: Callable[[], None]) -> tuple[HttpConnection, int]:
        # Only the first in the queue polls, so hundreds of waiting threads cost nothing.
        with self._queue, self._changed:
            check()
            while self._size - len(self._idle) >= int(self._limit):
                self._changed.wait(POLL_SECONDS)
                check()
            return self._idle.pop(), self._cuts

    def _give_back(self, line: HttpConnection) -> None:
        with self._changed:
            if self._closed:
                line.close()
            self._idle.append(line)
            self._changed.notify()

    def _shrink(self, factor: float | None, cuts_at_start: int) -> None:
        """Calls that were in flight together fail together, and count as one signal."""
        with self._changed:
            if factor and cuts_at_start == self._cuts:
                self._cuts += 1
                self._limit = max(1.0, self._limit * factor)

    def _grow(self) -> None:
        """By one slot, or a tenth if that is more, for each full round of successes."""
        with self._changed:
            self._limit = min(self._size, self._limit + max(1 / self._limit, 0.1))
