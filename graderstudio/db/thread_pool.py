"""Threads for slow work, which share the one database connection of the thread that owns them.

Django opens a connection for each thread, and 256 model calls at once would exhaust PostgreSQL.
So a crew's threads hand their queries to the owner, which runs them while it waits for results.
"""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from functools import partial
from queue import Empty, SimpleQueue
from typing import Any, Generic, TypeVar

from graderstudio.engine.errors import BlockedError, EngineError

T = TypeVar("T")
R = TypeVar("R")


class ThreadPool(Generic[T]):
    def __init__(self) -> None:
        self.busy = 0
        """Jobs that were submitted and haven't been collected."""
        self._owner = threading.get_ident()
        self._threads = 0
        self._jobs: SimpleQueue[Callable[[], T] | None] = SimpleQueue()
        self._callbacks: SimpleQueue[Callable[[], None]] = SimpleQueue()
        self._finished: list[Future[T]] = []
        self._is_shut_down = False

    def submit(self, job: Callable[[], T]) -> None:
        self.busy += 1
        if self._threads < self.busy:
            self._threads += 1
            # A daemon, so that a call that never returns can't keep the process from stopping.
            threading.Thread(target=self._work, daemon=True).start()
        self._jobs.put(job)

    def collect(self, timeout: float) -> list[Future[T]]:
        """Run the crew's errands, waiting up to `timeout` for the first; return finished jobs."""
        with suppress(Empty):
            self._callbacks.get(timeout=timeout)()
            for _ in range(self._callbacks.qsize()):
                self._callbacks.get_nowait()()
        finished, self._finished = self._finished, []
        self.busy -= len(finished)
        return finished

    def on_owner(self, callback: Callable[[], R]) -> R:
        """From any thread: have the owner run this, and return what it gives.

        Only an `EngineError` comes back. Any other, such as a lost database, is no fault of the
        job's, which would store it as its row's result. It is raised from `collect` instead.
        """
        if threading.get_ident() == self._owner:
            return callback()
        future: Future[R] = Future()
        self._callbacks.put(partial(_settle, future, callback, EngineError))
        while not self._is_shut_down:
            if wait([future], timeout=1).done:
                return future.result()
        raise BlockedError("The work was stopped.")

    def shut_down(self) -> None:
        """Let the threads end. Jobs that are under way are left to finish unheard."""
        self._is_shut_down = True
        for _ in range(self._threads):
            self._jobs.put(None)

    def _work(self) -> None:
        while job := self._jobs.get():
            future: Future[T] = Future()
            _settle(future, job, Exception)
            self._callbacks.put(partial(self._report, future))

    def _report(self, future: Future[T]) -> None:
        self._finished.append(future)


def _settle(future: Future[Any], action: Callable[[], Any], caught: type[Exception]) -> None:
    try:
        future.set_result(action())
    except caught as error:
        future.set_exception(error)
