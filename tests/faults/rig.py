"""An installation whose processes a test can kill, and a judge whose replies the test lets through."""

import os
import re
import signal
import threading
from collections import Counter
from contextlib import contextmanager
from unittest.mock import patch
from urllib.parse import urlsplit

from django.conf import settings
from django.db import OperationalError, connection, connections, transaction
from django.db.models import Sum

from graderstudio.config import environment
from graderstudio.config.celery import app
from graderstudio.runs.models import Heartbeat, Result, Usage
from graderstudio.worker.tasks import grade_run
from tests.support.making import CONTAINS, JUDGE, make_dataset, numbered, plan_run, tallies
from tests.support.model_server import ModelServer
from tests.support.studio import Studio, wait_for

ROWS = 60
"""Three chunks of twenty rows."""
AT_ONCE = 4
SHORT_LEASE = "1.5"
LONG_LEASE = "600"
"""A busy machine can miss a short lease, so tests in which none may run out use the long one."""


class Rig(Studio):
    def __init__(self, folder):
        super().__init__(
            folder,
            GRADERSTUDIO_LEASE_SECONDS=SHORT_LEASE,
            GRADERSTUDIO_SECRET_KEY=settings.SECRET_KEY,  # So that sessions made here work there.
        )
        if url := self.env.get("CELERY_BROKER_URL"):
            # These tests throw messages away, so they count down where `Studio` counts up.
            number = 15 - int(os.environ.get("PYTEST_XDIST_WORKER", "gw0")[2:])
            self.env["CELERY_BROKER_URL"] = urlsplit(url)._replace(path=f"/{number}").geturl()
        self.home = folder / "home"
        with patch.dict(os.environ, self.env):
            self._database_name = environment.database(self.home)["NAME"]
            self._broker = environment.broker(self.home)
        self._kept = {}

    @contextmanager
    def as_default_database(self):
        """Lets the test's own thread use the models on this installation's data."""
        usual = connections["default"]
        connections["default"] = usual.copy()
        connection.settings_dict["NAME"] = self._database_name
        try:
            yield
        finally:
            connection.close()
            connections["default"] = usual

    def worker(self):
        return self._alone(self.add_worker)

    def server(self):
        return self._alone(self.serve)

    def _alone(self, start):
        """Return a process that `start` made, and kill all others. It is reused while it lives."""
        kept = self._kept.get(start)
        self.kill_all(but=kept)
        if not kept or kept.poll() is not None:
            self._kept[start] = start()
        return self._kept[start]

    def add_worker(self, lease=SHORT_LEASE):
        known = list(Heartbeat.objects.values_list("pk", flat=True))
        worker = self.start("worker", GRADERSTUDIO_LEASE_SECONDS=lease)
        wait_for(Heartbeat.objects.exclude(pk__in=known).exists)
        return worker

    def kill_all(self, but=None):
        for process in self.processes:
            if process is not but:
                self.kill(process)

    def broker(self):
        url, transport, options = self._broker
        return app.connection_for_write(url, transport=transport, transport_options=options)

    def send(self, work, task=grade_run):
        """Queue a run or job on the broker, and return it."""
        with self.broker() as broker:
            task.apply_async([work.pk], connection=broker)
        return work


class Judge(ModelServer):
    """Gives row n a score of n / 10,000, and holds every reply that hasn't been allowed."""

    def __init__(self):
        super().__init__(self._reply)
        self.held = self._allowed = 0
        self.stalls_on = set()
        self._changed = threading.Condition()

    def allow(self, replies=1_000_000):
        with self._changed:
            self._allowed += replies
            self._changed.notify_all()

    def hold_after(self, replies, in_flight=AT_ONCE):
        """Let that many replies through, and return once the next calls are all waiting."""
        self.allow(replies)
        wait_for(lambda: not self._allowed and self.held == in_flight)

    def release(self):
        self.stalls_on = set()
        self.allow()

    @property
    def repeats(self):
        """The calls that were paid for more than once."""
        return sum(times - 1 for times in Counter(each.prompt for each in self.requests).values())

    def _reply(self, request):
        found = re.search(r"answer (\d+)", request.prompt)
        row = int(found[1]) if found else 0
        with self._changed:
            self.held += 1
            self._changed.wait_for(lambda: self._allowed and row not in self.stalls_on)
            self.held -= 1
            self._allowed -= 1
        return f'{{"reason": "Fine.", "result": {row / 10_000}}}'


def judged_run(rows=ROWS):
    """Plan a run of a judge and a string check. It has no cache, which would hide repeated calls."""
    dataset = make_dataset(numbered(rows))
    return plan_run(JUDGE, CONTAINS, dataset=dataset, calls_at_once=AT_ONCE, use_cache=False)


def wait_until(status, work):
    wait_for(type(work).objects.filter(pk=work.pk, status=status).exists)
    work.refresh_from_db()
    return work


def finish_a_short_run(rig):
    """Wait until a worker has seen every message so far, by sending one more behind them."""
    wait_until("done", rig.send(plan_run(CONTAINS)))


def assert_ends_whole(run, judge, *, paid_twice=0):
    """Let the run finish, and check that each row has one result and few calls were repeated."""
    judge.release()
    wait_until("done", run)
    rows = range(run.row_count)
    judged, compared = (Result.objects.filter(entry=e).order_by("position") for e in run.entries)
    assert [(each.position, each.score) for each in judged] == [(n, n / 10_000) for n in rows]
    assert [each.position for each in compared] == list(rows)
    assert [each.graded for each in tallies(run)] == [run.row_count] * 2
    assert judge.repeats <= paid_twice
    counted = Usage.objects.filter(entry__run=run).aggregate(calls=Sum("calls"))["calls"]
    assert run.row_count <= counted <= len(judge.requests)


def other_backends(what, condition="true"):
    """Return `what` for each other PostgreSQL connection to the rig's database."""
    with connection.cursor() as cursor:
        cursor.execute(
            f"SELECT {what} FROM pg_stat_activity WHERE datname = current_database() "
            f"AND pid <> pg_backend_pid() AND backend_type = 'client backend' AND {condition}"
        )
        return [value for (value,) in cursor.fetchall()]


def freeze(worker):
    """Stop a worker as if its machine were suspended, at a moment when it holds no lock."""

    def try_to_freeze():
        worker.send_signal(signal.SIGSTOP)
        os.waitpid(worker.pid, os.WUNTRACED)
        if _nothing_is_locked():
            return True
        worker.send_signal(signal.SIGCONT)
        return False

    wait_for(try_to_freeze)


def _nothing_is_locked():
    if connection.vendor == "postgresql":
        return not other_backends("pid", "state <> 'idle'")
    try:
        connection.cursor().execute("PRAGMA busy_timeout = 0")
        with transaction.atomic():
            return True
    except OperationalError:
        return False
    finally:
        connection.cursor().execute("PRAGMA busy_timeout = 30000")
