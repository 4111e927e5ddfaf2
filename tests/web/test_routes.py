"""Every route, with every method, as each role and as a stranger.

A new route needs a line in RULES: the least role that may use it, then its arguments. An argument
in braces is looked up in `make_things`.
"""

from copy import deepcopy

from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, reverse

from graderstudio.accounts import invitations, passwords, tokens
from graderstudio.accounts.models import Token
from graderstudio.connections.models import Connection
from graderstudio.datasets.uploads import stage
from graderstudio.graders.services import save_version
from graderstudio.runs.models import Suite
from graderstudio.runs.planning import Choice, create_run
from graderstudio.runs.suites import save_suite
from graderstudio.runs.trials import create_trial
from tests.support.making import CONTAINS, RUBRIC, finish, make_dataset, make_grader

VISITORS = ANYONE, VIEWER, REVIEWER, EDITOR, ADMIN = (
    "stranger", "viewer", "reviewer", "editor", "admin",
)  # fmt: skip
METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE")

RULES = {
    "healthz": [ANYONE],
    "home": [VIEWER],
    "sandbox": [ADMIN],
    "prices": [ADMIN],
    "connections": [VIEWER],
    "connection-new": [ADMIN],
    "connection-test": [ADMIN],
    "connection": [ADMIN, "{connection.pk}"],
    "connection-delete": [ADMIN, "{connection.pk}"],
    "cache-empty": [ADMIN],
    # Coaching
    "rubric-draft": [EDITOR],
    "rubric-learn": [EDITOR],
    "coached": [EDITOR, "{drafted.pk}"],
    "coached-open": [EDITOR, "{drafted.pk}"],
    "improve": [EDITOR, "{grader.pk}"],
    "suggestions": [EDITOR, "{suggested.pk}"],
    "suggestion-confirm": [EDITOR, "{suggested.pk}"],
    "suggestion-accept": [EDITOR, "{suggested.pk}"],
    "workbench-example": [EDITOR],
    "question-sides": [EDITOR, "{question.pk}"],
    "question-report": [REVIEWER, "{question.pk}"],
    "labels-export": [VIEWER, "{dataset.pk}", "csv"],
    # Sharing
    "activity": [VIEWER],
    "version-comment": [REVIEWER, "{grader.pk}", "2"],
    "row-comment": [REVIEWER, "{dataset.pk}", "1"],
    "comment-delete": [REVIEWER, "{comment.pk}"],
    "grader-share": [VIEWER, "{grader.pk}"],
    "grader-about": [EDITOR, "{grader.pk}"],
    "grader-duplicate": [EDITOR, "{grader.pk}"],
    "version-approve": [EDITOR, "{grader.pk}", "2"],
    "link-create": [EDITOR, "{grader.pk}"],
    "link-revoke": [EDITOR, "{link.pk}"],
    "shared": [ANYONE, "{link.secret}"],
    # Accounts
    "join": [ANYONE, "{invitation_secret}"],
    "sign-in": [ANYONE],
    "sign-out": [ANYONE],
    "password-forgotten": [ANYONE],
    "password-reset": [ANYONE, "{reset_secret}"],
    "account": [VIEWER],
    "account-name": [VIEWER],
    "account-password": [VIEWER],
    "token-new": [VIEWER],
    "token-revoke": [VIEWER, "{own_token.pk}"],
    "people": [ADMIN],
    "invite": [ADMIN],
    "invite-withdraw": [ADMIN, "{invitation.pk}"],
    "program-token-revoke": [ADMIN, "{program_token.pk}"],
    "person": [ADMIN, "{colleague.pk}"],
    "person-deactivate": [ADMIN, "{colleague.pk}"],
    "person-reactivate": [ADMIN, "{colleague.pk}"],
    "person-reset-link": [ADMIN, "{colleague.pk}"],
    # Graders
    "graders": [VIEWER],
    "grader-new": [EDITOR],
    "grader-start": [EDITOR, "rubric"],
    "grader-import": [EDITOR],
    "import-preview": [EDITOR, "{upload.id}"],
    "grader-openai": [VIEWER, "{grader.pk}"],
    "grader": [VIEWER, "{grader.pk}"],
    "grader-history": [VIEWER, "{grader.pk}"],
    "grader-download": [VIEWER, "{grader.pk}", "json"],
    "grader-archive": [EDITOR, "{grader.pk}"],
    "grader-schema": [VIEWER],
    "library": [VIEWER],
    "library-entry": [VIEWER, "text", "exact"],
    "library-use": [EDITOR, "text", "exact"],
    "suites": [VIEWER],
    "suite-new": [EDITOR],
    "suite": [VIEWER, "{suite.pk}"],
    "suite-edit": [EDITOR, "{suite.pk}"],
    "suite-download": [VIEWER, "{suite.pk}", "yaml"],
    "suite-archive": [EDITOR, "{suite.pk}"],
    "workbench-check": [VIEWER],
    "workbench-test": [EDITOR],
    "workbench-save": [EDITOR],
    "trial-start": [EDITOR],
    "trial": [EDITOR, "{trial.pk}"],
    # Versions and trust
    "version": [VIEWER, "{grader.pk}", "2"],
    "version-run": [EDITOR, "{grader.pk}", "2"],
    "version-restore": [EDITOR, "{grader.pk}", "1"],
    "version-mark": [EDITOR, "{grader.pk}", "2"],
    "trust": [VIEWER, "{grader.pk}", "2"],
    "trust-latest": [VIEWER, "{grader.pk}"],
    "grader-question": [EDITOR, "{grader.pk}"],
    "stress-start": [EDITOR, "{entry.pk}"],
    # Training
    "train-choose": [EDITOR],
    "train": [EDITOR, "{question.pk}"],
    "training": [VIEWER, "{training.pk}"],
    "training-accept": [EDITOR, "{training.pk}"],
    "tuning-data": [VIEWER, "{question.pk}"],
    "tuning-download": [VIEWER, "{question.pk}", "pairs", "training"],
    # Datasets
    "datasets": [VIEWER],
    "dataset-new": [EDITOR],
    "dataset-preview": [EDITOR, "{upload.id}"],
    "dataset": [VIEWER, "{dataset.pk}"],
    "dataset-settings": [EDITOR, "{dataset.pk}"],
    "dataset-export": [VIEWER, "{dataset.pk}", "csv"],
    "dataset-archive": [EDITOR, "{dataset.pk}"],
    "dataset-purge": [ADMIN, "{dataset.pk}"],
    "dataset-row-new": [EDITOR, "{dataset.pk}"],
    "dataset-row": [VIEWER, "{dataset.pk}", "1"],
    "row-edit": [EDITOR, "{dataset.pk}", "1"],
    "generation-new": [EDITOR, "{dataset.pk}"],
    "generation": [VIEWER, "{generation.pk}"],
    "generation-retry": [EDITOR, "{generation.pk}"],
    "generation-compare": [EDITOR, "{generation.pk}"],
    # Runs
    "runs": [VIEWER],
    "run-new": [EDITOR],
    "run": [VIEWER, "{run.pk}"],
    "run-row": [VIEWER, "{run.pk}", "1"],
    "run-export": [VIEWER, "{run.pk}", "csv"],
    "run-cancel": [EDITOR, "{run.pk}"],
    "run-resume": [EDITOR, "{run.pk}"],
    "run-retry": [EDITOR, "{run.pk}"],
    "run-archive": [EDITOR, "{run.pk}"],
    "compare": [VIEWER],
    "job-progress": [VIEWER, "{job.pk}"],
    "job-cancel": [EDITOR, "{job.pk}"],
    "job-resume": [EDITOR, "{job.pk}"],
    # Review
    "review": [VIEWER],
    "review-dataset": [VIEWER, "{dataset.pk}"],
    "question-new": [REVIEWER, "{dataset.pk}"],
    "labels-import": [EDITOR, "{dataset.pk}"],
    "question": [VIEWER, "{question.pk}"],
    "queue": [REVIEWER, "{question.pk}", "random"],
    "label": [REVIEWER, "{question.pk}"],
    "label-settle": [REVIEWER, "{question.pk}"],
    "label-undo": [REVIEWER, "{question.pk}"],
}


