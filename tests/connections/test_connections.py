import pytest

from graderstudio.connections.encryption import encrypt
from graderstudio.connections.models import Connection
from graderstudio.connections.selectors import available_connections, endpoint_of, route
from graderstudio.engine.errors import BlockedError

pytestmark = pytest.mark.django_db

KEY = "sk-very-secret-key"


def fields(url, **more):
    return {"preset": "other", "name": "Mine", "base_url": url, "timeout_seconds": 30, **more}


def test_a_key_is_encrypted_sent_and_never_shown(admin, model_server):
    model_server.models = ["only-one"]
    model_server.respond = lambda request: "Hi"
    admin.post("/settings/connections/new/", fields(model_server.url, key=KEY))
    saved = Connection.objects.get()
    assert KEY not in str(Connection.objects.values().get())
    assert saved.default_model == "only-one"
    assert saved.is_default is True
    assert model_server.requests[0].headers["authorization"] == f"Bearer {KEY}"
    pages = [
        admin.get("/settings/connections/"),
        admin.get(f"/settings/connections/{saved.pk}/"),
        admin.post(f"/settings/connections/{saved.pk}/", fields("not a url", key=KEY)),
    ]
    for page in pages:
        assert KEY not in page.text
        assert saved.encrypted_key not in page.text


def test_a_saved_key_never_goes_to_another_host(admin, model_server):
    saved = Connection.objects.create(
        name="Mine", base_url="http://127.0.0.1:1/v1", encrypted_key=encrypt(KEY)
    )
    moved = fields(model_server.url, connection=saved.pk)
    assert "enter the key again" in admin.post(f"/settings/connections/{saved.pk}/", moved).text
    tested = admin.post("/settings/connections/test/", moved, headers={"HX-Request": "true"})
    assert "enter the key again" in tested.text
    assert model_server.paths == []


def test_testing_lists_the_models_and_saves_nothing(admin, model_server):
    model_server.models = ["small", "large"]
    page = admin.post("/settings/connections/test/", fields(model_server.url))
    assert "2 models offered" in page.text
    assert not Connection.objects.exists()


def test_a_key_saved_under_another_secret_asks_to_be_entered_again(settings):
    connection = Connection(name="Mine", base_url="http://127.0.0.1:1", encrypted_key=encrypt(KEY))
    settings.SECRET_KEY = "another"
    with pytest.raises(BlockedError, match="enter it again"):
        endpoint_of(connection)


def test_a_model_goes_to_the_connection_that_offers_it():
    usual = Connection.objects.create(name="Z", is_default=True, default_model="big")
    local = Connection.objects.create(name="A", known_models=["tiny"])
    connections = available_connections()
    assert route(connections, "", "") == (usual, "big")
    assert route(connections, "", "tiny") == (local, "tiny")
    assert route(connections, "", "unlisted") == (usual, "unlisted")
    assert route(connections, "a", "big") == (local, "big")
    with pytest.raises(BlockedError, match="no connection called"):
        route(connections, "gone", "big")


def test_the_environment_counts_only_until_a_connection_is_added(monkeypatch):
    monkeypatch.setenv("OPENAI_BASE_URL", "http://127.0.0.1:1/v1")
    monkeypatch.setenv("OPENAI_API_KEY", KEY)
    assert endpoint_of(available_connections()[0]).api_key == KEY
    added = Connection.objects.create(name="Mine")
    assert available_connections() == [added]


def test_the_first_connection_asks_for_a_default_model_until_it_has_one(admin, model_server):
    model_server.models = ["small", "large"]
    page = admin.post("/settings/connections/new/", fields(model_server.url), follow=True)
    assert "choose a default model" in page.text
    assert 'data-model="large"' in page.text
    chosen = fields(model_server.url, default_model="large")
    assert admin.post(page.request["PATH_INFO"], chosen).url == "/settings/connections/"
