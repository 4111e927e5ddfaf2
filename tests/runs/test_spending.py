import threading
from datetime import timedelta

import pytest
from django.db import connection as database
from django.utils import timezone

from graderstudio.connections.limits import Allowance, reserve_turn
from graderstudio.connections.models import CallShare, Connection, Price
from graderstudio.connections.prices import PriceList, Tokens
from graderstudio.runs.costs import run_spending
from graderstudio.worker.runner import grade_chunks
from tests.support.making import (
    JUDGE,
    finish,
    make_dataset,
    make_grader,
    make_run,
    numbered,
    plan_run,
    tallies,
)
from tests.support.model_server import Response


def costing_a_dollar(request):
    usage = {"prompt_tokens": 500_000, "completion_tokens": 50_000}
    return Response(
        200, {"choices": [{"message": {"content": "1"}, "finish_reason": "stop"}], "usage": usage}
    )


def test_a_cost_is_unknown_until_the_model_has_a_price(judge):
    judge.respond = costing_a_dollar
    run = make_run(JUDGE)
    assert str(run_spending(run).cost) == "unknown"
    Price.objects.create(model="judge", prompt=1, completion=10)
    assert str(run_spending(run).cost) == "$5.00"


def test_cached_tokens_and_dated_models_are_priced(db):
    Price.objects.create(model="m", prompt=2, cached=0.5, completion=8)
    cost = PriceList().cost([Tokens("m-2026-01-31", 2e6, 1e6, 1e6), Tokens("other", 1)])
    assert str(cost) == "at least $10.50"


def test_a_cap_pauses_the_run_and_raising_it_resumes(judge, editor):
    judge.respond = costing_a_dollar
    Price.objects.create(model="judge", prompt=1, completion=10)
    run = make_run(JUDGE, dataset=make_dataset(numbered(30)), spending_cap=10, calls_at_once=2)
    assert (run.status, "cap is $10.00" in run.pause_reason) == ("paused", True)
    assert 10 <= len(judge.requests) == tallies(run)[0].graded <= 12

    editor.post(f"/runs/{run.pk}/resume/", {"cap": "100"})
    run.refresh_from_db()
    assert (finish(run).status, len(judge.requests)) == ("done", 30)


def test_a_cap_is_refused_where_it_could_not_be_kept(judge, editor):
    fields = {"dataset": make_dataset().pk, "graders": make_grader(JUDGE).pk, "cap": 5}
    assert "needs a price" in editor.post("/runs/new/", fields).text


@pytest.mark.django_db(transaction=True)
def test_two_workers_together_keep_to_a_connections_calls_at_once(judge):
    Connection.objects.update(calls_at_once=3)
    pause = threading.Event()
    judge.respond = lambda request: str(int(not pause.wait(0.05)))
    runs = [plan_run(JUDGE, dataset=make_dataset(numbered(40)), use_cache=False) for _ in range(2)]

    def work(run):
        grade_chunks(run)
        database.close()

    workers = [threading.Thread(target=work, args=[run]) for run in runs]
    for worker in workers:
        worker.start()
    for worker in workers:
        worker.join(60)
    assert (judge.peak, len(judge.requests), CallShare.objects.count()) == (3, 80, 0)


def test_with_one_call_at_a_time_a_newcomer_still_gets_a_turn(db):
    connection = Connection.objects.create(name="Small", calls_at_once=1)
    long_run, editor = (Allowance(connection, 1, threading.Event()) for _ in range(2))
    for holder in (long_run, editor, long_run, long_run, editor):
        holder.renew()
    assert list(CallShare.objects.order_by("pk").values_list("held", flat=True)) == [0, 1]


def test_calls_are_spread_over_the_minute_whoever_makes_them(db):
    connection = Connection.objects.create(name="Slow", calls_per_minute=2)
    assert reserve_turn(connection) == 0
    Connection.objects.update(next_call_at=(turn := timezone.now() + timedelta(hours=1)))
    assert reserve_turn(Connection.objects.get()) > 3000
    assert Connection.objects.get().next_call_at == turn + timedelta(seconds=30)
