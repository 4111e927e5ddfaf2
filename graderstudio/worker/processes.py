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

KEPT_FOR_RUNS = 2
"""Threads that jobs may not take. A job keeps its thread to the end, while runs take turns."""


class ThisWorker:
    def __init__(self) -> None:
        self.name = uuid.uuid4().hex
        self.stopping = threading.Event()
        self._busy_with: dict[Kind, set[int]] = {"run": set(), "job": set()}
        self._lock = threading.Lock()

    @contextmanager
    def claim(self, kind: Kind, pk: int) -> Iterator[bool]:
        """One thread to a run or job, so that a long one leaves the others for short ones."""
        with self._lock:
            if is_ours := self.could_take(kind, pk):
                self._busy_with[kind].add(pk)
        try:
            yield is_ours
        finally:
            if is_ours:
                self._busy_with[kind].discard(pk)

    def could_take(self, kind: Kind, pk: int) -> bool:
        held = self._busy_with[kind]
        has_room = kind == "run" or len(held) < settings.WORKER_THREADS - KEPT_FOR_RUNS
        return has_room and pk not in held and not self.is_full and not self.stopping.is_set()

    @property
    def is_full(self) -> bool:
        return sum(map(len, self._busy_with.values())) >= settings.WORKER_THREADS

    def beat(self) -> None:
        Heartbeat.objects.update_or_create(worker=self.name, defaults={"seen_at": timezone.now()})
        Heartbeat.objects.filter(seen_at__lt=_cutoff()).delete()

    def sign_off(self) -> None:
        Heartbeat.objects.filter(worker=self.name).delete()


this_worker = ThisWorker()


def live_workers() -> int:
    return Heartbeat.objects.filter(seen_at__gte=_cutoff()).count()


def _cutoff() -> datetime:
    return timezone.now() - timedelta(seconds=settings.LEASE_SECONDS)