def make_things(user, colleague, model_server):
    """What the routes point at. Things that have an owner belong to `user`."""
    dataset, grader = make_dataset(), make_grader(author=user)
    first = grader.latest
    second = save_version(grader=grader, definition=CONTAINS | {"operation": "eq"}, author=user)
    run = finish(create_run(dataset=dataset, choices=[Choice.of(first), Choice.of(second)]))
    entry = run.entries[1]
    suite = Suite(name="Release", required_pass_rate=0.9, owner=user)
    invitation_secret = invitations.invite(role=VIEWER)
    tokens.create_token(user=user, name="Own")
    tokens.create_token(user=tokens.program_account(), name="Program")
    return {
        "connection": Connection.objects.create(name="Scripted", base_url=model_server.url),
        "colleague": colleague,
        "invitation_secret": invitation_secret,
        "invitation": invitations.find_invitation(invitation_secret),
        "reset_secret": passwords.create_reset_link(user=colleague),
        "own_token": Token.objects.get(name="Own"),
        "program_token": Token.objects.get(name="Program"),
        "grader": grader,
        "suite": save_suite(suite=suite, choices=[Choice.of(second)]),
        "dataset": dataset,
        "upload": stage(name="rows.csv", chunks=[b"input,output\nFrance?,Paris\n"]),
        "run": run,
        "entry": entry,
        "job": dataset.jobs.create(kind="stress", params={}, entry=entry, version=second),
        "drafted": dataset.jobs.create(kind="draft", params={}, result={"definition": RUBRIC}),
        "suggested": dataset.jobs.create(
            kind="improve", params={}, question=dataset.questions.get(), version=second
        ),
        "comment": second.comments.create(author=user, text="Fine"),
        "link": second.links.create(created_by=user, entry=entry),
        "generation": dataset.jobs.create(
            kind="generate", params={"column": "output"}, status="done"
        ),
        "question": dataset.questions.get(),
        "training": dataset.jobs.create(kind="train", params={}, question=dataset.questions.get()),
        "trial": create_trial(
            roles=dataset.roles,
            definition=CONTAINS,
            saved=None,
            dataset=dataset,
            question=None,
            user=user,
            size=5,
        ),
    }


