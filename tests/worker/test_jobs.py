from contextlib import ExitStack

from graderstudio.engine.models import ChatRequest
from graderstudio.runs.models import Job, Status
from graderstudio.worker.jobs import JobContext
from graderstudio.worker.processes import ThisWorker
from graderstudio.worker.resources import open_resources
from tests.support.making import make_dataset, numbered
from tests.support.model_server import completion


def test_a_job_records_its_spending_as_it_goes_and_adds_to_an_earlier_workers(judge):
    judge.respond = lambda request: completion(
        "1", usage={"prompt_tokens": 500, "completion_tokens": 50}
    )
    earlier = [["judge", 7, 3, 0], ["coach", 1, 1, 1]]
    job = make_dataset(numbered(1)).jobs.create(params={}, status=Status.RUNNING, spent=earlier)
    request = ChatRequest("", [{"role": "user", "content": "Hello"}])
    with open_resources() as resources:
        context = JobContext(job, resources, must_stop=lambda: False)
        context.map("Asking", resources.gateway.chat, [request, request])
        context.call("The next step", lambda: None)
        assert Job.objects.get().spent == [["judge", 1007, 103, 0], ["coach", 1, 1, 1]]


def test_long_jobs_leave_a_worker_two_threads_for_runs():
    worker = ThisWorker()
    with ExitStack() as held:
        jobs = [held.enter_context(worker.claim("job", pk)) for pk in range(8)]
        runs = [held.enter_context(worker.claim("run", pk)) for pk in (1, 1, 2)]
        assert (jobs, runs) == ([True] * 6 + [False] * 2, [True, False, True])
        assert worker.is_full
    assert worker.could_take("job", 7)
