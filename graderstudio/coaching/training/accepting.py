"""Saving a trained grader, once a person has seen how it does."""

from django.db import transaction

from graderstudio.accounts.models import User
from graderstudio.common.errors import RefusedError
from graderstudio.common.wording import count
from graderstudio.graders.models import Version
from graderstudio.graders.services import create_grader
from graderstudio.reports.questions import remember_question
from graderstudio.runs.models import Job


@transaction.atomic
def accept_trained(*, job: Job, author: User) -> Version:
    """Save a training job's result as a grader. A second call returns what the first one saved."""
    job = Job.objects.select_for_update().get(pk=job.pk)
    if job.result is None:
        raise RefusedError("The training hasn't finished, so there is no grader to save yet.")
    if job.version is None:
        job.version = create_grader(
            definition=job.result["definition"],
            author=author,
            note=f"Trained on {count(job.result['trained_on'], 'row')} of {job.dataset}",
            dataset=job.dataset,
        )
        job.save(update_fields=["version"])
        if job.question:
            remember_question(grader=job.version.grader, question=job.question)
    return job.version
