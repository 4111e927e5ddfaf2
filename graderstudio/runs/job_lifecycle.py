"""A job's changes of status. A run that waits for the job follows each of them."""

from django.db import transaction

from graderstudio.common.storable import storable_text
from graderstudio.runs.models import ACTIVE, Job, Run, Status


@transaction.atomic
def pause_job(pk: int, reason: str) -> None:
    """Pause a job that is queued or running."""
    waiting_runs = Run.objects.filter(waits_for=pk).active()
    waiting_runs.update(status=Status.PAUSED, pause_reason=storable_text(reason))
    active = Job.objects.filter(pk=pk, status__in=ACTIVE)
    active.update(status=Status.PAUSED, pause_reason=storable_text(reason), leased_until=None)


@transaction.atomic
def cancel_job(job: Job) -> None:
    """Cancel a job that hasn't finished. Its worker notices at its next tick."""
    Run.objects.filter(waits_for=job).update(status=Status.CANCELLED, pause_reason="")
    Job.objects.filter(pk=job.pk).exclude(status=Status.DONE).update(
        status=Status.CANCELLED, pause_reason=""
    )


@transaction.atomic
def reopen_job(job: Job) -> None:
    """Put a paused or cancelled job back in the queue."""
    waiting_runs = Run.objects.filter(waits_for=job).exclude(status__in=ACTIVE)
    waiting_runs.update(status=Status.QUEUED, pause_reason="")
    stopped = Job.objects.filter(pk=job.pk, status__in=[Status.PAUSED, Status.CANCELLED])
    stopped.update(status=Status.QUEUED, pause_reason="", holder="", leased_until=None)
