"""A worker process's own state, and the record of which workers are alive."""

import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, timedelta
from typing import Literal

from django.conf import settings
from django.utils import timezone

from graderstudio.runs.models import Heartbeat

Kind = Literal["run", "job"]

THREADS_KEPT_FOR_RUNS = 2
"""Threads that jobs may not take. A job keeps its thread to the end, while runs take turns."""


class ThisWorker:
    """The runs and jobs that this process's threads are working on."""

    def __init__(self) -> None:
        self.name = uuid.uuid4().hex
        self.stopping = threading.Event()
        self._busy_with: dict[Kind, set[int]] = {"run": set(), "job": set()}
        self._lock = threading.Lock()

    @contextmanager
    def claim(self, kind: Kind, pk: int) -> Iterator[bool]:
        """Reserve a thread for a run or job, and yield whether that succeeded.

        Each gets at most one thread, so that a long one leaves the others for short ones.
        """
        with self._lock:
            is_ours = self.could_take(kind, pk)
            if is_ours:
                self._busy_with[kind].add(pk)
        try:
            yield is_ours
        finally:
            if is_ours:
                self._busy_with[kind].discard(pk)

    def could_take(self, kind: Kind, pk: int) -> bool:
        """Whether this worker has a thread for the run or job, and isn't on it already."""
        claimed = self._busy_with[kind]
        if self.stopping.is_set() or self.is_full or pk in claimed:
            return False
        return kind == "run" or len(claimed) < settings.WORKER_THREADS - THREADS_KEPT_FOR_RUNS

    @property
    def is_full(self) -> bool:
        return sum(map(len, self._busy_with.values())) >= settings.WORKER_THREADS

    def beat(self) -> None:
        """Record that this worker is alive, and forget those that have gone quiet."""
        Heartbeat.objects.update_or_create(worker=self.name, defaults={"seen_at": timezone.now()})
        Heartbeat.objects.filter(seen_at__lt=_heartbeat_cutoff()).delete()

    def sign_off(self) -> None:
        Heartbeat.objects.filter(worker=self.name).delete()


this_worker = ThisWorker()


def live_workers() -> int:
    """Return how many workers have a recent heartbeat."""
    return Heartbeat.objects.filter(seen_at__gte=_heartbeat_cutoff()).count()


def _heartbeat_cutoff() -> datetime:
    return timezone.now() - timedelta(seconds=settings.LEASE_SECONDS)
