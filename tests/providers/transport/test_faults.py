import itertools
import logging
import time
import traceback

import pytest

from graderstudio.engine.errors import BlockedError, ErrorKind, GradingError
from graderstudio.providers.endpoint import Endpoint
from graderstudio.providers.transport.connection import MAX_REPLY_BYTES
from tests.support.chats import all_at_once, outcome, question
from tests.support.model_server import ModelServer, Response, closed_url, failure, in_turn

KEY = "sk-test/0123456789abcdef"


@pytest.mark.parametrize(
    ("response", "advice"),
    [
        (failure(401, "Who are you?"), "Check the key"),
        (
            Response(400, [{"error": {"code": 400, "message": "API key not valid."}}]),
            "Check the key",
        ),
        (Response(200, {"error": {"code": 401, "message": "No auth."}}), "Check the key"),
        (failure(402, "Pay up."), "Add credit"),
        (failure(429, "You exceeded your quota.", code="insufficient_quota"), "Add credit"),
        (failure(400, "Your credit balance is too low."), "Add credit"),
        (failure(403, "Region not served."), "refused access"),
        (failure(404, "No.", code="model_not_found"), "no model called “judge”"),
        (failure(404, "No.", code="DeploymentNotFound"), "no model called"),
        (failure(404, "model: judge"), "no model called"),
        (failure(400, "judge is not a valid model ID"), "no model called"),
        (Response(404, {"error": 'model "judge" not found, try pulling it'}), "no model called"),
        (failure(400, "API version not supported"), "API version"),
    ],
)
def test_a_fault_that_would_fail_every_row_blocks_at_once(server, connect, response, advice):
    server.respond = in_turn(response)
    errors = all_at_once(connect(concurrency=1), [question()] * 20)
    assert {type(error) for error in errors} == {BlockedError}
    assert {str(error) for error in errors} == {str(errors[0])}
    assert advice in str(errors[0])
    assert len(server.paths) == 1


@pytest.mark.parametrize(
    ("response", "kind"),
    [
        (
            failure(400, "Filtered.", code="content_filter", param="prompt"),
            ErrorKind.CONTENT_FILTER,
        ),
        (failure(403, "Your input was flagged."), ErrorKind.CONTENT_FILTER),
        (failure(400, "Long.", code="context_length_exceeded"), ErrorKind.PROMPT_TOO_LONG),
        (failure(400, "max_tokens exceeds the context window"), ErrorKind.PROMPT_TOO_LONG),
        (failure(429, "Request too large for judge."), ErrorKind.PROMPT_TOO_LONG),
        (Response(413, "<html>Too big</html>"), ErrorKind.PROMPT_TOO_LONG),
        (Response(200, {"error": "Context length of only 4096."}), ErrorKind.PROMPT_TOO_LONG),
        (failure(400, "max_tokens or model output limit was reached."), ErrorKind.CUT_OFF),
        (failure(400, "Odd."), ErrorKind.PROVIDER),
        (failure(400, "[{'msg': 'Odd', 'input': 'I get: invalid API key'}]"), ErrorKind.PROVIDER),
        (Response(200, b" " * (MAX_REPLY_BYTES + 1)), ErrorKind.PROVIDER),
    ],
)
def test_a_fault_of_one_row_does_not_block_the_next(server, connect, response, kind):
    server.respond = in_turn(response, "Fine.")
    client = connect()
    assert outcome(client, question(max_tokens=9)).kind is kind
    assert client.chat(question()).text == "Fine."


@pytest.mark.parametrize(
    "start",
    [b"", b"HTTP/1.1 200 OK\r\nX-Slow: ", b"HTTP/1.1 200 OK\r\n\r\n"],
    ids=["silence", "dripping headers", "dripping body"],
)
def test_the_time_limit_covers_the_whole_call(server, connect, start):
    def drip():
        yield start
        for _ in range(1500):
            time.sleep(0.02)
            yield b" " if start else b""
        finished.append(True)

    finished = []
    server.respond = in_turn(Response(body=drip()), "Fine.")
    client = connect(Endpoint(server.url, timeout=0.5), concurrency=1)
    assert outcome(client).kind is ErrorKind.TIMEOUT
    assert not finished
    assert client.chat(question()).text == "Fine."


def test_a_server_that_is_down_blocks_after_brief_retries(connect):
    tries = itertools.count()
    client = connect(Endpoint(closed_url(), name="Local"), before_call=tries.__next__)
    with pytest.raises(BlockedError, match="“Local” can't be reached"):
        client.chat(question())
    assert next(tries) == 3


def test_https_to_a_plain_server_says_so(server, connect):
    with pytest.raises(BlockedError, match="secure connection"):
        connect(Endpoint(server.url.replace("http:", "https:"), timeout=2)).chat(question())


def test_redirects_are_not_followed(server, connect):
    with ModelServer() as elsewhere:
        server.respond = in_turn(
            Response(307, "", {"Location": f"{elsewhere.url}/chat/completions"})
        )
        with pytest.raises(BlockedError, match="another address"):
            connect().chat(question())
    assert elsewhere.paths == []


def test_a_value_that_json_lacks_is_a_row_error(connect):
    with pytest.raises(GradingError, match="can't be sent"):
        connect().chat(question(temperature=float("nan")))


@pytest.mark.parametrize("status", [400, 401, 500])
@pytest.mark.parametrize("padding", [0, 385])
def test_an_echoed_key_is_in_no_error_or_log(server, connect, caplog, status, padding):
    caplog.set_level(logging.DEBUG)
    server.respond = in_turn(failure(status, f"{'x' * padding} {KEY}"))
    endpoint = Endpoint(server.url, KEY)
    error = outcome(connect(endpoint))
    assert "[key]" in str(error)
    assert error.__context__ is None
    assert KEY[:10] not in f"{traceback.format_exception(error)} {caplog.text} {endpoint}"


def test_an_echoed_key_is_taken_out_of_a_reply(server, connect):
    server.respond = lambda request: request.headers["authorization"]
    assert connect(Endpoint(server.url, KEY)).chat(question()).text == "Bearer [key]"


def test_a_placeholder_key_leaves_replies_alone(server, connect):
    server.respond = in_turn("Label: none")
    assert connect(Endpoint(server.url, "none")).chat(question()).text == "Label: none"


@pytest.mark.parametrize("key", ["sk-secret\nmore", "sk-secret…"])
def test_a_key_that_no_header_can_hold(server, connect, key):
    with pytest.raises(BlockedError, match="paste it again") as caught:
        connect(Endpoint(server.url, key)).chat(question())
    assert "secret" not in str(caught.value)
    assert server.paths == []
