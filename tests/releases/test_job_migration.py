"""Jobs as 0.1.0 stored them, with ids and spending in JSON, open and resume after an upgrade."""

import re

from django.db import connection
from django.db.migrations.executor import MigrationExecutor
from django.test import Client
from django.urls import reverse

from graderstudio.accounts.models import User
from graderstudio.connections.models import Connection
from graderstudio.runs.job_lifecycle import reopen_job
from graderstudio.runs.models import Job
from graderstudio.worker.jobs import do_job
from tests.support.coaching import POLITE, coach_and_judge, tickets
from tests.support.making import RUBRIC
from tests.support.model_server import ModelServer

NO_SUCH_ID = 9999
ROWS = tickets(24)


def store_as_first_release():
    executor = MigrationExecutor(connection)
    first = [node for node in executor.loader.graph.nodes if node[1] == "0001_initial"]
    model = executor.migrate(first).apps.get_model
    model("connections.Price").objects.create(model="judge", prompt=1, cached=0.5, completion=10)
    dataset, question = store_dataset(model)
    grader = model("graders.Grader").objects.create(name="Right", kind="rubric", latest_number=1)
    version = grader.versions.create(number=1, definition=RUBRIC)
    run = dataset.runs.create(name="Run", revision=1, roles={}, row_count=0, status="done")
    entry = run.entry_set.create(
        definition=RUBRIC, low=0, high=1, pass_mark=1, pass_mark_is_stated=True, is_yes_or_no=True
    )

    def store(name, status, params, **fields):
        """Its name is kept in `holder`, and starts with its kind."""
        kind = name.partition(",")[0]
        return dataset.jobs.create(holder=name, kind=kind, status=status, params=params, **fields)

    spent = [["judge", 2_000_000, 100_000, 1_000_000], ["coach", 5, 5, 0]]
    labelled = {"question": question.pk, "model": ""}
    store("draft", "done", {"model": ""}, result={"definition": RUBRIC}, spent=spent)
    store("learn", "paused", labelled, spent=spent[:1])
    store("learn, question gone", "queued", labelled | {"question": NO_SUCH_ID})
    store("stress", "done", {"entry": entry.pk}, result={"run": run.pk, "checks": {}})
    store("stress, entry gone", "queued", {"entry": NO_SUCH_ID})
    store(
        "improve, confirmation gone",
        "queued",
        labelled | {"confirmation": NO_SUCH_ID},
        version=version,
    )
    improve = store("improve", "paused", labelled, version=version)
    edit = {"question": question.pk, "edit": 1, "definition": RUBRIC}
    improve.params["confirmation"] = store("confirm", "queued", edit, version=version).pk
    improve.save()

    answered = {"model": "judge", "prompt_tokens": 1_000_000, "cell": "Hello"}
    totals = {"answered": 1, "failed": 0, "cut_off": 0, "changes": "", "model_name": "judge"}
    totals |= {"calls": 1, "tokens_in": 1_000_000, "tokens_out": 0, "tokens_cached": 0}
    finished = store("generate, done", "done", {"column": "old"}, result=totals, spent=spent)
    finished.answers.create(position=0, **answered)
    asked = {"column": "new", "messages": [{"content": "{{ item.output }}"}]}
    store("generate", "paused", asked).answers.create(position=0, **answered)


def store_dataset(model):
    dataset = model("datasets.Dataset").objects.create(
        name="Tickets",
        columns=list(ROWS[0]),
        roles={"output": "output", "label": "human_label"},
        row_count=len(ROWS),
        held_out_share=0.25,
        is_ready=True,
    )
    question = dataset.questions.create(name="human_label", kind="pass_fail")
    for position, row in enumerate(ROWS):
        model("datasets.Row").objects.create(dataset=dataset, position=position, since=1, data=row)
        passed = row["human_label"] == "pass"
        question.labels.create(position=position, rater="column", value=passed, origin="imported")
    return dataset, question


def open_and_resume():
    client = Client(SERVER_NAME="localhost")
    client.force_login(User.objects.create(email="ada@example.com", name="Ada", role="editor"))
    jobs = {job.holder: job for job in Job.objects.all()}
    routes = {
        "draft": "coached",
        "learn": "coached",
        "improve": "suggestions",
        "generate": "generation",
    }
    costs = {}
    for name, job in jobs.items():
        if job.kind in routes:
            page = client.get(reverse(routes[job.kind], args=[job.pk]))
            assert page.status_code == 200, name
            costs[name] = re.findall(r"Cost: (.*?\.\d\d)", page.text)

    edits = {"edits": [{"mistake": "It allows rudeness.", "rows": [], "criteria": [POLITE]}]}
    coach = coach_and_judge({"Criteria": {"criteria": [POLITE]}, "Edits": edits})
    with ModelServer(
        lambda asked: coach(asked) if "response_format" in asked.body else "Hi"
    ) as server:
        Connection.objects.create(name="Judge", base_url=server.url, default_model="judge")
        for job in jobs.values():
            reopen_job(job)
            do_job(job.pk)
            job.refresh_from_db()
    return {
        "costs": {name: found for name, found in costs.items() if found},
        "unfinished": {
            name: job.pause_reason for name, job in jobs.items() if job.status != "done"
        },
        "generated": sum("response_format" not in asked.body for asked in server.requests),
        "confirmed": [name for name, job in jobs.items() if job == jobs["confirm"].confirms],
        "checked": jobs["stress"].entry.run.name,
        "keys": sorted(
            {key for job in jobs.values() for key in [*job.params, *(job.result or {})]}
        ),
    }


def test_jobs_of_the_first_release_keep_their_costs_and_references_and_resume(studio):
    script = f"from {__name__} import store_as_first_release; store_as_first_release()"
    stored = studio.command("shell", "--no-imports", "--command", script)
    assert stored.returncode == 0, stored.stderr

    found = studio.call(open_and_resume)
    assert found["costs"] == {
        "draft": ["at least $2.50"],
        "learn": ["$2.50"],
        "generate, done": ["$1.00"],
        "generate": ["$1.00"],
    }
    assert found["unfinished"] == {
        "learn, question gone": "The labels that this was started on have been deleted.",
        "stress, entry gone": "The run that these checks were started from has been deleted.",
    }
    assert found["generated"] == len(ROWS) - 1
    assert found["confirmed"] == ["improve"]
    assert found["checked"] == "Run"
    assert {"question", "entry", "confirmation", "run", "calls"}.isdisjoint(found["keys"])
