"""Celery tasks. The database is the truth, and a message only nudges a worker to look at it."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from time import monotonic
from typing import Any

from celery import shared_task
from django.db import InterfaceError, OperationalError, connection, transaction

from graderstudio.runs import lifecycle
from graderstudio.runs.job_lifecycle import pause_job
from graderstudio.runs.models import Job, Run
from graderstudio.worker.jobs import do_job
from graderstudio.worker.processes import live_workers, this_worker
from graderstudio.worker.runner import Supervisor, grade_chunks

logger = logging.getLogger(__name__)

TURN_SECONDS = 5
"""How long a run keeps its thread when the worker has none to spare."""


# The names are released: a message sent before an upgrade may still be waiting in the broker.
@shared_task(name="graderstudio.runs.tasks.grade_run")  # type: ignore[untyped-decorator]
def grade_run(run_id: int) -> None:
    with this_worker.claim("run", run_id) as is_ours:
        run = Run.objects.active().filter(pk=run_id, is_local=False, waits_for=None).first()
        if run and is_ours:
            _take_turn(run)


def _take_turn(run: Run) -> None:
    turn_ends = monotonic() + TURN_SECONDS
    supervisor = Supervisor(
        must_stop=this_worker.stopping.is_set,
        should_yield=lambda: this_worker.is_full and monotonic() > turn_ends,
    )
    with _surviving(f"Run {run.pk}", partial(lifecycle.pause, run)):
        grade_chunks(run, supervisor)


@shared_task(name="graderstudio.runs.tasks.run_job")  # type: ignore[untyped-decorator]
def run_job(job_id: int) -> None:
    with this_worker.claim("job", job_id) as is_ours:
        if is_ours:
            with _surviving(f"Job {job_id}", partial(pause_job, job_id)):
                do_job(job_id, this_worker.stopping.is_set)


@contextmanager
def _surviving(what: str, pause: Callable[[str], None]) -> Iterator[None]:
    """A lost database is waited out. Anything else would only happen again, so it pauses."""
    try:
        yield
    except (OperationalError, InterfaceError) as error:
        logger.warning("%s lost the database and will be taken up again: %s", what, error)
        connection.close()
    except Exception as error:
        logger.exception("%s failed", what)
        pause(
            f"Something unexpected went wrong ({type(error).__name__}). The server's log has more."
        )


def start_job(job: Job) -> None:
    transaction.on_commit(partial(enqueue, run_job, job.pk))


def start(run: Run) -> None:
    transaction.on_commit(partial(enqueue, grade_run, run.pk))


def enqueue(task: Any, pk: int) -> None:
    """One message for each worker, since a single one may go to a worker that is already busy."""
    try:
        for _ in range(max(live_workers(), 1)):
            task.delay(pk)
    except Exception as error:  # Each transport has errors of its own.
        logger.warning("The broker took no message, so the sweep will send it: %s", error)
