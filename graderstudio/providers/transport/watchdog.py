"""Deadlines for many calls, kept by one thread. A timer each would slow a run by a tenth."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

POLL_SECONDS = 0.05


class Watchdog:
    """Calls back when a deadline passes.

    Its thread runs only while there is something to watch, so it needs no closing.
    """

    def __init__(self) -> None:
        self._deadlines: dict[Callable[[], None], float] = {}
        self._is_running = False
        self._lock = threading.Lock()

    @contextmanager
    def after(self, seconds: float, callback: Callable[[], None]) -> Iterator[None]:
        """Call `callback` if the block takes longer than this, but never once it has ended."""
        with self._lock:
            if not self._is_running:
                threading.Thread(target=self._watch, name="watchdog", daemon=True).start()
                self._is_running = True
            self._deadlines[callback] = time.monotonic() + seconds
        try:
            yield
        finally:
            with self._lock:
                self._deadlines.pop(callback, None)

    def _watch(self) -> None:
        while self._call_overdue():
            time.sleep(POLL_SECONDS)

    def _call_overdue(self) -> bool:
        """Run the callbacks that are due. Return whether anything is left to watch."""
        with self._lock:
            now = time.monotonic()
            overdue = [callback for callback, due in self._deadlines.items() if due <= now]
            for callback in overdue:
                del self._deadlines[callback]
                callback()
            self._is_running = bool(self._deadlines)
            return self._is_running
