"""The record of what was asked of each model."""

from django.db import models
from django.db.models import Q

from graderstudio.runs.models.jobs import Job
from graderstudio.runs.models.runs import Entry


class Usage(models.Model):
    """What a run's entry, or a job, has asked of one model.

    It counts every call that was paid for, including those whose results were later retried.
    """

    entry = models.ForeignKey(Entry, models.CASCADE, null=True, related_name="usage")
    job = models.ForeignKey(Job, models.CASCADE, null=True, related_name="usage", db_index=False)
    model = models.CharField(max_length=200)
    calls = models.PositiveIntegerField()
    cache_hits = models.PositiveIntegerField()
    prompt_tokens = models.PositiveBigIntegerField()
    completion_tokens = models.PositiveBigIntegerField()
    cached_tokens = models.PositiveBigIntegerField()
    seconds = models.FloatField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["entry", "model"], name="one_usage_each"),
            models.UniqueConstraint(fields=["job", "model"], name="one_job_usage_each"),
            models.CheckConstraint(
                condition=Q(entry__isnull=False, job=None) | Q(entry=None, job__isnull=False),
                name="usage_of_entry_or_job",
            ),
        ]

    def __str__(self) -> str:
        return f"{self.entry or self.job} on {self.model}"
