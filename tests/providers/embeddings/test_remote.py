import base64
import struct

import pytest

from graderstudio.engine.errors import BlockedError, ErrorKind, GradingError
from graderstudio.engine.models import ChatRequest
from graderstudio.providers.transport import connection
from tests.support.model_server import Response, embeddings, failure, in_turn


def vectors(results):
    return [result.vector.tolist() for result in results]


def listing(*indexes):
    data = [{"index": index, "embedding": [position + 1]} for position, index in enumerate(indexes)]
    return Response(200, {"data": data})


def test_one_request_whose_tokens_are_shared_out_by_length(server, connect):
    server.embed = in_turn(embeddings([[1, 0], [0, 1], [0.5, 0.5]], tokens=11))
    results = connect().embed("small", ["a" * 10, "b" * 10, "c" * 40])
    assert vectors(results) == [[1, 0], [0, 1], [0.5, 0.5]]
    assert [result.tokens for result in results] == [1, 2, 8]
    assert {result.model for result in results} == {"small"}
    assert {result.was_cut for result in results} == {False}
    (request,) = server.embedding_requests
    assert request.body == {"model": "small", "input": ["a" * 10, "b" * 10, "c" * 40]}


def test_no_texts_make_no_request(server, connect):
    assert connect().embed("small", []) == []
    assert server.paths == []


@pytest.mark.parametrize(
    ("indexes", "expected"),
    [((1, 0), [[2], [1]]), ((1, None), [[2], [1]]), ((None, None), [[1], [2]])],
)
def test_results_are_ordered_by_index(server, connect, indexes, expected):
    server.embed = in_turn(listing(*indexes))
    assert vectors(connect().embed("small", ["a", "b"])) == expected


def test_base64_is_read(server, connect):
    server.embed = in_turn(base64.b64encode(struct.pack("<2f", 0.5, -2)).decode())
    assert vectors(connect().embed("small", ["a"])) == [[0.5, -2]]


JUNK = [
    [float("nan")],
    [1e300],
    [10**400],
    [],
    [0],
    ["1"],
    [True],
    [[1]],
    [1, 2],
    None,
    "?",
    "AAA=",
]


@pytest.mark.parametrize(
    "response",
    [
        *(embeddings([[1], junk]) for junk in JUNK),
        *(listing(*indexes) for indexes in [(0,), (0, 1, 2), (1, 1), (0, 2), (0, [1])]),
        *(Response(200, body) for body in [[], {}, {"data": [1, 2]}]),
    ],
)
def test_junk_is_a_row_error(server, connect, response):
    server.embed = in_turn(response)
    with pytest.raises(GradingError, match="embeddings that can't be used"):
        connect().embed("small", ["a", "b"])


def test_a_busy_server_is_tried_again_after_before_call(server, connect):
    server.embed = in_turn(failure(429, "Slow down."), [1])
    seen = []
    client = connect(before_call=lambda: seen.append(len(server.embedding_requests)))
    assert vectors(client.embed("small", ["a"])) == [[1]]
    assert seen == [0, 1]


@pytest.mark.parametrize(
    "refusal",
    [
        failure(400, "This model's maximum context length is 8192 tokens."),
        failure(400, "Requested 453357 tokens, max 300000 tokens per request"),
        failure(500, "input is too large to process. increase the physical batch size"),
        failure(413, ""),
    ],
)
def test_only_the_text_that_is_too_long_is_cut(server, connect, refusal):
    server.embed = lambda text: refusal if len(text) > 1000 else [len(text)]
    results = connect().embed("small", ["a", "b" * 2_000_000, "ccc"])
    assert [result.was_cut for result in results] == [False, True, False]
    assert vectors(results)[::2] == [[1], [3]]
    assert 666 <= results[1].vector[0] <= 1000
    assert len(server.embedding_requests) < 25


def test_cutting_stops_when_nothing_fits(server, connect):
    server.embed = in_turn(failure(413, ""))
    with pytest.raises(GradingError) as raised:
        connect().embed("small", ["a" * 500])
    assert raised.value.kind is ErrorKind.PROMPT_TOO_LONG


def test_a_reply_too_large_to_keep_splits_the_batch(server, connect, monkeypatch):
    monkeypatch.setattr(connection, "MAX_REPLY_BYTES", 2000)
    assert [result.was_cut for result in connect().embed("small", ["a", "b"])] == [False, False]
    assert len(server.embedding_requests) == 3


@pytest.mark.parametrize("after_chat", [False, True])
@pytest.mark.parametrize(
    "embed",
    [
        None,
        in_turn(failure(404, "The model `small` does not exist", code="model_not_found")),
        in_turn(failure(501, "Not implemented")),
        in_turn(failure(500, "This model does not support embeddings")),
    ],
)
def test_a_server_without_embeddings_blocks_and_suggests_local(server, connect, embed, after_chat):
    server.embed = embed
    client = connect()
    if after_chat:
        client.chat(ChatRequest("judge", [{"role": "user", "content": "Hello"}]))
    with pytest.raises(BlockedError, match=r"no embedding model called “small”.*“local”"):
        client.embed("small", ["a"])
