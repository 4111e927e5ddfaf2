"""Processes that are killed, frozen or told to stop in the middle of their work."""

import json
import signal

from django.utils import timezone

from graderstudio.connections.models import Connection
from graderstudio.engine.stress import PADDING
from graderstudio.runs import lifecycle
from graderstudio.runs.models import Heartbeat, Run
from graderstudio.worker.tasks import run_job
from tests.faults.rig import (
    AT_ONCE,
    LONG_LEASE,
    ROWS,
    assert_ends_whole,
    freeze,
    judged_run,
    wait_until,
)
from tests.support.making import CONTAINS, JUDGE, numbered, plan_run
from tests.support.studio import wait_for


def test_a_worker_killed_mid_chunk_is_replaced(rig, judge):
    worker = rig.worker()
    run = rig.send(judged_run())
    judge.hold_after(27)
    rig.kill(worker)
    rig.worker()
    assert_ends_whole(run, judge, paid_twice=AT_ONCE)


def test_a_killed_workers_job_is_taken_over_and_its_replies_are_not_bought_again(rig, judge):
    worker = rig.worker()
    run = rig.send(judged_run(8))
    judge.allow(8)
    wait_until("done", run)
    Connection.objects.update(calls_at_once=1)

    job = run.dataset.jobs.create(kind="stress", params={}, entry=run.entries[0])
    rig.send(job, run_job)
    judge.hold_after(30, in_flight=1)
    rig.kill(worker)
    rig.worker()
    judge.release()
    checks = wait_until("done", job).result["checks"]
    assert checks["repeat"]["tried"] == 8
    assert not any(check["errors"] for check in checks.values())
    padded = [each.prompt for each in judge.requests if PADDING in each.prompt]
    assert len(set(padded)) == 8
    assert len(padded) <= 8 + 1


def test_a_frozen_worker_leaves_alone_the_chunk_that_another_took_over(rig, judge):
    frozen = rig.worker()
    run = rig.send(judged_run())
    judge.hold_after(2)
    freeze(frozen)
    wait_for(lambda: not run.chunks.filter(leased_until__gt=timezone.now()).exists())
    rig.add_worker(LONG_LEASE)
    judge.hold_after(0, in_flight=2 * AT_ONCE)

    frozen.send_signal(signal.SIGCONT)
    assert_ends_whole(run, judge, paid_twice=AT_ONCE)


def test_a_worker_told_to_stop_hands_its_chunks_back_without_waiting_for_the_judge(rig, judge):
    rig.kill_all()
    Heartbeat.objects.all().delete()
    worker = rig.add_worker(LONG_LEASE)
    run = rig.send(judged_run())
    judge.hold_after(7)
    worker.terminate()
    assert worker.wait(60) == 0
    assert not Heartbeat.objects.exists()
    assert [chunk.is_started for chunk in run.chunks.all()] == [True, False, False]
    assert [chunk.leased_until for chunk in run.chunks.all()] == [None] * 3

    rig.worker()
    assert_ends_whole(run, judge, paid_twice=AT_ONCE)


def test_a_killed_command_leaves_a_paused_run_that_a_worker_can_resume(rig, judge):
    (rig.folder / "graders.json").write_text(json.dumps([JUDGE, CONTAINS]))
    (rig.folder / "rows.json").write_text(json.dumps(numbered(ROWS)))
    arguments = "run", "rows.json", "-g", "graders.json", "--no-cache", "--concurrency", AT_ONCE
    rig.kill_all()
    command = rig.start(*arguments)
    judge.hold_after(27)
    rig.kill(command)
    rig.worker()
    run = wait_until("paused", Run.objects.first())
    assert "The command that was grading this run stopped" in run.pause_reason

    lifecycle.reopen(run)
    assert_ends_whole(run, judge, paid_twice=AT_ONCE)


def test_a_command_that_died_before_its_first_lease_leaves_a_paused_run(rig):
    rig.worker()
    assert "command" in wait_until("paused", plan_run(CONTAINS, is_local=True)).pause_reason
