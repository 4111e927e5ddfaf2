"""Steps that run inside an installation, through `Studio.call`."""

import time
from functools import partial
from pathlib import Path
from statistics import median

from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

import graderstudio.config.wsgi  # noqa: F401 (loads what the server does when it starts)
from graderstudio.accounts.models import User
from graderstudio.datasets.importing import import_dataset
from graderstudio.datasets.labels.labelling import give_label
from graderstudio.datasets.models import Dataset
from graderstudio.formats.tables.reading import open_table
from graderstudio.graders.services import adopt_definition
from graderstudio.runs.models import Run
from graderstudio.runs.planning import Choice, create_run
from graderstudio.worker import tasks
from graderstudio.worker.processes import live_workers


def import_file(path):
    return import_dataset(source=open_table(Path(path)), name="Rows").pk


def start_run(dataset, definitions, calls_at_once=None):
    choices = [Choice.of(adopt_definition(definition=each)) for each in definitions]
    run = create_run(
        dataset=Dataset.objects.get(pk=dataset),
        choices=choices,
        calls_at_once=calls_at_once,
        use_cache=False,
    )
    tasks.start(run)
    return run


def queue_run(dataset, definitions):
    """Start a run, and return its id."""
    return start_run(dataset, definitions).pk


def is_active(run):
    return Run.objects.active().filter(pk=run).exists()


def time_on_workers(workers, dataset, definitions, calls_at_once):
    """Wait for `workers` workers, then time a run from its creation to its last stored result."""
    while live_workers() < workers:
        time.sleep(0.1)
    run = start_run(dataset, definitions, calls_at_once)
    while is_active(run.pk):
        time.sleep(0.25)
    run.refresh_from_db()
    assert run.status == "done", run.pause_reason
    return (run.finished_at - run.created_at).total_seconds()


def signed_in_client():
    client = Client(HTTP_HOST="localhost")
    client.force_login(
        User.objects.get_or_create(email="bench@example.com", name="Bench", role="admin")[0]
    )
    return client


def session_key():
    return signed_in_client().session.session_key


def time_pages():
    """Time each page about the latest run, and return the timings by the page's name."""
    run, client = Run.objects.first(), signed_in_client()
    entry = run.entries[1]
    urls = {
        "Run": f"/runs/{run.pk}/",
        "Run, filtered": f"/runs/{run.pk}/?wrong={entry.pk}&page=3",
        "Run, searched": f"/runs/{run.pk}/?q=taon",
        "Row": f"/runs/{run.pk}/rows/{run.row_count // 2}/",
        "Compare": f"/compare/?run={run.pk}",
        "Compare, broken down": f"/compare/?run={run.pk}&by=topic",
        "Trust report": f"/graders/{entry.version.grader_id}/trust/",
    }
    timed = {name: _time_page(client, url) for name, url in urls.items()}
    question, user = run.dataset.questions.get(), User.objects.get()
    label = partial(give_label, question=question, position=0, user=user, value=1, origin="picked")
    return timed | {"Run, after a new label": _time_page(client, urls["Run"], before=label)}


def _time_page(client, url, before=lambda: None):
    """Load a page six times. The median is that of the five loads after the first."""
    times = []
    for _ in range(6):
        before()
        with CaptureQueriesContext(connection) as queries:
            started = time.perf_counter()
            response = client.get(url)
            times.append(time.perf_counter() - started)
        assert response.status_code == 200
    return {
        "first": times[0],
        "median": median(times[1:]),
        "queries": len(queries),
        "bytes": len(response.content),
    }
