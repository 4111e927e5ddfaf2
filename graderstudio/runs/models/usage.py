"""The record of what was asked of each model."""

from django.db import models

from graderstudio.runs.models.runs import Entry


class Usage(models.Model):
    """What an entry has asked of one model. It counts calls whose results were later retried."""

    entry = models.ForeignKey(Entry, models.CASCADE, related_name="usage")
    model = models.CharField(max_length=200)
    calls = models.PositiveIntegerField()
    cache_hits = models.PositiveIntegerField()
    prompt_tokens = models.PositiveBigIntegerField()
    completion_tokens = models.PositiveBigIntegerField()
    cached_tokens = models.PositiveBigIntegerField()
    seconds = models.FloatField()

    class Meta:
        constraints = [models.UniqueConstraint(fields=["entry", "model"], name="one_usage_each")]

    def __str__(self) -> str:
        return f"{self.entry} on {self.model}"
