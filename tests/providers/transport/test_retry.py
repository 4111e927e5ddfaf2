import threading
import time
from concurrent.futures import ThreadPoolExecutor
from email.utils import formatdate

import pytest

from graderstudio.engine.errors import BlockedError, ErrorKind, GradingError
from graderstudio.providers.endpoint import Endpoint
from graderstudio.providers.transport.faults import Cause, Fault
from graderstudio.providers.transport.retry import RetryPolicy, read_retry_after
from graderstudio.providers.transport.slots import Slots
from tests.support.chats import all_at_once, outcome, question
from tests.support.model_server import Response, completion, failure, in_turn


@pytest.mark.parametrize(
    "response",
    [
        failure(
            429, "You exceeded your current quota, please check your plan and billing details."
        ),
        failure(500, "Oops."),
        failure(402, "Too much in flight.", headers={"Retry-After": "1"}),
        Response(502, "<html>Bad gateway</html>"),
        Response(200, {"error": {"code": 502, "message": "Upstream failed."}}),
        Response(200, {"choices": [{"error": {"code": 429, "message": "Slow down."}}]}),
        Response(200, {"error": "Rate limit reached."}),
        Response(200, {"choices": []}),
        Response(200, '{"choices": [{"mess'),
        Response(200, "[" * 100_000),
        Response(body=iter([])),
        completion("Half", "error"),
    ],
)
def test_a_transient_fault_is_retried(server, connect, response):
    server.respond = in_turn(response, "Fine.")
    assert connect().chat(question()).text == "Fine."


@pytest.mark.parametrize(
    ("headers", "seconds"),
    [
        ({"retry-after-ms": "250", "Retry-After": "9"}, 0.25),
        ({"Retry-After": "2"}, 2),
        ({"Retry-After": "soon"}, None),
        ({"Retry-After": "-1"}, None),
        ({"Retry-After": "nan"}, None),
        ({"Retry-After": formatdate(0, usegmt=True)}, None),
        ({}, None),
    ],
)
def test_the_wait_that_a_provider_asks_for_reaches_the_policy(server, connect, headers, seconds):
    asked = []

    class Recording(RetryPolicy):
        def delay(self, attempt, wait):
            asked.append(wait)
            return 0

    server.respond = in_turn(failure(429, "Slow down.", headers=headers), "Fine.")
    connect(retry=Recording()).chat(question())
    assert asked == [seconds]


def test_retry_after_as_a_date():
    date = formatdate(time.time() + 3600, usegmt=True)
    assert read_retry_after({"retry-after": date}) == pytest.approx(3600, abs=60)


def test_waits_grow_with_jitter_up_to_a_cap():
    policy = RetryPolicy(base_delay=1, max_delay=60)
    third = {policy.delay(3, None) for _ in range(20)}
    assert len(third) > 1
    assert all(2 <= delay <= 4 for delay in third)
    assert 7 <= policy.delay(1, 7) <= 7.25
    assert policy.delay(1, float("inf")) == 60


def test_several_exhausted_calls_in_a_row_mean_the_provider_is_down(server, connect):
    server.respond = in_turn(failure(503, "Down."))
    client = connect()
    errors = [outcome(client) for _ in range(7)]
    assert [error.kind for error in errors[:4]] == [ErrorKind.PROVIDER] * 4
    assert [type(error) for error in errors[4:]] == [BlockedError] * 3
    assert len(server.requests) == 5 * 3


def test_rows_that_always_fail_do_not_block_the_others(server, connect):
    server.respond = lambda request: failure(500, "Oops.") if request.prompt == "bad" else "Fine."
    client = connect()
    outcomes = [outcome(client, question(text)) for text in ["bad", "bad", "good"] * 4]
    assert [type(result) for result in outcomes].count(GradingError) == 8


def test_concurrency_is_reached_and_never_passed(server, connect):
    together = threading.Barrier(4, timeout=10)
    server.respond = lambda request: str(together.wait())
    all_at_once(connect(concurrency=4), [question()] * 32)
    assert server.peak == 4
    assert len(server.requests) == 32


def test_every_call_gets_through_a_server_that_takes_two_at_once(server, connect):
    capacity = threading.Semaphore(2)

    def respond(request):
        if not capacity.acquire(blocking=False):
            return failure(429, "Slow down.")
        time.sleep(0.005)
        capacity.release()
        return "Fine."

    server.respond = respond
    client = connect(concurrency=16, retry=RetryPolicy(attempts=20, base_delay=0.001))
    assert {reply.text for reply in all_at_once(client, [question()] * 80)} == {"Fine."}


def free_slots(slots):
    """Count by taking slots until one would have to be waited for."""
    checks = iter([None])
    try:
        with slots.hold(checks.__next__):
            raise LookupError(1 + free_slots(slots))  # Not a success, so the limit stays as it is.
    except LookupError as counted:
        return counted.args[0]
    except RuntimeError:
        return 0


def test_slots_halve_once_for_a_burst_of_refusals_and_then_come_back(server):
    slots = Slots(Endpoint(server.url), 8)
    with pytest.raises(Fault), slots.hold(bool), slots.hold(bool), slots.hold(bool):
        raise Fault(Cause.BUSY)
    assert free_slots(slots) == 4
    for _ in range(40):
        with slots.hold(bool):
            pass
    assert free_slots(slots) == 8


def test_before_call_runs_for_every_request_and_may_raise(server, connect):
    def allow_three():
        if len(server.requests) == 3:
            raise BlockedError("Over budget.")

    server.respond = in_turn(failure(500, "Oops."), failure(400, "No seed."), "Fine.")
    client = connect(before_call=allow_three, concurrency=1)
    assert client.chat(question(seed=1)).text == "Fine."
    assert [str(outcome(client)) for _ in range(2)] == ["Over budget."] * 2


def test_stop_ends_a_long_wait(server, connect):
    stop = threading.Event()

    def respond(request):
        stop.set()
        return failure(429, "Slow down.", headers={"Retry-After": "3600"})

    server.respond = respond
    with pytest.raises(BlockedError, match="stopped"):
        connect(stop=stop, retry=RetryPolicy(max_delay=3600)).chat(question())


def test_stop_frees_waiting_calls_and_lets_a_sent_one_finish(server, connect):
    stop, arrived, release = (threading.Event() for _ in range(3))

    def respond(request):
        arrived.set()
        release.wait(10)
        return "Fine."

    server.respond = respond
    client = connect(stop=stop, concurrency=1)
    with ThreadPoolExecutor(4) as pool:
        sent = pool.submit(outcome, client)
        arrived.wait(10)
        waiting = [pool.submit(outcome, client) for _ in range(3)]
        stop.set()
        assert all(isinstance(call.result(5), BlockedError) for call in waiting)
        release.set()
    assert sent.result().text == "Fine."
    assert len(server.requests) == 1
