from urllib.parse import urlsplit

import pytest

from graderstudio.engine.errors import BlockedError
from graderstudio.providers.endpoint import Endpoint, normalise_base_url
from graderstudio.providers.presets import PRESETS
from tests.support.chats import question
from tests.support.model_server import ModelServer, Response, in_turn


@pytest.mark.parametrize(
    ("pasted", "tidy"),
    [
        (" https://example.test/v1/ \n", "https://example.test/v1"),
        ("HTTP://example.test:81/v1/chat/completions/", "http://example.test:81/v1"),
        (
            "https://example.test/d/chat/completions?api-version=1",
            "https://example.test/d?api-version=1",
        ),
    ],
)
def test_addresses_are_tidied(pasted, tidy):
    assert normalise_base_url(pasted) == tidy


@pytest.mark.parametrize(
    ("pasted", "advice"),
    [
        ("", "must start with"),
        ("localhost:11434", "must start with"),
        ("ftp://example.test", "must start with"),
        ("https://me:secret@example.test", "user name and password"),
        ("https://example.test/v1?key=secret", "key field"),
        ("https://example.test:port", "port number"),
        ("https://example..test", "server's name"),
        ("https://[::1", "server's name"),
        ("https://example.test/a b", "spaces"),
    ],
)
def test_bad_addresses_are_explained(pasted, advice):
    with pytest.raises(ValueError, match=advice) as caught:
        normalise_base_url(pasted)
    assert "secret" not in str(caught.value)


@pytest.mark.parametrize("preset", PRESETS.values(), ids=list(PRESETS))
def test_each_preset_against_a_loopback_server(preset, connect):
    path = urlsplit(preset.base_url).path or "/v1"
    with ModelServer(prefix=path) as server:
        connect(Endpoint(server.url, "k", auth_header=preset.auth_header)).chat(question())
    assert server.paths == [f"{path}/chat/completions"]
    assert server.requests[0].headers[preset.auth_header] in ("k", "Bearer k")


def test_no_key_sends_no_header(server, connect):
    connect().chat(question())
    assert "authorization" not in server.requests[0].headers


@pytest.mark.parametrize(
    "not_found",
    [
        Response(404, {"detail": "Not Found"}),
        Response(200, {"error": "Unexpected endpoint or method. (POST /chat/completions)"}),
        Response(200, "<!doctype html>"),
    ],
)
@pytest.mark.parametrize(("served", "entered"), [("/v1", ""), ("", "/v1")])
def test_a_missing_or_needless_v1_is_tried_once(connect, not_found, served, entered):
    with ModelServer(prefix=served) as server:
        server.not_found = not_found
        endpoint = Endpoint(server.origin + entered)
        client = connect(endpoint)
        client.chat(question())
        reply = connect(endpoint, learned=client.learned).chat(question())
    assert server.paths == [f"{path}/chat/completions" for path in (entered, served, served)]
    assert server.url in reply.notes[0]


def test_a_remembered_address_never_overrides_an_edited_one(server, connect):
    with ModelServer() as old:
        connect(learned={"base_url": old.url}).chat(question())
    assert len(old.paths) == 0
    assert len(server.paths) == 1


def test_a_wrong_address_blocks(server, connect):
    with pytest.raises(BlockedError, match="no chat service"):
        connect(Endpoint(f"{server.origin}/wrong")).chat(question())


def test_a_stray_404_from_an_address_that_works_is_retried(server, connect):
    server.respond = in_turn("Fine.", server.not_found, "Fine.")
    client = connect()
    assert [client.chat(question()).text for _ in range(2)] == ["Fine."] * 2


DEPLOYMENT = "/openai/deployments/judge"
DATED = "?api-version=2024-10-21"


@pytest.mark.parametrize(
    ("entered", "version", "served", "query"),
    [
        ("", "", "/openai/v1", ""),
        ("/openai/v1/", "", "/openai/v1", ""),
        ("/openai/v1", "preview", "/openai/v1", "?api-version=preview"),
        ("", "2024-10-21", DEPLOYMENT, DATED),
        (DEPLOYMENT, "2024-10-21", DEPLOYMENT, DATED),
        (f"{DEPLOYMENT}/chat/completions{DATED}", "", DEPLOYMENT, DATED),
    ],
)
def test_azure_addresses(connect, entered, version, served, query):
    with ModelServer(prefix=served) as server:
        endpoint = Endpoint(
            server.origin + entered, "k", auth_header="api-key", api_version=version
        )
        connect(endpoint).chat(question())
    assert server.paths == [f"{served}/chat/completions{query}"]
    assert server.requests[0].headers["api-key"] == "k"
    assert "authorization" not in server.requests[0].headers


@pytest.fixture
def proxy(monkeypatch):
    with ModelServer() as proxy:
        for name in ("no_proxy", "NO_PROXY", "all_proxy", "ALL_PROXY"):
            monkeypatch.delenv(name, raising=False)
        monkeypatch.setenv("http_proxy", proxy.origin)
        yield proxy


def test_loopback_skips_the_proxy(server, connect, proxy):
    connect().chat(question())
    assert len(proxy.paths) == 0
    assert len(server.paths) == 1


def test_other_hosts_go_through_the_proxy(server, connect, proxy, monkeypatch):
    monkeypatch.setattr(Endpoint, "is_loopback", False)
    proxy.prefix = server.url
    connect().chat(question())
    assert proxy.paths == [f"{server.url}/chat/completions"]
    assert server.paths == []


@pytest.mark.parametrize(
    ("host", "is_loopback"),
    [("localhost", True), ("[::1]", True), ("127.0.0.2", True), ("localhost.example.test", False)],
)
def test_which_hosts_are_loopback(host, is_loopback):
    assert Endpoint(f"http://{host}/v1").is_loopback is is_loopback
