"""Hands out confined processes, and keeps them warm between rows."""

import threading
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import cache, cached_property
from pathlib import Path
from typing import Any, Self

from graderstudio.engine.errors import BlockedError
from graderstudio.engine.sandbox.failures import CodeError
from graderstudio.engine.sandbox.limits import Limits
from graderstudio.engine.sandbox.readable import readable_paths
from graderstudio.engine.sandbox.sources import size_problem
from graderstudio.engine.sandbox.worker import CLOSED, Reply, Worker

# How many idle workers are kept. This exceeds the number that run at once, so that a suite's
# graders don't push each other out on every row.
_KEPT_WARM = 8
_DEFAULT_LIMITS = Limits()


@cache
def isolation_problem() -> str:
    """Try isolating a process. Return what stands in the way on this machine, or else ""."""
    try:
        worker = Worker("", _DEFAULT_LIMITS)
    except OSError as error:
        return f"The sandbox couldn't start: {error.strerror}."
    try:
        return worker.confine(readable=[])
    finally:
        worker.stop()


class Sandbox:
    """A pool of confined processes, of which at most `processes` run code at once.

    Code can't read the `hidden` paths, even where they lie among Python's own files. On a machine
    that can't isolate code, calls raise `BlockedError` unless `allow_unisolated` is set.
    """

    def __init__(
        self,
        *,
        hidden: Sequence[Path] = (),
        allow_unisolated: bool = False,
        limits: Limits = _DEFAULT_LIMITS,
        processes: int = 2,
    ) -> None:
        self._hidden = hidden
        self._allow_unisolated = allow_unisolated
        self._limits = limits
        self._slots = threading.Semaphore(processes)
        self._lock = threading.Lock()
        self._workers: set[Worker] = set()
        self._idle: list[Worker] = []
        self._is_closed = False
        # The kernel kills a worker when the thread that made it ends, so one thread makes them all.
        self._spawner = ThreadPoolExecutor(1, thread_name_prefix="sandbox")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def call(
        self, source: str, function: str, *arguments: Any, seconds: float | None = None
    ) -> Reply:
        """Call a function of `source` in a process that has run no other source."""
        with self._slots:
            worker = self._take_idle(source) or self._start(source)
            try:
                return worker.call(function, *arguments, seconds=seconds)
            finally:
                self._put_back(worker)

    @contextmanager
    def fresh(self, source: str) -> Iterator[Worker]:
        """Yield a process that nothing has used before, and nothing will use after."""
        with self._slots:
            worker = self._start(source)
            try:
                yield worker
            finally:
                self._discard(worker)

    def close(self) -> None:
        """Stop every process. Calls that are under way or waiting raise `BlockedError`."""
        with self._lock:
            self._is_closed = True
            workers = list(self._workers)
            self._idle = []
        for worker in workers:
            self._discard(worker)
        self._spawner.shutdown()

    @cached_property
    def _readable(self) -> list[str] | None:
        """The paths that code may read, or None if it is to run without isolation."""
        problem = isolation_problem()
        if not problem:
            return readable_paths(self._hidden)
        if self._allow_unisolated:
            return None
        raise BlockedError(
            f"Graders that run code are turned off. {problem} "
            "An admin can turn them on under Settings."
        )

    def _start(self, source: str) -> Worker:
        if problem := size_problem(source):
            raise CodeError(problem)
        readable = self._readable
        worker = self._spawn(source)
        if problem := worker.confine(readable):
            self._discard(worker)
            raise BlockedError(f"The code wasn't run. {problem}")
        return worker

    def _spawn(self, source: str) -> Worker:
        with self._lock:
            if self._is_closed:
                raise BlockedError(CLOSED)
            worker = self._spawner.submit(Worker, source, self._limits).result()
            self._workers.add(worker)
        return worker

    def _take_idle(self, source: str) -> Worker | None:
        """Take the most recently used idle worker that holds this source, if there is one."""
        with self._lock:
            for worker in reversed(self._idle):
                if worker.source == source:
                    self._idle.remove(worker)
                    return worker
        return None

    def _put_back(self, worker: Worker) -> None:
        """Keep a usable worker for later. If too many are idle, stop the least recently used."""
        unwanted = worker
        with self._lock:
            if worker.is_usable and not self._is_closed:
                self._idle.append(worker)
                if len(self._idle) <= _KEPT_WARM:
                    return
                unwanted = self._idle.pop(0)
        self._discard(unwanted)

    def _discard(self, worker: Worker) -> None:
        worker.stop()
        with self._lock:
            self._workers.discard(worker)
