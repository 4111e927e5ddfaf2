"""A program that calls the API. Every answer that it gets is checked against the description."""

import json
import re
from functools import cache

from django.test import Client
from jsonschema import Draft202012Validator

from graderstudio.accounts.tokens import create_token
from graderstudio.api.openapi import description
from graderstudio.api.urls import OPERATIONS
from graderstudio.runs.models import Run
from graderstudio.worker.jobs import do_job, free_jobs
from graderstudio.worker.runner import grade_chunks
from tests.support.making import CONTAINS

GRADERS = "/fine_tuning/alpha/graders"
ASK = {"type": "template", "template": [{"role": "user", "content": "{{ item.input }}"}]}


@cache
def _description():
    return description(OPERATIONS)


def check_against_description(method, path, status, body):
    paths = _description()["paths"]
    route = next(r for r in paths if re.fullmatch(re.sub(r"{\w+}", "[^/]+", r), path))
    responses = paths[route][method.lower()]["responses"]
    response = responses[str(status) if status < 400 else "default"]
    schema = response["content"]["application/json"]["schema"]
    Draft202012Validator({**schema, "components": _description()["components"]}).validate(body)


def line(expected="Paris", answer="Paris", **item):
    return {"item": {"expected": expected, **item}, "sample": {"output_text": answer}}


def inline(lines, kind="jsonl", **more):
    return {"type": kind, "source": {"type": "file_content", "content": lines}, **more}


def do_the_work():
    """What a worker would."""
    for pk in list(free_jobs().values_list("pk", flat=True)):
        do_job(pk)
    for run in Run.objects.active().filter(waits_for=None):
        grade_chunks(run)


class Program:
    def __init__(self, user):
        token = create_token(user=user, name="Test")
        self.client = Client(headers={"Authorization": f"Bearer {token}"}, enforce_csrf_checks=True)

    def send(self, method, path, body=None, status=200, /, **query):
        text = "" if body is None else json.dumps(body)
        response = self.client.generic(
            method, f"/v1{path}", text, "application/json", query_params=query
        )
        assert response.status_code == status, response.content
        check_against_description(method, path, status, response.json())
        return response.json()

    def get(self, path, status=200, /, **query):
        return self.send("GET", path, None, status, **query)

    def post(self, path, body=None, status=200):
        return self.send("POST", path, body, status)

    def refusal(self, path, body, status=400):
        return self.post(path, body, status)["error"]

    def upload(self, file, **fields):
        response = self.client.post("/v1/files", {"file": file, "purpose": "evals", **fields})
        check_against_description("POST", "/files", response.status_code, response.json())
        return response.json()

    def new_eval(self, *criteria, schema=None):
        """Returns its path."""
        config = {"type": "custom", "item_schema": schema or {"type": "object"}}
        body = {"data_source_config": config, "testing_criteria": list(criteria or [CONTAINS])}
        return f"/evals/{self.post('/evals', body, 201)['id']}"

    def new_run(self, eval_path, source):
        """Returns its path."""
        return (
            f"{eval_path}/runs/{self.post(f'{eval_path}/runs', {'data_source': source}, 201)['id']}"
        )
