"""A database that goes away, and writers that meet in it."""

import pytest
from django.db import connection, transaction
from django.utils import timezone

from graderstudio.runs import lifecycle
from graderstudio.runs.models import Result
from tests.faults.rig import (
    AT_ONCE,
    ROWS,
    assert_ends_whole,
    judged_run,
    other_backends,
    wait_until,
)
from tests.support.making import tallies
from tests.support.model_server import failure
from tests.support.studio import wait_for


def test_a_run_outlasts_a_database_that_is_out_of_reach(rig, judge):
    worker = rig.worker()
    run = rig.send(judged_run())
    judge.hold_after(27)
    if connection.vendor == "postgresql":
        assert any(other_backends("pg_terminate_backend(pid)"))
    else:
        with transaction.atomic():  # SQLite's write lock, until every lease has run out.
            judge.release()
            wait_for(lambda: not run.chunks.filter(leased_until__gt=timezone.now()).exists())
    assert_ends_whole(run, judge, paid_twice=AT_ONCE if connection.vendor == "postgresql" else 0)
    assert worker.poll() is None


def test_a_run_cancelled_as_its_last_replies_arrive_is_done(rig, judge):
    rig.worker()
    run = rig.send(judged_run())
    judge.hold_after(ROWS - 2, in_flight=2)
    wait_for(lambda: tallies(run)[1].graded == ROWS)
    lifecycle.cancel(run)
    assert_ends_whole(run, judge)

    lifecycle.cancel(run)
    run.refresh_from_db()
    assert run.status == "done"


@pytest.mark.postgres
def test_errors_forgotten_as_their_chunk_is_closed_are_graded_again(rig, judge):
    rig.worker()
    usual = judge.respond
    refusals = iter([failure(400, "Not this one.")])
    judge.respond = lambda request: next(refusals, None) or usual(request)
    run = rig.send(judged_run(AT_ONCE))
    judge.hold_after(AT_ONCE - 2, in_flight=1)
    wait_for(lambda: Result.objects.filter(entry__run=run).count() == 2 * AT_ONCE - 1)
    with transaction.atomic():
        lifecycle.cancel(run)
        assert lifecycle.reopen_errors(run) == 1
        judge.release()
        wait_for(lambda: connection.cursor().execute(BLOCKED_BY_US).fetchone())
    assert_ends_whole(run, judge, paid_twice=1)


BLOCKED_BY_US = "SELECT 1 FROM pg_locks WHERE pg_backend_pid() = ANY(pg_blocking_pids(pid))"


@pytest.mark.postgres
def test_an_idle_worker_keeps_only_the_sweeps_connection(rig, judge):
    rig.worker()
    runs = [rig.send(judged_run(1)) for _ in range(3)]
    judge.hold_after(0, in_flight=3)
    assert len(other_backends("pid")) >= 4
    judge.release()
    for run in runs:
        wait_until("done", run)
    wait_for(lambda: len(other_backends("pid")) == 1)
