from contextlib import ExitStack

import pytest
from django.db import IntegrityError
from django.utils.module_loading import import_string

from graderstudio.config.settings import JOB_KINDS
from graderstudio.connections.prices import Tokens
from graderstudio.engine.errors import BlockedError
from graderstudio.engine.models import ChatRequest
from graderstudio.runs.models import Job, Status, Usage
from graderstudio.runs.recording import record_job_usage
from graderstudio.worker.jobs import JobContext, do_job
from graderstudio.worker.processes import ThisWorker
from graderstudio.worker.resources import open_resources
from tests.support.making import make_dataset, numbered
from tests.support.model_server import completion


def test_a_job_records_its_spending_as_it_goes_and_adds_to_an_earlier_workers(judge):
    judge.respond = lambda request: completion(
        "1", usage={"prompt_tokens": 500, "completion_tokens": 50}
    )
    job = make_dataset(numbered(1)).jobs.create(params={}, status=Status.RUNNING)
    record_job_usage(job, [Tokens("judge", 7, 3, 0, calls=1), Tokens("coach", 1, 1, 1, calls=1)])
    request = ChatRequest("", [{"role": "user", "content": "Hello"}])
    with open_resources() as resources:
        context = JobContext(job, resources, must_stop=lambda: False)
        context.map("Asking", resources.gateway.chat, [request, request])
    counts = "model", "calls", "prompt_tokens", "completion_tokens", "cached_tokens"
    assert set(job.usage.values_list(*counts)) == {
        ("judge", 3, 1007, 103, 0),
        ("coach", 1, 1, 1, 1),
    }


def test_usage_belongs_to_an_entry_or_a_job(db):
    job = make_dataset(numbered(1)).jobs.create(params={})
    record_job_usage(job, [Tokens("judge", 1, calls=1)])
    with pytest.raises(IntegrityError, match="usage_of_entry_or_job"):
        job.usage.update(job=None)


def test_a_job_that_was_deleted_while_it_ran_records_nothing(db):
    job = make_dataset(numbered(1)).jobs.create(params={})
    Job.objects.all().delete()
    record_job_usage(job, [Tokens("judge", 1, calls=1)])
    assert not Usage.objects.exists()


def test_items_under_way_are_yielded_before_a_failure_is_raised_and_no_more_are_started(db):
    job = make_dataset(numbered(1)).jobs.create(params={}, status=Status.RUNNING)
    with open_resources() as resources:

        def fail_first(item):
            if item == "first":
                raise BlockedError("No credit.")
            resources.gateway.stop.wait(10)
            return item

        context = JobContext(job, resources, must_stop=lambda: False)
        results = context.each("", fail_first, ["first", "second", "third"], total=3, concurrency=2)
        assert next(results) == (1, "second")
        with pytest.raises(BlockedError, match="No credit"):
            next(results)


def name_the_dataset(context):
    return {"name": context.call("Naming", lambda: "Capitals")}


def test_a_kind_of_job_is_registered_in_the_settings(db, settings):
    settings.JOB_KINDS = {"name": f"{__name__}.name_the_dataset"}
    job = make_dataset().jobs.create(kind="name", params={})
    do_job(job.pk)
    assert Job.objects.get().result == {"name": "Capitals"}


@pytest.mark.parametrize("path", JOB_KINDS.values())
def test_each_registered_kind_has_its_function(path):
    assert callable(import_string(path))


def test_long_jobs_leave_a_worker_two_threads_for_runs():
    worker = ThisWorker()
    with ExitStack() as held:
        jobs = [held.enter_context(worker.claim("job", pk)) for pk in range(8)]
        runs = [held.enter_context(worker.claim("run", pk)) for pk in (1, 1, 2)]
        assert jobs == [True] * 6 + [False] * 2
        assert runs == [True, False, True]
        assert worker.is_full
    assert worker.could_take("job", 7)
