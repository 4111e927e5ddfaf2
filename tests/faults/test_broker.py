"""Messages that are lost, damaged or delivered more than once."""

from graderstudio.worker.tasks import grade_run
from tests.faults.rig import (
    AT_ONCE,
    LONG_LEASE,
    assert_ends_whole,
    finish_a_short_run,
    judged_run,
)


def test_a_task_delivered_many_times_and_to_two_workers_is_paid_for_once(rig, judge):
    rig.kill_all()
    rig.add_worker(LONG_LEASE)
    run = rig.send(judged_run())
    judge.hold_after(3)
    for _ in range(10):
        rig.send(run)
    finish_a_short_run(rig)
    assert judge.held == AT_ONCE

    rig.add_worker(LONG_LEASE)
    judge.hold_after(0, in_flight=2 * AT_ONCE)
    assert len(set(run.chunks.exclude(holder="").values_list("holder"))) == 2
    assert_ends_whole(run, judge)

    rig.send(run)
    finish_a_short_run(rig)
    assert_ends_whole(run, judge)


def test_a_run_whose_messages_were_lost_is_sent_again(rig, judge):
    rig.kill_all()
    run = rig.send(judged_run())
    with rig.broker() as broker:
        assert broker.default_channel.queue_purge(grade_run.app.conf.task_default_queue) >= 1
    rig.worker()
    assert_ends_whole(run, judge)


def test_a_message_that_cannot_be_read_does_not_stop_the_worker(rig, judge):
    worker = rig.worker()
    run = rig.send(judged_run())
    judge.hold_after(5)
    if (folder := rig.home / "queue" / "messages").exists():
        (folder / "0_half-written.graderstudio.msg").touch()
    with rig.broker() as broker:
        broker.Producer().publish(
            '[[1], {"cut', routing_key="graderstudio", content_type="application/json"
        )
    finish_a_short_run(rig)
    assert_ends_whole(run, judge)
    assert worker.poll() is None
