"""Celery tasks. The database holds the state, and a message only tells a worker to look at it."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from time import monotonic
from typing import Any

from celery import shared_task
from django.conf import settings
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
    """Grade a run, and give its thread up after a turn if the worker has none to spare."""
    turn_ends = monotonic() + TURN_SECONDS
    supervisor = Supervisor(
        must_stop=this_worker.stopping.is_set,
        should_yield=lambda: this_worker.is_full and monotonic() > turn_ends,
    )
    with _handling_failures(f"Run {run.pk}", partial(lifecycle.pause, run)):
        grade_chunks(run, supervisor)


@shared_task(name="graderstudio.runs.tasks.run_job")  # type: ignore[untyped-decorator]
def run_job(job_id: int) -> None:
    with this_worker.claim("job", job_id) as is_ours:
        if is_ours:
            with _handling_failures(f"Job {job_id}", partial(pause_job, job_id)):
                do_job(job_id, this_worker.stopping.is_set)


@contextmanager
def _handling_failures(name: str, pause: Callable[[str], None]) -> Iterator[None]:
    """Log what a run or job raises, and pause it, since the same would only happen again.

    A lost database is the exception: the work stays active, and the sweep queues it again.
    """
    try:
        yield
    except (OperationalError, InterfaceError) as error:
        logger.warning("%s lost the database and will be taken up again: %s", name, error)
        connection.close()
    except Exception as error:
        logger.exception("%s failed", name)
        pause(
            f"Something unexpected went wrong ({type(error).__name__}). The server's log has more."
        )


def start_job(job: Job) -> None:
    """Queue a job once the current transaction has committed."""
    transaction.on_commit(partial(enqueue, run_job, job.pk))


def start(run: Run) -> None:
    """Queue a run once the current transaction has committed."""
    transaction.on_commit(partial(enqueue, grade_run, run.pk))


def enqueue(task: Any, pk: int) -> None:
    """Send a task once for each live worker, since a single message may go to a busy one."""
    # Until our app is imported, Celery sends to a default broker that nobody has set up.
    import_module(settings.TASK_APP_MODULE)
    try:
        for _ in range(max(live_workers(), 1)):
            task.delay(pk)
    except Exception as error:  # Each transport has errors of its own.
        logger.warning("The broker took no message, so the sweep will send it: %s", error)
