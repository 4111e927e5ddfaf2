"""Threads for slow work, which share the one database connection of the thread that owns them.

Django opens a connection for each thread, and 256 model calls at once would exhaust PostgreSQL.
So a pool's threads hand their queries to the owner, which runs them while it waits for results.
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
    """Runs each task at once in a thread. The owner limits how many, by watching `busy`."""

    def __init__(self) -> None:
        self.busy = 0
        """Tasks that were submitted and haven't been collected."""
        self._owner_id = threading.get_ident()
        self._thread_count = 0
        self._tasks: SimpleQueue[Callable[[], T] | None] = SimpleQueue()
        """None tells a thread to end."""
        self._callbacks: SimpleQueue[Callable[[], None]] = SimpleQueue()
        """What the pool's threads have asked the owner to run."""
        self._finished: list[Future[T]] = []
        self._is_shut_down = False

    def submit(self, task: Callable[[], T]) -> None:
        self.busy += 1
        if self._thread_count < self.busy:
            self._thread_count += 1
            # A daemon, so that a call that never returns can't keep the process from stopping.
            threading.Thread(target=self._work, daemon=True).start()
        self._tasks.put(task)

    def collect(self, timeout: float) -> list[Future[T]]:
        """Run the threads' callbacks, and return the tasks that have finished.

        It waits up to `timeout` for the first callback. A task that finishes sends one too.
        """
        with suppress(Empty):
            self._callbacks.get(timeout=timeout)()
            for _ in range(self._callbacks.qsize()):
                self._callbacks.get_nowait()()
        finished, self._finished = self._finished, []
        self.busy -= len(finished)
        return finished

    def on_owner(self, callback: Callable[[], R]) -> R:
        """Have the owner run `callback`, and return its result. Any thread may call this.

        Only an `EngineError` is raised here. Any other, such as a lost database, is no fault of the
        task, which would store it as its row's result. It is raised from `collect` instead.
        """
        if threading.get_ident() == self._owner_id:
            return callback()
        future: Future[R] = Future()
        self._callbacks.put(partial(_run_into, future, callback, EngineError))
        while not self._is_shut_down:
            if wait([future], timeout=1).done:
                return future.result()
        raise BlockedError("The work was stopped.")

    def shut_down(self) -> None:
        """Let the threads end. Tasks that are under way finish, and their results are dropped."""
        self._is_shut_down = True
        for _ in range(self._thread_count):
            self._tasks.put(None)

    def _work(self) -> None:
        while task := self._tasks.get():
            future: Future[T] = Future()
            _run_into(future, task, Exception)
            self._callbacks.put(partial(self._mark_finished, future))

    def _mark_finished(self, future: Future[T]) -> None:
        self._finished.append(future)


def _run_into(future: Future[Any], action: Callable[[], Any], caught: type[Exception]) -> None:
    """Call `action`, and put its result, or an error of the `caught` type, in `future`."""
    try:
        future.set_result(action())
    except caught as error:
        future.set_exception(error)
