"""One worker's turn at a run: lease chunks, grade what is missing, store it, renew the leases."""

import uuid
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from dataclasses import dataclass
from functools import partial
from time import monotonic

from graderstudio.db.bulk import batched
from graderstudio.engine.errors import BlockedError
from graderstudio.engine.problems import DefinitionError
from graderstudio.runs import lifecycle, scores
from graderstudio.runs.costs import why_over_cap
from graderstudio.runs.models import Chunk, Run
from graderstudio.runs.overall import overall_results
from graderstudio.runs.recording import Graded, record
from graderstudio.worker import leases
from graderstudio.worker.resources import Resources, open_resources
from graderstudio.worker.work_items import PreparedGrader, WorkItem, graders_of, missing_work_items

TICK_SECONDS = 0.5
LOOK_AHEAD = 50
"""How many work items' prompts are looked up in the cache together."""


@dataclass(frozen=True)
class Supervisor:
    """How the process that owns a `ChunkRunner` steers it."""

    must_stop: Callable[[], bool] = lambda: False
    """Leave at once, without waiting for the calls in flight."""
    should_yield: Callable[[], bool] = lambda: False
    """Take no further chunk."""
    on_progress: Callable[[int], object] = lambda results: None
    """Called with the number of results that have just been stored."""


def grade_chunks(run: Run, supervisor: Supervisor | None = None) -> None:
    """Grade a run's free chunks, until none is left or the run is cancelled or paused."""
    with open_resources(calls_at_once=run.calls_at_once, use_cache=run.use_cache) as resources:
        runner = ChunkRunner(run, resources, supervisor or Supervisor())
        try:
            runner.work()
        except (BlockedError, DefinitionError) as error:
            lifecycle.pause(run, str(error))
        finally:
            leases.release(run, runner.holder)
    lifecycle.finish_if_complete(run)


class ChunkRunner:
    """Grades chunks of one run. Slow graders go to the pool, and this thread stores the results."""

    def __init__(self, run: Run, resources: Resources, supervisor: Supervisor) -> None:
        self.holder = uuid.uuid4().hex
        self._run = run
        self._resources = resources
        self._supervisor = supervisor
        self._pool = resources.pool
        self._gateway = resources.gateway
        self._unsaved: list[Graded] = []
        self._outstanding: dict[Chunk, int] = {}
        """For each leased chunk, how many of its results aren't stored yet."""
        self._chunk_of: dict[int, Chunk] = {}
        """The leased chunk that holds each row position."""
        self._next_tick = 0.0
        self._next_renewal = monotonic() + leases.renewal_seconds()

    def work(self) -> None:
        graders = graders_of(self._run)
        tools = self._resources.tools
        concurrency = self._resources.concurrency([grader.spec for grader in graders])
        if reason := why_over_cap(self._run):
            raise BlockedError(reason)
        lifecycle.mark_running(self._run)
        for work_item in self._work_items(graders):
            # A quick grader runs in this thread, so it needn't wait for a free slot.
            is_quick = work_item.grader.is_quick
            self._wait_until_fewer_than(concurrency + 1 if is_quick else concurrency)
            if self._gateway.stop.is_set() or self._supervisor.must_stop():
                break
            if is_quick:
                self._unsaved.append(work_item.grade(tools))
            else:
                self._pool.submit(partial(work_item.grade, tools))
        self._wait_until_fewer_than(1)
        self._save()
        lifecycle.show_activity(self._run, "")

    def _work_items(self, graders: list[PreparedGrader]) -> Iterator[WorkItem]:
        """Lease one chunk after another, and yield the work that each lacks.

        The next chunk is leased while the last one's calls are in flight, so that no slot is idle.
        """
        while chunk := leases.lease_next(self._run, self.holder):
            work_items = missing_work_items(self._run, chunk, graders)
            self._outstanding[chunk] = len(work_items)
            self._chunk_of.update(dict.fromkeys(chunk.positions, chunk))
            for batch in batched(work_items, LOOK_AHEAD):
                requests = map(WorkItem.first_request, batch)
                self._gateway.look_ahead(filter(None, requests))
                yield from batch
            self._save()
            if self._supervisor.should_yield():
                return

    def _wait_until_fewer_than(self, limit: int) -> None:
        """Store results as they arrive, until fewer than `limit` work items are under way.

        A slot is reused only once its result is stored, so a crash costs one call for each slot.
        """
        self._tick()
        while self._pool.busy >= limit and not self._supervisor.must_stop():
            if finished := self._pool.collect(TICK_SECONDS):
                for future in finished:
                    self._accept(future)
                self._save()
            self._tick()

    def _accept(self, future: Future[Graded]) -> None:
        """Keep a finished work item's result for saving, or pause the run if it was blocked."""
        try:
            self._unsaved.append(future.result())
        except BlockedError as error:
            self._pause(str(error))

    def _save(self) -> None:
        """Store the unsaved results, close the chunks that they complete, and check the cap."""
        batch, self._unsaved = self._unsaved, []
        for graded in batch:
            self._outstanding[self._chunk_of[graded.position]] -= 1
        with lifecycle.locked(self._run):
            record(self._run, batch)
            self._gateway.flush()
            complete = [chunk for chunk, left in self._outstanding.items() if not left]
            for chunk in complete:
                self._close(chunk)
        self._supervisor.on_progress(len(batch))
        if batch and (reason := why_over_cap(self._run)):
            self._pause(reason)

    def _pause(self, reason: str) -> None:
        """Pause the run and refuse further calls. The first reason is the one that is kept."""
        if not self._gateway.stop.is_set():
            lifecycle.pause(self._run, reason)
            self._gateway.stop.set()

    def _close(self, chunk: Chunk) -> None:
        """Add a complete chunk's overall results, and pack its scores for reports."""
        record(self._run, overall_results(self._run, chunk))
        scores.pack_chunk(chunk, self._run.entries)
        del self._outstanding[chunk]
        for position in chunk.positions:
            del self._chunk_of[position]

    def _tick(self) -> None:
        """Renew the leases, notice a cancel or a pause, and save, at most once in a tick."""
        if monotonic() < self._next_tick:
            return
        self._next_tick = monotonic() + TICK_SECONDS
        if not self._keep_leases() or not Run.objects.filter(pk=self._run.pk).active().exists():
            self._gateway.stop.set()
        self._gateway.renew_shares()
        lifecycle.show_activity(self._run, self._resources.embeddings.activity)
        self._save()

    def _keep_leases(self) -> bool:
        """Renew the leases when they are due, and return whether all are still ours.

        Another worker takes a chunk over if this one is held up for longer than a lease.
        """
        if monotonic() < self._next_renewal:
            return True
        self._next_renewal = monotonic() + leases.renewal_seconds()
        return leases.renew(self._run, self.holder) == len(self._outstanding)
