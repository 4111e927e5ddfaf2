"""Every route as each role and as a stranger, and what a bad request is told."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.test import Client
from django.urls import get_resolver
from openapi_spec_validator import validate

from graderstudio.accounts.models import Token
from graderstudio.api.evals import evals
from tests.support.api import GRADERS, Program, do_the_work, inline, line

ANYONE = "stranger"
VIEWER = "viewer"
EDITOR = "editor"
VISITORS = (ANYONE, VIEWER, "reviewer", EDITOR, "admin")  # From least to most.
RUN = "evals/<eval_id>/runs/<run_id>"
RULES = {
    "openapi.json": {"GET": ANYONE},
    "fine_tuning/alpha/graders/validate": {"POST": VIEWER},
    "fine_tuning/alpha/graders/run": {"POST": EDITOR},
    "evals": {"GET": VIEWER, "POST": EDITOR},
    "evals/<eval_id>": {"GET": VIEWER, "POST": EDITOR, "DELETE": EDITOR},
    "evals/<eval_id>/runs": {"GET": VIEWER, "POST": EDITOR},
    RUN: {"GET": VIEWER, "POST": EDITOR, "DELETE": EDITOR},
    f"{RUN}/cancel": {"POST": EDITOR},
    f"{RUN}/output_items": {"GET": VIEWER},
    f"{RUN}/output_items/<output_item_id>": {"GET": VIEWER},
    "files": {"GET": VIEWER, "POST": EDITOR},
    "files/<file_id>": {"GET": VIEWER, "DELETE": EDITOR},
    "files/<file_id>/content": {"GET": VIEWER},
}


def make_ids(api):
    run = api.new_run(api.new_eval(), inline([line()]))
    do_the_work()
    item = api.get(f"{run}/output_items")["data"][0]
    file = api.upload(SimpleUploadedFile("rows.jsonl", b"{}"))
    return {**item, "output_item_id": item["id"], "file_id": file["id"]}


def outcome(client, method, url):
    """Return "allowed" or the refusal's status. Whatever the request changed is rolled back."""
    with transaction.atomic():
        status = client.generic(method, url, "{}", "application/json").status_code
        transaction.set_rollback(True)
    return "allowed" if status in (200, 400) else status


def expected(least_role, visitor):
    if least_role is None:
        return 405
    if VISITORS.index(visitor) >= VISITORS.index(least_role):
        return "allowed"
    return 401 if visitor == ANYONE else 403


def test_every_route_admits_exactly_the_roles_in_its_rule(api, person):
    (mounted,) = [
        each for each in get_resolver().url_patterns if str(each.pattern).startswith("v1")
    ]
    assert {str(route.pattern) for route in mounted.url_patterns} == set(RULES)
    ids = make_ids(api)
    found = {}
    wanted = {}
    for visitor in VISITORS:
        client = Client() if visitor == ANYONE else Program(person(visitor)).client
        for route, rule in RULES.items():
            url = "/v1/" + route.replace("<", "{").replace(">", "}").format(**ids)
            for method in ("GET", "POST", "PUT", "PATCH", "DELETE"):
                found[visitor, method, route] = outcome(client, method, url)
                wanted[visitor, method, route] = expected(rule.get(method), visitor)
    assert found == wanted


def test_neither_a_session_nor_a_revoked_token_opens_the_api(api, admin):
    assert admin.get("/v1/evals").status_code == 401
    Token.objects.all().delete()
    assert api.get("/evals", 401)["error"]["code"] == "invalid_api_key"


def test_the_description_is_valid_openapi(client):
    document = client.get("/v1/openapi.json").json()
    validate(document)
    assert len(document["paths"]) == len(RULES)


@pytest.mark.parametrize(
    "body",
    [b"{", b"[]", b"null", b'{"grader": NaN}', b"\xff", b"[" * 900 + b"]" * 900, b"[" * 10**5],
)
def test_an_unreadable_body_is_a_400(api, body):
    response = api.client.post(f"/v1{GRADERS}/run", body, "application/json")
    assert response.status_code == 400
    assert response.json()["error"]["type"] == "invalid_request_error"


def test_a_body_has_a_size_limit(api, settings):
    settings.DATA_UPLOAD_MAX_MEMORY_SIZE = 2**20
    assert "limit of 1 MB" in api.refusal("/evals", {"name": "x" * 2**20}, 413)["message"]


@pytest.mark.parametrize(
    "path",
    [
        "/v1",
        "/v1/",
        "/v1/chat/completions",
        "/v1/evals/12",
        "/v1/evals/eval_" + "9" * 30,
        "/v1/evals/eval_%00",
        "/v1/files/file-²",
    ],
)
def test_what_is_not_there_is_a_404_in_json(api, path):
    response = api.client.get(path)
    assert response.status_code == 404
    assert response.json()["error"]["code"] == "not_found"


def test_failures_outside_a_view_are_json_too(api, monkeypatch):
    monkeypatch.setattr(evals, "criteria_of", lambda suites: 1 / 0)
    api.client.raise_request_exception = False
    assert api.get("/evals", 500)["error"]["type"] == "server_error"
    response = api.client.get("/v1/evals", headers={"Host": "elsewhere.test"})
    assert "GRADERSTUDIO_HOSTS" in response.json()["error"]["message"]


def test_a_response_that_we_fail_to_build_is_not_blamed_on_the_request(api, monkeypatch):
    api.new_eval()
    monkeypatch.setattr(evals, "line_schema", lambda *arguments, **options: None)
    api.client.raise_request_exception = False
    assert api.get("/evals", 500)["error"]["type"] == "server_error"
