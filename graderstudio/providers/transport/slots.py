"""How many calls are in flight at once: fewer when the provider struggles, then more again."""

import contextlib
import threading
from collections.abc import Callable, Iterator

from graderstudio.providers.endpoint import Endpoint
from graderstudio.providers.transport.connection import HttpConnection
from graderstudio.providers.transport.faults import Cause, Fault
from graderstudio.providers.transport.watchdog import Watchdog

POLL_SECONDS = 0.05

_SHRINK_FACTORS = {Cause.BUSY: 0.5, Cause.SERVER_FAULT: 0.9}
"""What each fault multiplies the limit by. A stray 500 says less about load than a 429 does."""


class Slots:
    """A pool of `size` connections, with an adaptive limit on how many are in use at once."""

    def __init__(self, endpoint: Endpoint, size: int) -> None:
        self._size = max(1, size)
        self._limit = float(self._size)
        watchdog = Watchdog()
        self._idle = [HttpConnection(endpoint, watchdog) for _ in range(self._size)]
        self._shrinks = 0
        self._closed = False
        self._changed = threading.Condition()
        self._queue = threading.Lock()

    @contextlib.contextmanager
    def hold(self, check: Callable[[], None]) -> Iterator[HttpConnection]:
        """Wait for a free connection. `check` is called meanwhile, and raises to give up."""
        connection, shrinks_at_start = self._take(check)
        try:
            yield connection
        except Fault as fault:
            self._shrink(_SHRINK_FACTORS.get(fault.cause), shrinks_at_start)
            raise
        else:
            self._grow()
        finally:
            self._release(connection)

    def close(self) -> None:
        """Close the idle connections. Those in use are closed as they come back."""
        with self._changed:
            self._closed = True
            for connection in self._idle:
                connection.close()

    def _take(self, check: Callable[[], None]) -> tuple[HttpConnection, int]:
        """Wait for a slot. Return its connection, and how often the limit has shrunk so far."""
        # Only the first in the queue polls, so hundreds of waiting threads cost nothing.
        with self._queue, self._changed:
            check()
            while self._size - len(self._idle) >= int(self._limit):
                self._changed.wait(POLL_SECONDS)
                check()
            return self._idle.pop(), self._shrinks

    def _release(self, connection: HttpConnection) -> None:
        with self._changed:
            if self._closed:
                connection.close()
            self._idle.append(connection)
            self._changed.notify()

    def _shrink(self, factor: float | None, shrinks_at_start: int) -> None:
        """Lower the limit, unless it has been lowered since the failed call started.

        Calls that were in flight together fail together, and count as one signal.
        """
        with self._changed:
            if factor and shrinks_at_start == self._shrinks:
                self._shrinks += 1
                self._limit = max(1.0, self._limit * factor)

    def _grow(self) -> None:
        """Raise the limit by one slot, or a tenth if that is more, per full round of successes."""
        with self._changed:
            self._limit = min(self._size, self._limit + max(1 / self._limit, 0.1))
