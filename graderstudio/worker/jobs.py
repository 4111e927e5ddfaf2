"""Background work other than runs: one worker holds a job on a lease, and does all of it.

A job that is resumed or taken over starts again from the top, where the cache spares it paying
twice. `settings.JOB_KINDS` names the function that does each kind.
"""

import uuid
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from time import monotonic
from typing import Any, TypeVar

from django.conf import settings
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.module_loading import import_string

from graderstudio.common.errors import RefusedError
from graderstudio.engine.errors import BlockedError, EngineError
from graderstudio.engine.grading import Tools
from graderstudio.runs.costs import why_over_cap
from graderstudio.runs.job_lifecycle import pause_job
from graderstudio.runs.models import ACTIVE, Job, Status
from graderstudio.runs.recording import record_job_usage
from graderstudio.worker.leases import lease_end, renewal_seconds, unleased
from graderstudio.worker.resources import Resources, open_resources

T = TypeVar("T")
R = TypeVar("R")

TICK_SECONDS = 0.5


class StoppedError(Exception):
    """The job was cancelled or taken over, or this worker is stopping."""


class JobContext:
    """What a job's function has at hand.

    Work that goes through `each`, `map` or `call` shows its progress, keeps the lease, can be
    cancelled, has its spending recorded and keeps to the job's cap.
    """

    def __init__(self, job: Job, resources: Resources, must_stop: Callable[[], bool]) -> None:
        self.job = job
        self.resources = resources
        self._must_stop = must_stop
        self._next_tick = 0.0
        self._why_over_cap = ""
        self._first_error: BaseException | None = None

    @property
    def tools(self) -> Tools:
        return self.resources.tools

    def map(
        self, step: str, function: Callable[[T], R], items: Iterable[T], concurrency: int = 1
    ) -> list[R]:
        """Call `function` on each item in the pool's threads, and return the results in order."""
        items = list(items)
        results = dict(self.each(step, function, items, total=len(items), concurrency=concurrency))
        return [results[index] for index in range(len(items))]

    def call(self, step: str, function: Callable[[], R]) -> R:
        """Call `function` in one of the pool's threads, as a step of its own."""
        return self.map(step, lambda _: function(), [None])[0]

    def each(
        self,
        step: str,
        function: Callable[[T], R],
        items: Iterable[T],
        *,
        total: int,
        concurrency: int,
        done: int = 0,
    ) -> Iterator[tuple[int, R]]:
        """Like `map`, but yield each item's index and result as it arrives.

        If an item raises, no more are started. The calls in flight are paid for, so their results
        are still yielded before the error is raised.
        """
        self.job.step = step
        self.job.done = done
        self.job.total = total
        self._next_tick = 0  # Show the new step at once.
        for index, item in enumerate(items):
            yield from self._collect_until_fewer_than(concurrency)
            if self._first_error:
                break
            self.resources.pool.submit(partial(_with_index, index, function, item))
        yield from self._collect_until_fewer_than(1)
        self._next_tick = 0  # Show where the step ended, which a pause then reports.
        self.tick()
        if self._why_over_cap and isinstance(self._first_error, BlockedError):
            raise BlockedError(
                f"{self._why_over_cap} Change or clear the cap to carry on. No work is lost."
            )
        if self._first_error:
            raise self._first_error

    def _collect_until_fewer_than(self, limit: int) -> Iterator[Any]:
        """Yield results until fewer than `limit` items are under way."""
        self.tick()
        while self.resources.pool.busy >= limit:
            finished = self.resources.pool.collect(TICK_SECONDS)
            self.resources.gateway.flush()
            if spent := self.resources.gateway.take_spent():
                record_job_usage(self.job, spent)
                self.enforce_cap()
            for future in finished:
                if error := future.exception():
                    self._first_error = self._first_error or error
                    self.resources.gateway.stop.set()
                else:
                    self.job.done += 1
                    yield future.result()
            self.tick()

    def enforce_cap(self) -> None:
        """Refuse further model calls if the job has reached its cap.

        The job pauses only when it needs another call, so one that has had its last reply finishes.
        """
        self._why_over_cap = why_over_cap(self.job) or self._why_over_cap
        if self._why_over_cap:
            self.resources.gateway.stop.set()

    def tick(self) -> None:
        """Renew the lease and show progress. Raises `StoppedError` if the job is no longer ours."""
        if monotonic() < self._next_tick:
            return
        self._next_tick = monotonic() + min(TICK_SECONDS, renewal_seconds())
        self.resources.gateway.renew_shares()
        step = self.resources.embeddings.activity or self.job.step
        progress = {"step": step, "done": self.job.done, "total": self.job.total}
        if self._must_stop() or not self.held_job().update(leased_until=lease_end(), **progress):
            raise StoppedError

    def held_job(self) -> QuerySet[Job]:
        """The job's row, or no row if the job has been cancelled or taken over."""
        return Job.objects.filter(pk=self.job.pk, holder=self.job.holder, status=Status.RUNNING)


def _with_index(index: int, function: Callable[[T], R], item: T) -> tuple[int, R]:
    return index, function(item)


def free_jobs() -> QuerySet[Job]:
    """The jobs that are waiting for a worker, or whose worker's lease has run out."""
    return Job.objects.filter(unleased(), status__in=ACTIVE)


def do_job(pk: int, must_stop: Callable[[], bool] = lambda: False) -> None:
    """Lease a job and work on it until it is done, paused or stopped, unless it isn't free."""
    lease = {"holder": uuid.uuid4().hex, "leased_until": lease_end(), "status": Status.RUNNING}
    if not free_jobs().filter(pk=pk).update(**lease):
        return
    job = Job.objects.get(pk=pk)
    function = import_string(settings.JOB_KINDS[job.kind])
    with open_resources() as resources:
        context = JobContext(job, resources, must_stop)
        context.enforce_cap()
        try:
            result = function(context)
            context.held_job().update(status=Status.DONE, result=result, finished_at=timezone.now())
        except StoppedError:
            context.held_job().update(leased_until=None)
        except (EngineError, RefusedError) as error:
            pause_job(pk, str(error))
        finally:
            record_job_usage(job, resources.gateway.take_spent())
