"""Deadlines for many calls, kept by one thread. A timer each would slow a run by a tenth."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

POLL_SECONDS = 0.05


class Watchdog:
    """Its thread runs only while there is something to watch, so it needs no closing."""

    def __init__(self) -> None:
        self._deadlines: dict[Callable[[], None], float] = {}
        self._is_awake = False
        self._lock = threading.Lock()

    @contextmanager
    def after(self, seconds: float, alarm: Callable[[], None]) -> Iterator[None]:
        """Call `alarm` if the block takes longer than this. It is never called after the block."""
        with self._lock:
            if not self._is_awake:
                threading.Thread(target=self._watch, name="watchdog", daemon=True).start()
                self._is_awake = True
            self._deadlines[alarm] = time.monotonic() + seconds
        try:
            yield
        finally:
            with self._lock:
                self._deadlines.pop(alarm, None)

    def _watch(self) -> None:
        while self._ring_overdue():
            time.sleep(POLL_SECONDS)

    def _ring_overdue(self) -> bool:
        """Return whether anything is left to watch."""
        with self._lock:
            now = time.monotonic()
            for alarm in [alarm for alarm, due in self._deadlines.items() if due <= now]:
                del self._deadlines[alarm]
                alarm()
            self._is_awake = bool(self._deadlines)
            return self._is_awake
