"""A connection's limits on calls, which hold across every worker and web process.

Each run, job or request that uses a connection holds a share of its calls at once, recorded in the
database and renewed on a timer. A share is given back only as its calls in flight finish.
"""

import threading
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import timedelta

from django.conf import settings
from django.db import transaction
from django.utils import timezone

from graderstudio.connections.models import CallShare, Connection
from graderstudio.engine.errors import BlockedError

STOP_CHECK_SECONDS = 0.2


class Allowance:
    """One holder's share of one connection. `renew` and `give_up` run on the database's thread."""

    def __init__(self, connection: Connection, wanted: int, stop: threading.Event) -> None:
        self._connection = connection
        self._wanted = wanted
        self._stop = stop
        self._holder = uuid.uuid4().hex
        self._granted = 0
        self._in_flight = 0
        self._changed = threading.Condition()

    @contextmanager
    def slot(self) -> Iterator[None]:
        """Hold one of the granted calls, waiting until one is free."""
        with self._changed:
            while self._in_flight >= self._granted:
                if self._stop.is_set():
                    raise BlockedError("The work was stopped.")
                self._changed.wait(STOP_CHECK_SECONDS)
            self._in_flight += 1
        try:
            yield
        finally:
            with self._changed:
                self._in_flight -= 1
                self._changed.notify()

    @transaction.atomic
    def renew(self) -> None:
        """Work out how many calls this holder may have at once, and extend its lease on them."""
        connection = Connection.objects.select_for_update().filter(pk=self._connection.pk).first()
        if connection is None:
            raise BlockedError(f"The connection {self._connection} was removed.")
        now = timezone.now()
        shares = CallShare.objects.filter(connection=connection)
        shares.filter(expires_at__lt=now).delete()
        ours, _ = shares.get_or_create(
            holder=self._holder,
            connection=connection,
            defaults={"wanted": self._wanted, "expires_at": now, "served_at": now},
        )
        limit = connection.calls_at_once or self._wanted
        queue = list(shares.order_by("served_at", "pk"))
        fair_share = fair_shares(limit, queue)[ours]
        # Others may hold more than their fair share until their calls in flight finish.
        free = limit - sum(share.held for share in queue if share != ours)
        with self._changed:
            self._granted = max(min(fair_share, free), 0)
            ours.held = max(self._granted, self._in_flight)
            self._changed.notify_all()
        ours.expires_at = now + timedelta(seconds=settings.LEASE_SECONDS)
        if self._granted:
            ours.served_at = now
        ours.save()

    def give_up(self) -> None:
        CallShare.objects.filter(holder=self._holder).delete()


def fair_shares(limit: int, queue: list[CallShare]) -> dict[CallShare, int]:
    """Divide `limit` calls round-robin, giving no holder more than it wants.

    With too few to go round, the front of the queue, which has waited longest, comes first.
    """
    granted = dict.fromkeys(queue, 0)
    remaining = limit
    while remaining:
        wanting = [share for share in queue if granted[share] < share.wanted]
        if not wanting:
            break
        for share in wanting[:remaining]:
            granted[share] += 1
            remaining -= 1
    return granted


@transaction.atomic
def reserve_turn(connection: Connection) -> float:
    """Reserve the next time for a call, and return the seconds until then.

    The times are spread evenly over each minute.
    """
    now = timezone.now()
    locked = Connection.objects.select_for_update().filter(pk=connection.pk)
    next_call_at = locked.values_list("next_call_at", flat=True).first()
    turn = max(next_call_at or now, now)
    interval = timedelta(minutes=1) / (connection.calls_per_minute or 1)
    locked.update(next_call_at=turn + interval)
    return (turn - now).total_seconds()
