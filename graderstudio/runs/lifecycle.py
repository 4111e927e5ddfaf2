"""A run's changes of status. Each is one conditional update, so two of them can't both win."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db import connection, transaction
from django.db.models import QuerySet
from django.utils import timezone

from graderstudio.common.errors import RefusedError
from graderstudio.common.storable import storable_text
from graderstudio.engine.errors import ErrorKind
from graderstudio.runs.job_lifecycle import cancel_job, reopen_job
from graderstudio.runs.models import ACTIVE, Chunk, Result, Run, RunQuerySet, Status


@contextmanager
def locked(run: Run) -> Iterator[None]:
    """Open a transaction that starts, as reopening does, by locking the run's row.

    Writers of one run then take turns: they can't deadlock, or act on results just deleted.
    """
    with transaction.atomic():
        if connection.features.has_select_for_update:  # SQLite locks the whole database.
            Run.objects.select_for_update(no_key=True).filter(pk=run.pk).exists()
        yield


def mark_running(run: Run) -> None:
    Run.objects.filter(pk=run.pk, status=Status.QUEUED).update(status=Status.RUNNING)


def show_activity(run: Run, activity: str) -> None:
    """Save what the run is waiting for, such as a download, for its page to show."""
    if activity != run.activity:
        run.activity = activity
        run.save(update_fields=["activity"])


def pause(run: Run, reason: str) -> None:
    active = Run.objects.filter(pk=run.pk).active()
    active.update(status=Status.PAUSED, pause_reason=storable_text(reason))


def cancel(run: Run) -> None:
    """Cancel an unfinished run, and the job that it waits for."""
    if run.waits_for:
        cancel_job(run.waits_for)
    unfinished = Run.objects.filter(pk=run.pk, status__in=[*ACTIVE, Status.PAUSED])
    unfinished.update(status=Status.CANCELLED, pause_reason="")


def finish_if_complete(run: Run) -> None:
    """Mark the run as done if all of its chunks are.

    That includes a cancelled run whose last results arrived all the same.
    """
    open_chunks = Chunk.objects.filter(run=run, scores=None)
    not_done = Run.objects.filter(pk=run.pk).exclude(status=Status.DONE)
    complete = not_done.exclude(pk__in=open_chunks.values("run"))
    with locked(run):
        complete.update(status=Status.DONE, pause_reason="", finished_at=timezone.now())


@transaction.atomic
def reopen(run: Run) -> None:
    """Put a paused or cancelled run back in the queue. What it has graded is kept."""
    if run.waits_for:
        reopen_job(run.waits_for)
    stopped = Run.objects.filter(pk=run.pk, status__in=[Status.PAUSED, Status.CANCELLED])
    if _requeue(stopped):
        # A provider fails a few rows before it is clear that it is down. They get another go.
        retried_kinds = [ErrorKind.PROVIDER, ErrorKind.PART]
        _delete_results(run, _errors(run).filter(error_kind__in=retried_kinds))


@transaction.atomic
def reopen_errors(run: Run) -> int:
    """Delete the results that were errors, so that they are graded again. Return how many."""
    if run.is_imported:
        raise RefusedError("This run was imported without its graders, so it can't grade again.")
    inactive = Run.objects.filter(pk=run.pk, waits_for=None).exclude(status__in=ACTIVE)
    if not _requeue(inactive):
        raise RefusedError("This run is still going. Try again when it has finished.")
    return _delete_results(run, _errors(run))


def _errors(run: Run) -> QuerySet[Result]:
    return Result.objects.filter(entry__run=run, score=None)


def _delete_results(run: Run, results: QuerySet[Result]) -> int:
    """Delete these results, reopen the chunks that held them, and return how many there were."""
    positions = set(results.values_list("position", flat=True))
    chunks = run.chunks.values_list("pk", "positions")
    touched = [pk for pk, held in chunks if not positions.isdisjoint(held)]
    run.chunks.filter(pk__in=touched).exclude(scores=None).update(scores=None, leased_until=None)
    deleted, _ = results.delete()
    return deleted


def _requeue(runs: RunQuerySet) -> int:
    """Queue these runs for a worker, and return how many there were."""
    return runs.update(status=Status.QUEUED, pause_reason="", is_local=False, finished_at=None)
