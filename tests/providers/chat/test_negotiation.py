import json
import threading
from dataclasses import replace

import pytest

from graderstudio.engine.errors import GradingError
from graderstudio.providers.chat.memory import MAX_MODELS, MAX_REFUSALS, RefusalMemory
from tests.support.chats import HINT, SCHEMA, all_at_once, question
from tests.support.model_server import Response, completion, failure, in_turn

VERDICT = '{"result": 1}'
USE_THE_OTHER = "Unsupported parameter: 'max_tokens'. Use 'max_completion_tokens' instead."


def refusing(**refusals):
    """A responder that gives the refusal of the first of these fields that a request has."""

    def respond(request):
        for field, refusal in refusals.items():
            if field in request.body:
                return refusal
        return VERDICT

    return respond


def refusing_formats(*types):
    refusal = Response(400, {"error": "'response_format.type' is not supported"})
    return lambda request: refusal if format_of(request) in types else VERDICT


def format_of(request):
    return request.body.get("response_format", {}).get("type")


def test_the_body_is_minimal(server, connect):
    connect().chat(question(seed=None, stream=True))
    assert server.requests[0].body == {"model": "judge", "messages": question().messages}


def test_a_schema_changes_no_message(server, connect):
    reply = connect().chat(question(schema=SCHEMA))
    body = server.requests[0].body
    assert body["messages"] == question().messages
    assert body["response_format"]["json_schema"] == {
        "name": "reply",
        "strict": True,
        "schema": SCHEMA,
    }
    assert reply.added_hint == ""
    assert reply.notes == ()


@pytest.mark.parametrize(
    "refusal",
    [
        failure(400, "Unsupported value.", param="seed"),
        Response(
            400, [{"error": {"code": 400, "message": 'Unknown name "seed": Cannot find field.'}}]
        ),
        Response(422, {"detail": [{"loc": ["body", "seed"], "msg": "Extra inputs", "input": 1}]}),
        Response(200, {"error": "seed is not supported"}),
        Response(
            200, {"error": {"code": 400, "message": "Error", "metadata": {"raw": "bad seed"}}}
        ),
        failure(500, "Unsupported param: seed"),
    ],
)
def test_a_refused_setting_is_dropped_remembered_and_noted(server, connect, refusal):
    server.respond = refusing(seed=refusal)
    first = connect()
    replies = [first.chat(question(seed=1, temperature=0))]
    stored = json.loads(json.dumps(first.learned))
    replies.append(connect(learned=stored).chat(question(seed=1, temperature=0)))
    assert ["seed" in request.body for request in server.requests] == [True, False, False]
    assert all(request.body["temperature"] == 0 for request in server.requests)
    assert all("“seed”" in reply.notes[0] for reply in replies)


def test_refusals_are_remembered_per_model(server, connect):
    connect(learned={"refused": {"judge": ["seed"]}}).chat(question(model="other", seed=1))
    assert server.requests[0].body["seed"] == 1


def test_the_token_limit_is_renamed_and_can_be_renamed_back(server, connect):
    client = connect()
    server.respond = refusing(max_tokens=failure(400, USE_THE_OTHER))
    assert "max_completion_tokens" in client.chat(question(max_tokens=9)).notes[0]
    assert server.requests[-1].body["max_completion_tokens"] == 9
    server.respond = refusing(max_completion_tokens=failure(400, "No max_completion_tokens."))
    client.chat(question(max_tokens=9))
    assert server.requests[-1].body["max_tokens"] == 9
    assert client.learned == {"refused": {"judge": ["max_completion_tokens"]}}


def test_the_token_limit_is_dropped_when_both_names_are_refused(server, connect):
    refusal = failure(400, "Neither max_tokens nor max_completion_tokens is supported.")
    server.respond = refusing(max_tokens=refusal, max_completion_tokens=refusal)
    assert "left out" in connect().chat(question(max_tokens=9)).notes[0]


