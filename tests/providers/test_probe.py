import pytest

from graderstudio.providers.endpoint import Endpoint
from graderstudio.providers.probe import probe
from tests.support.model_server import Response, closed_url, failure, in_turn


def test_models_are_listed_at_the_address_that_works(server):
    server.models = ["b", "a"]
    result = probe(Endpoint(server.origin))
    assert result.ok is True
    assert result.models == ["a", "b"]
    assert result.base_url == server.url
    assert server.requests == []


def test_a_model_gets_one_tiny_call(server):
    assert probe(Endpoint(server.url), "judge").ok
    assert [request.body["max_tokens"] for request in server.requests] == [16]


@pytest.mark.parametrize("listing", [Response(404, ""), Response(200, {"hello": 1})])
def test_a_provider_with_no_list_needs_a_model_to_be_tested(server, listing):
    server.models = listing
    assert "enter a model's name" in probe(Endpoint(server.origin)).message
    result = probe(Endpoint(server.origin), "judge")
    assert result.ok is True
    assert result.models == []
    assert result.base_url == server.url


def test_a_server_with_no_models_yet(server):
    server.models = Response(200, {"data": None})
    assert "found no models" in probe(Endpoint(server.url)).message


def test_a_model_that_only_had_time_to_think_works(server):
    server.respond = in_turn(failure(400, "max_tokens or model output limit was reached."))
    assert probe(Endpoint(server.url), "judge").ok


def test_an_unknown_model_gets_suggestions(server):
    server.respond = in_turn(failure(404, "No.", code="model_not_found"))
    result = probe(Endpoint(server.url), "jugde")
    assert not result.ok
    assert result.message.endswith("lists are: judge.")


def test_a_wrong_key(server):
    server.models = failure(401, "Incorrect key sk-0123456789.")
    result = probe(Endpoint(server.url, "sk-0123456789"))
    assert not result.ok
    assert "Check the key" in result.message
    assert "sk-0123" not in result.message


@pytest.mark.parametrize("model", ["", "judge"])
def test_it_never_raises(model):
    down = probe(Endpoint(closed_url()), model)
    malformed = probe(Endpoint("nonsense"), model)
    assert down.ok is False
    assert malformed.ok is False
    assert "server is running" in down.message
    assert "must start with" in malformed.message
