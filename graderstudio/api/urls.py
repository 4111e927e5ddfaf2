"""Every route under /v1, with the least role that may use it."""

from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern, path

from graderstudio.accounts.models import Role
from graderstudio.api import files, graders
from graderstudio.api.errors import json_response
from graderstudio.api.evals import evals, output_items, runs
from graderstudio.api.openapi import description
from graderstudio.api.routing import ANYONE, Endpoint, Operation

VIEWER = Role.VIEWER.value
EDITOR = Role.EDITOR.value

GRADERS = "/fine_tuning/alpha/graders"
EVAL = "/evals/{eval_id}"
RUN = EVAL + "/runs/{run_id}"
ITEM = RUN + "/output_items/{output_item_id}"
FILE = "/files/{file_id}"


def describe(request: HttpRequest) -> HttpResponse:
    return json_response(description(OPERATIONS))


OPERATIONS = [
    Operation("GET", "/openapi.json", describe, ANYONE, "Get this description"),
    Operation("POST", f"{GRADERS}/validate", graders.validate, VIEWER, "Check a grader"),
    Operation("POST", f"{GRADERS}/run", graders.run, EDITOR, "Grade one sample"),
    Operation("POST", "/evals", evals.create, EDITOR, "Create an eval", 201),
    Operation("GET", "/evals", evals.index, VIEWER, "List evals"),
    Operation("GET", EVAL, evals.retrieve, VIEWER, "Get an eval"),
    Operation("POST", EVAL, evals.update, EDITOR, "Change an eval's name or metadata"),
    Operation("DELETE", EVAL, evals.delete, EDITOR, "Archive an eval"),
    Operation("POST", f"{EVAL}/runs", runs.create, EDITOR, "Start a run", 201),
    Operation("GET", f"{EVAL}/runs", runs.index, VIEWER, "List an eval's runs"),
    Operation("GET", RUN, runs.retrieve, VIEWER, "Get a run"),
    Operation("POST", RUN, runs.cancel, EDITOR, "Cancel a run"),
    Operation("POST", f"{RUN}/cancel", runs.cancel, EDITOR, "Cancel a run"),
    Operation("DELETE", RUN, runs.delete, EDITOR, "Cancel and archive a run"),
    Operation("GET", f"{RUN}/output_items", output_items.index, VIEWER, "List graded rows"),
    Operation("GET", ITEM, output_items.retrieve, VIEWER, "Get a graded row"),
    Operation("POST", "/files", files.create, EDITOR, "Upload a file", 201),
    Operation("GET", "/files", files.index, VIEWER, "List files"),
    Operation("GET", FILE, files.retrieve, VIEWER, "Get a file's details"),
    Operation("GET", f"{FILE}/content", files.content, VIEWER, "Download a file"),
    Operation("DELETE", FILE, files.delete, EDITOR, "Delete a file"),
]


def _url_pattern(route: str) -> URLPattern:
    """Return Django's pattern for a path in OpenAPI's notation, with all of its operations."""
    django_route = route.removeprefix("/").replace("{", "<").replace("}", ">")
    operations = tuple(operation for operation in OPERATIONS if operation.path == route)
    return path(django_route, Endpoint(operations))


_ROUTES = dict.fromkeys(operation.path for operation in OPERATIONS)
urlpatterns = [_url_pattern(route) for route in _ROUTES]
