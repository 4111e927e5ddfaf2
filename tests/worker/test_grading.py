"""Runs worked through in this process, against a model server over real HTTP."""

import threading
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from graderstudio.demo import install_demo
from graderstudio.runs import lifecycle
from graderstudio.runs.costs import run_spending
from graderstudio.runs.models import Result, Status
from graderstudio.worker import leases
from graderstudio.worker.runner import Supervisor, grade_chunks
from graderstudio.worker.sweep import sweep
from tests.support.making import (
    CONTAINS,
    FUZZY,
    JUDGE,
    finish,
    make_dataset,
    make_run,
    numbered,
    plan_run,
    tallies,
)
from tests.support.model_server import failure

pytestmark = pytest.mark.django_db


def test_every_row_gets_one_result_from_every_grader():
    run = make_run(CONTAINS, FUZZY, dataset=make_dataset(numbered(2100)))
    assert run.status == Status.DONE
    assert run.chunks.count() == 3
    assert Result.objects.count() == 4200
    assert tallies(run)[0].passed == 1111


def test_errors_are_counted_apart_and_can_be_retried_alone(judge):
    judge.respond = lambda request: "hmm" if request.prompt[:8] in ("answer 1", "answer 2") else "1"
    run = make_run(JUDGE, dataset=make_dataset(numbered(10)))
    assert tallies(run)[0].sentence == "100% of 8 graded, 2 not graded"

    judge.respond = lambda request: "0"
    assert lifecycle.reopen_errors(run) == 2
    assert tallies(finish(run))[0].sentence == "80% of 10 graded"
    assert len(judge.requests) == run_spending(run).calls == 12


def test_the_same_run_again_makes_no_calls_unless_asked_to(judge):
    judge.respond = lambda request: "1"
    first = make_run(JUDGE)
    again = make_run(JUDGE, dataset=first.dataset)
    assert len(judge.requests) == 5
    assert tallies(again)[0].passed == 5
    assert run_spending(again).cache_hits == 5
    make_run(JUDGE, dataset=first.dataset, use_cache=False)
    assert len(judge.requests) == 10


def test_the_cache_is_asked_about_many_rows_at_a_time(judge):
    judge.respond = lambda request: "1"
    dataset = make_dataset(numbered(40))
    make_run(JUDGE, dataset=dataset, positions=range(0, 40, 2))
    with CaptureQueriesContext(connection) as queries:
        run = make_run(JUDGE, dataset=dataset)
    lookups = [q for q in queries if q["sql"].startswith("SELECT") and "cachedreply" in q["sql"]]
    assert len(lookups) == run.chunks.count() == 2
    assert len(judge.requests) == 40
    assert run_spending(run).cache_hits == 20


def test_a_prompt_that_comes_up_again_in_a_run_is_paid_for_once(judge):
    judge.respond = lambda request: "1"
    run = make_run(JUDGE, dataset=make_dataset(numbered(1) * 45), calls_at_once=1)
    assert len(judge.requests) == 1
    assert tallies(run)[0].passed == 45


def test_calls_overlap_up_to_the_limit_across_chunks(judge):
    together = threading.Barrier(30, timeout=20)
    judge.respond = lambda request: str(min(together.wait(), 1))
    run = make_run(JUDGE, dataset=make_dataset(numbered(90)), calls_at_once=30)
    assert judge.peak == 30
    assert tallies(run)[0].graded == 90


def test_a_wrong_key_pauses_the_run_with_one_message_and_it_resumes(judge):
    judge.respond = lambda request: failure(401, "Incorrect API key provided")
    run = make_run(JUDGE, dataset=make_dataset(numbered(200)))
    assert run.status == Status.PAUSED
    assert Result.objects.count() == 0
    assert "key" in run.pause_reason
    assert len(judge.requests) <= 16

    judge.respond = lambda request: "1"
    lifecycle.reopen(run)
    assert finish(run).status == Status.DONE
    assert tallies(run)[0].passed == 200


def test_a_judge_with_no_connection_pauses_the_run():
    assert "No model is connected" in make_run(JUDGE).pause_reason


def test_a_refused_setting_is_noted_on_the_run_and_remembered(judge):
    refusal = failure(400, "Unsupported parameter: 'temperature'", param="temperature")
    judge.respond = lambda request: refusal if "temperature" in request.body else "1"
    definition = JUDGE | {"sampling_params": {"temperature": 0}}
    assert "temperature" in make_run(definition).notes[0]
    judge.requests.clear()
    assert "temperature" in make_run(definition, use_cache=False).notes[0]
    assert len(judge.requests) == 5


def test_a_reply_that_no_database_could_hold_is_stored_cleaned(judge):
    judge.respond = lambda request: '{"reason": "a\\u0000b\\ud800", "result": 1}'
    assert make_run(JUDGE).entries[0].results.first().reason == "a\ufffdb\ufffd"


def test_cancelling_keeps_what_was_paid_for_and_resuming_does_the_rest(judge, monkeypatch):
    monkeypatch.setattr("graderstudio.worker.runner.TICK_SECONDS", 0)
    judge.respond = lambda request: "1"
    run = plan_run(JUDGE, dataset=make_dataset(numbered(60)), calls_at_once=2, use_cache=False)
    grade_chunks(run, Supervisor(on_progress=lambda saved: saved and lifecycle.cancel(run)))
    run.refresh_from_db()
    assert run.status == Status.CANCELLED
    assert 0 < tallies(run)[0].graded == len(judge.requests) < 60

    lifecycle.reopen(run)
    assert finish(run).status == Status.DONE
    assert len(judge.requests) == 60


def test_a_leased_chunk_is_left_alone_until_its_lease_runs_out():
    run = plan_run(CONTAINS, dataset=make_dataset(numbered(1500)))
    leases.lease_next(run, "another worker")
    assert finish(run).status == Status.RUNNING
    assert Result.objects.count() == 500
    run.chunks.update(leased_until=timezone.now() - timedelta(seconds=1))
    assert finish(run).status == Status.DONE
    assert Result.objects.count() == 1500


def test_a_run_whose_command_died_is_paused():
    run = plan_run(CONTAINS, is_local=True)
    run.chunks.update(leased_until=timezone.now() - timedelta(seconds=1))
    sweep()
    run.refresh_from_db()
    assert "command" in run.pause_reason


def test_the_demo_is_really_computed_and_has_no_judge_results():
    run = install_demo()
    assert run.status == Status.DONE
    assert run.row_count == 60
    assert len({counts.passed for counts in tallies(run)}) == 3
    assert run.dataset.questions.get().is_model_labelled
    assert run_spending(run).calls == 0
