"""Background work other than runs: one worker holds a job on a lease, and does all of it.

A job that loses its worker starts again from the top, where the cache spares it paying twice.
"""

import uuid
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pkgutil import resolve_name
from time import monotonic
from typing import Any, TypeVar

from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone

from graderstudio.common.errors import RefusedError
from graderstudio.engine.errors import EngineError
from graderstudio.engine.grading import Tools
from graderstudio.runs.costs import add_job_spending
from graderstudio.runs.job_lifecycle import pause_job
from graderstudio.runs.models import ACTIVE, Job, Status
from graderstudio.worker.leases import lease_end, unleased
from graderstudio.worker.resources import Resources, open_resources

T = TypeVar("T")
R = TypeVar("R")

TICK_SECONDS = 0.5

KINDS = {
    "generate": "graderstudio.generation.job:generate",
    "stress": "graderstudio.reports.stress:run_checks",
    "draft": "graderstudio.coaching.drafting:draft_rubric",
    "learn": "graderstudio.coaching.learning:learn_rubric",
    "improve": "graderstudio.coaching.improving:suggest_edits",
    "confirm": "graderstudio.coaching.improving:confirm_edit",
    "train": "graderstudio.coaching.training.job:train",
}
"""Each kind's function. It takes a `JobContext` and returns the job's result, as JSON."""


class StoppedError(Exception):
    """The job was cancelled or taken over, or this worker is stopping."""


class JobContext:
    """What a job's function has at hand."""

    def __init__(self, job: Job, resources: Resources, must_stop: Callable[[], bool]) -> None:
        self.job, self.resources, self._must_stop = job, resources, must_stop
        self._next_tick = 0.0

    @property
    def tools(self) -> Tools:
        return self.resources.tools

    def map(
        self, step: str, function: Callable[[T], R], things: Iterable[T], concurrency: int = 1
    ) -> list[R]:
        """Call `function` on each thing in the crew's threads, and show that as a step."""
        things = list(things)
        answers = dict(
            self.each(step, function, things, total=len(things), concurrency=concurrency)
        )
        return [answers[index] for index in range(len(things))]

    def call(self, step: str, function: Callable[[], R]) -> R:
        return self.map(step, lambda _: function(), [None])[0]

    def each(
        self,
        step: str,
        function: Callable[[T], R],
        things: Iterable[T],
        *,
        total: int,
        concurrency: int,
        done: int = 0,
    ) -> Iterator[tuple[int, R]]:
        """Like `map`, but yields each thing's index and answer as it arrives."""
        self.job.step, self.job.done, self.job.total, self._next_tick = step, done, total, 0
        for index, thing in enumerate(things):
            yield from self._collect_until(concurrency)
            self.resources.pool.submit(partial(_numbered, index, function, thing))
        yield from self._collect_until(1)

    def _collect_until(self, fewer_than: int) -> Iterator[Any]:
        self.tick()
        while self.resources.pool.busy >= fewer_than:
            finished = self.resources.pool.collect(TICK_SECONDS)
            self.resources.gateway.flush()
            self.job.done += len(finished)
            yield from (each.result() for each in finished)
            self.tick()

    def tick(self) -> None:
        """Renew the lease and show progress. Raises `StoppedError` if the job is no longer ours."""
        if monotonic() < self._next_tick:
            return
        self._next_tick = monotonic() + min(TICK_SECONDS, settings.LEASE_SECONDS / 4)
        self.resources.gateway.renew_shares()
        add_job_spending(self.job, self.resources.gateway.take_spent())
        step = self.resources.embeddings.activity or self.job.step
        state = {"step": step, "done": self.job.done, "total": self.job.total}
        if self._must_stop() or not self.ours().update(leased_until=lease_end(), **state):
            raise StoppedError

    def ours(self) -> QuerySet[Job]:
        return Job.objects.filter(pk=self.job.pk, holder=self.job.holder, status=Status.RUNNING)


def _numbered(index: int, function: Callable[[T], R], thing: T) -> tuple[int, R]:
    return index, function(thing)


def free_jobs() -> QuerySet[Job]:
    return Job.objects.filter(unleased(), status__in=ACTIVE)


def do_job(pk: int, must_stop: Callable[[], bool] = lambda: False) -> None:
    lease = {"holder": uuid.uuid4().hex, "leased_until": lease_end(), "status": Status.RUNNING}
    if not free_jobs().filter(pk=pk).update(**lease):
        return
    job = Job.objects.get(pk=pk)
    with open_resources() as resources:
        context = JobContext(job, resources, must_stop)
        try:
            result = resolve_name(KINDS[job.kind])(context)
            context.ours().update(status=Status.DONE, result=result, finished_at=timezone.now())
        except StoppedError:
            context.ours().update(leased_until=None)
        except (EngineError, RefusedError) as error:
            pause_job(pk, str(error))
        finally:
            add_job_spending(job, resources.gateway.take_spent())
