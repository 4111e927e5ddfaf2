"""Fills an installation, and reads back what it holds. For `Studio.call`, or with a test database."""

from django.apps import apps
from django.db import connection
from django.test import Client

from graderstudio.accounts.models import User
from graderstudio.cli.backups.tables import TRANSIENT
from graderstudio.connections.encryption import decrypt, encrypt
from graderstudio.connections.models import Connection
from graderstudio.datasets.models import Dataset, Label
from graderstudio.demo import install_demo
from graderstudio.graders.models import Grader
from graderstudio.runs.models import Result, Run
from graderstudio.worker.tasks import start
from tests.support import making
from tests.support.model_server import ModelServer
from tests.support.studio import wait_for

EMAIL, PASSWORD, KEY = "ada@example.com", "a made-up password", "sk-made-up-for-tests"
AWKWARD = {"output": 'Ünï 😀 "quoted"\n\u2028\\u0000', "z": 1.10, "a": [10**30, 1e-320, None]}


def add_admin():
    admin = User(email=EMAIL, name="Ada", role="admin")
    admin.set_password(PASSWORD)
    admin.save()
    return admin.pk


def populate():
    author = add_admin()
    install_demo()
    dataset = making.make_dataset([*making.CAPITALS, {**making.CAPITALS[0], **AWKWARD}])
    with ModelServer(lambda asked: f'{{"result": {1 / len(asked.prompt)}}}') as server:
        Connection.objects.create(
            name="Judge", base_url=server.url, encrypted_key=encrypt(KEY), is_default=True
        )
        making.make_run(making.JUDGE, making.FUZZY, dataset=dataset)
    dataset.questions.get().labels.create(
        answer_column=dataset.answer_column,
        revision=dataset.revision,
        position=2,
        rater=EMAIL,
        author_id=author,
        value=0,
        note="Misspelt",
        origin="picked",
    )


def start_judge_run(rows):
    run = making.plan_run(making.JUDGE, dataset=making.make_dataset(making.numbered(rows)))
    start(run)
    return run.pk


def scores_once_done(run):
    wait_for(Run.objects.filter(pk=run, status="done").exists)
    return list(Result.objects.filter(entry__run=run).values_list("score", flat=True))


def facts():
    """Stored releases hold what this gave in their day, so its shape must not change."""
    results = Result.objects.order_by("entry_id", "position")
    labels = Label.objects.order_by("pk")
    return {
        "signs_in": [user.email for user in User.objects.all() if user.check_password(PASSWORD)],
        "keys": [decrypt(each.encrypted_key) for each in Connection.objects.all()],
        "datasets": _lists(Dataset.objects.values_list("name", "row_count")),
        "graders": sorted(Grader.objects.values_list("name", flat=True)),
        "passed": [[each.passed for each in making.tallies(run)] for run in Run.objects.all()],
        "scores": _lists(results.values_list("entry__name", "position", "score", "passed")),
        "labels": _lists(labels.values_list("position", "rater", "value", "note")),
    }


def _lists(rows):
    return [list(row) for row in rows]


def facts_and_broken_pages():
    client = Client(SERVER_NAME="localhost")
    client.force_login(User.objects.get(email=EMAIL))
    things = [*Dataset.objects.all(), *Grader.objects.all(), *Run.objects.all()]
    pages = ["/", "/datasets/", "/graders/", "/runs/", "/settings/connections/"]
    pages += [thing.get_absolute_url() for thing in things]
    return facts(), [page for page in pages if client.get(page).status_code != 200]


def every_table():
    """Goes by the database's own list of tables, and shows provider keys decrypted."""
    models = {each._meta.db_table: each for each in apps.get_models(include_auto_created=True)}
    tables = set(connection.introspection.table_names()) - TRANSIENT - {"django_migrations"}
    return {table: sorted(map(_shown, models[table]._base_manager.values())) for table in tables}


def _shown(row):
    if row.get("encrypted_key"):
        row["encrypted_key"] = decrypt(row["encrypted_key"])
    return repr({k: bytes(v) if isinstance(v, memoryview) else v for k, v in row.items()})
