"""Suites and their members."""

from django.conf import settings
from django.db import models
from django.urls import reverse

from graderstudio.datasets.models import Dataset
from graderstudio.db.fields import JSONText
from graderstudio.engine.aggregates import AGGREGATORS
from graderstudio.graders.models import Grader, Version


class Suite(models.Model):
    """A saved choice of graders, with what a run of them must reach."""

    name = models.CharField(max_length=200)
    description = models.TextField(blank=True)
    aggregator = models.CharField(max_length=20, blank=True, help_text="Blank: no overall score.")
    pass_mark = models.FloatField(null=True)
    required_pass_rate = models.FloatField(null=True)
    uses_lower_bound = models.BooleanField(default=False)
    mapper = models.TextField(blank=True)
    dataset = models.ForeignKey(Dataset, models.SET_NULL, null=True, related_name="+")
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    is_archived = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["-updated_at", "-pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("suite", args=[self.pk])

    @property
    def aggregator_label(self) -> str:
        return AGGREGATORS[self.aggregator].label


class Member(models.Model):
    suite = models.ForeignKey(Suite, models.CASCADE, related_name="members")
    grader = models.ForeignKey(Grader, models.PROTECT, related_name="+")
    version = models.ForeignKey(
        Version, models.PROTECT, null=True, related_name="+", help_text="Empty: the latest."
    )
    mapping = JSONText(default=dict)
    weight = models.FloatField(default=1)
    required_pass_rate = models.FloatField(null=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.grader} in {self.suite}"
