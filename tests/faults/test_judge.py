"""A judge that takes a call and never answers."""

from datetime import timedelta

from graderstudio.connections.models import Connection
from tests.faults.rig import (
    ROWS,
    SHORT_LEASE,
    assert_ends_whole,
    finish_a_short_run,
    judged_run,
    wait_until,
)
from tests.support.making import tallies
from tests.support.studio import wait_for


def test_a_stalled_call_keeps_its_lease_and_holds_up_nothing_else(rig, judge):
    rig.worker()
    judge.stalls_on = {3}
    judge.allow()
    run = rig.send(judged_run())
    wait_for(lambda: tallies(run)[0].graded == ROWS - 1)
    chunk = run.chunks.first()
    finish_a_short_run(rig)

    a_lease_later = chunk.leased_until + timedelta(seconds=float(SHORT_LEASE))
    wait_for(run.chunks.filter(holder=chunk.holder, leased_until__gt=a_lease_later).exists)
    assert_ends_whole(run, judge)


def test_calls_that_time_out_are_errors_and_the_other_rows_go_on(rig, judge):
    rig.worker()
    Connection.objects.update(timeout_seconds=3)
    judge.stalls_on = {3, 25}
    judge.allow()
    run = wait_until("done", rig.send(judged_run()))
    results = run.entries[0].results
    errors = results.filter(score=None, passed=None).order_by("position")
    assert [error.position for error in errors] == [3, 25]
    for error in errors:
        assert "3 seconds" in error.reason
    assert results.count() == ROWS
    assert len(judge.requests) == ROWS