@pytest.mark.parametrize(
    "refusal",
    [
        failure(400, "max_tokens is too large: 99999.", param="max_tokens"),
        failure(400, "This model does not support tools.", param="tools"),
        failure(400, "Something else is wrong."),
    ],
)
def test_other_rejections_are_not_worked_around(server, connect, refusal):
    server.respond = in_turn(refusal)
    with pytest.raises(GradingError, match="rejected"):
        connect().chat(question(schema=SCHEMA, max_tokens=99999, tools=[]))
    assert len(server.requests) == 1


def test_a_change_that_did_not_help_is_not_remembered(server, connect):
    server.respond = in_turn(failure(400, "Can't read the image of a seed."))
    client = connect()
    with pytest.raises(GradingError):
        client.chat(question(seed=1))
    assert client.learned == {}


def test_the_developer_role_becomes_system(server, connect):
    server.respond = in_turn(failure(400, "Unknown role: developer"), VERDICT)
    request = replace(question(), messages=[{"role": "developer", "content": "Be fair."}])
    assert "system" in connect().chat(request).notes[0]
    assert server.requests[1].body["messages"] == [{"role": "system", "content": "Be fair."}]
    assert request.messages[0]["role"] == "developer"


@pytest.mark.parametrize(
    ("refused", "sent"),
    [
        (["json_schema"], ["json_schema", "json_object", "json_object"]),
        (["json_schema", "json_object"], ["json_schema", "json_object", None, None]),
    ],
)
def test_formats_fall_back_in_order(server, connect, refused, sent):
    server.respond = refusing_formats(*refused)
    client = connect()
    replies = [client.chat(question(schema=SCHEMA)) for _ in range(2)]
    assert [format_of(request) for request in server.requests] == sent
    assert server.requests[-1].prompt == f"Grade this.\n\n{HINT}"
    assert all(reply.added_hint == HINT for reply in replies)
    assert all(reply.notes for reply in replies)


def test_one_refused_schema_does_not_rule_out_another(server, connect):
    server.respond = in_turn(failure(400, "Invalid schema.", param="response_format"), VERDICT)
    client = connect()
    client.chat(question(schema=SCHEMA))
    client.chat(question(schema={"type": "object"}))
    assert format_of(server.requests[-1]) == "json_schema"


def test_the_hint_joins_the_last_user_message(server, connect):
    server.respond = refusing_formats("json_schema")
    parts = [{"type": "text", "text": "Look."}]
    messages = [{"role": "user", "content": parts}, {"role": "assistant", "content": "Hello."}]
    connect().chat(replace(question(schema=SCHEMA), messages=messages))
    assert server.requests[-1].prompt == f"Look.\n{HINT}\nHello."


def test_an_ignored_format_costs_no_second_call_and_adds_the_hint_later(server, connect):
    server.respond = in_turn("Score: 1")
    client = connect()
    first, second = (client.chat(question(schema=SCHEMA)) for _ in range(2))
    assert first.text == "Score: 1"
    assert first.added_hint == ""
    assert second.added_hint == HINT
    assert [HINT in request.prompt for request in server.requests] == [False, True]


@pytest.mark.parametrize(
    "response", [completion("Let me", "length"), completion(None, refusal="No")]
)
def test_an_unfinished_reply_does_not_show_an_ignored_format(server, connect, response):
    server.respond = in_turn(response)
    client = connect()
    client.chat(question(schema=SCHEMA))
    assert client.learned == {}


def test_calls_that_meet_the_same_refusal_all_recover(server, connect):
    together = threading.Barrier(8, timeout=10)

    def respond(request):
        if "temperature" not in request.body:
            return VERDICT
        together.wait()
        return failure(400, "'temperature' does not support 0 with this model.")

    server.respond = respond
    replies = all_at_once(connect(concurrency=8), [question(temperature=0)] * 40)
    assert all(reply.text == VERDICT for reply in replies)
    assert all(reply.notes for reply in replies)
    assert len(server.requests) == 40 + 8


def test_memory_is_bounded_and_ignores_junk():
    memory = RefusalMemory({"a": 3, "b": [None]})
    for number in range(MAX_MODELS + 5):
        memory.learn(f"model {number}", [str(name) for name in range(MAX_REFUSALS + 5)])
    assert [len(names) for names in memory.snapshot().values()] == [MAX_REFUSALS] * MAX_MODELS