def all_routes(patterns, prefix=""):
    for each in patterns:
        path = prefix + str(each.pattern)
        if isinstance(each, URLResolver):
            yield from all_routes(each.url_patterns, path)
        elif not path.startswith("v1/"):
            yield each


def send(client, method, url):
    """Whatever the request changes is undone, so that the next one finds everything in place."""
    cookies = deepcopy(client.cookies)
    with transaction.atomic():
        # A form with no fields at all would count as not sent.
        response = client.generic(method, url, "sent=1", "application/x-www-form-urlencoded")
        transaction.set_rollback(True)
    client.cookies = cookies
    return response


def outcome(response):
    if response.get("Location", "").startswith(f"{reverse('sign-in')}?next="):
        return "asked to sign in"
    if response.status_code in (200, 204, 302, 422):
        return "allowed"
    return {403: "forbidden", 405: "wrong method"}.get(response.status_code, response.status_code)


def expected(route, method, visitor):
    if VISITORS.index(visitor) < VISITORS.index(RULES[route.name][0]):
        return "asked to sign in" if visitor == ANYONE else "forbidden"
    return "allowed" if method in route.callback.methods else "wrong method"


def surprises(route, things, visitor, client):
    url = reverse(route.name, args=[each.format(**things) for each in RULES[route.name][1:]])
    for method in METHODS:
        found, wanted = outcome(send(client, method, url)), expected(route, method, visitor)
        if found != wanted:
            yield f"{method} {route.name} as {visitor}: {found}, not {wanted}"


def test_every_route_admits_exactly_the_roles_in_its_rule(person, model_server):
    routes = list(all_routes(get_resolver().url_patterns))
    names = [route.name or str(route.pattern) for route in routes]
    assert not (unmatched := set(names) ^ set(RULES)), f"no rule, or no route: {sorted(unmatched)}"
    assert len(names) == len(RULES), "two routes share a name"

    user, client = person(ADMIN), Client(raise_request_exception=False)
    things = make_things(user, person(EDITOR, "Colleague"), model_server)
    found = []
    for visitor in VISITORS:
        if visitor != ANYONE:  # One person takes each role in turn, and so owns the same things.
            user.role = visitor
            user.save(update_fields=["role"])
            client.force_login(user)
        found += [each for route in routes for each in surprises(route, things, visitor, client)]
    assert not found, "\n".join(found)
