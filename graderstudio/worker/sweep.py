"""Each worker's timer: it says that the worker is alive, and re-sends work that nobody holds."""

import logging
from datetime import timedelta
from itertools import count

from django.conf import settings
from django.db import connection
from django.db.models import Max
from django.utils import timezone

from graderstudio.datasets.importing import delete_abandoned_imports
from graderstudio.runs import lifecycle
from graderstudio.runs.models import Run
from graderstudio.worker.jobs import free_jobs
from graderstudio.worker.leases import free_chunks, renewal_seconds
from graderstudio.worker.processes import this_worker
from graderstudio.worker.tasks import enqueue, grade_run, run_job

logger = logging.getLogger(__name__)

SWEEP_SECONDS = 2
SWEEPS_BETWEEN_TIDYING = 1000
TRIALS_KEPT = timedelta(days=2)


def keep_sweeping() -> None:
    """Beat, sweep and now and then tidy, until the worker stops."""
    for number in count():
        try:
            this_worker.beat()
            sweep()
            if number % SWEEPS_BETWEEN_TIDYING == 0:
                tidy()
        except Exception:
            logger.exception("The sweep failed, and will be tried again")
            connection.close()
        if this_worker.stopping.wait(min(renewal_seconds(), SWEEP_SECONDS)):
            break
    this_worker.sign_off()


def sweep() -> None:
    """Finish the runs that are complete, and queue the runs and jobs that no worker holds."""
    for run in Run.objects.active().filter(waits_for=None):
        if not run.chunks.filter(scores=None).exists():
            lifecycle.finish_if_complete(run)
        elif run.is_local:
            _pause_if_abandoned(run)
        elif this_worker.could_take("run", run.pk) and free_chunks().filter(run=run).exists():
            enqueue(grade_run, run.pk)
    for pk in free_jobs().values_list("pk", flat=True):
        if this_worker.could_take("job", pk):
            enqueue(run_job, pk)


def _pause_if_abandoned(run: Run) -> None:
    """Pause a run whose command has stopped renewing its leases.

    The command may have had settings that a worker lacks, so a person decides what is next.
    """
    deadline = run.chunks.aggregate(end=Max("leased_until"))["end"]
    if deadline is None:  # The command has as long as a lease to take its first one.
        deadline = run.created_at + timedelta(seconds=settings.LEASE_SECONDS)
    if deadline < timezone.now():
        lifecycle.pause(run, "The command that was grading this run stopped before it finished.")


def tidy() -> None:
    """Delete abandoned imports and old workbench trials."""
    delete_abandoned_imports()
    Run.objects.filter(is_trial=True, created_at__lt=timezone.now() - TRIALS_KEPT).delete()
