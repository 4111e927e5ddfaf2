"""Datasets and their rows."""

from collections.abc import Mapping
from typing import Any

from django.conf import settings
from django.db import models
from django.db.models import Q, QuerySet
from django.urls import reverse

from graderstudio.db.fields import JSONText
from graderstudio.engine.templating.templates import as_text


class DatasetQuerySet(QuerySet["Dataset"]):
    def ready(self) -> "DatasetQuerySet":
        return self.filter(is_ready=True)

    def in_use(self) -> "DatasetQuerySet":
        return self.ready().filter(is_archived=False)


class Dataset(models.Model):
    name = models.CharField(max_length=200)
    description = models.TextField(blank=True)
    columns = JSONText(default=list)
    roles = JSONText(default=dict)
    notes = JSONText(default=list)
    row_count = models.PositiveIntegerField(default=0)
    revision = models.PositiveIntegerField(default=1)
    held_out_share = models.FloatField(default=0)
    is_ready = models.BooleanField(default=False)
    is_demo = models.BooleanField(default=False)
    is_archived = models.BooleanField(default=False)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    created_at = models.DateTimeField(auto_now_add=True)

    objects = DatasetQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("dataset", args=[self.pk])

    @property
    def answer_column(self) -> str:
        """The column that is graded and labelled unless another is chosen. It may be blank."""
        return str(self.roles.get("output", ""))

    def row_key(self, position: int, data: Mapping[str, Any]) -> str:
        """Return what identifies a row outside this dataset: its own ID, or else its number."""
        own_id = data.get(self.roles["id"]) if "id" in self.roles else None
        if own_id in (None, ""):
            return str(position + 1)
        return as_text(own_id)

    def rows_at(self, revision: int | None = None) -> QuerySet["Row"]:
        """Return the rows as they stood at a revision, by default the latest."""
        revision = revision or self.revision
        still_there = Q(until=None) | Q(until__gt=revision)
        rows = Row.objects.filter(still_there, dataset=self, since__lte=revision)
        return rows.defer("search_text")


class Row(models.Model):
    """A row as it stood from revision `since` up to, but not including, revision `until`.

    Its data never changes, so an old run still shows what it graded.
    """

    dataset = models.ForeignKey(Dataset, models.CASCADE, related_name="+", db_index=False)
    position = models.PositiveIntegerField()
    since = models.PositiveIntegerField()
    until = models.PositiveIntegerField(null=True)
    data = JSONText()
    search_text = models.TextField()

    class Meta:
        ordering = ["position"]
        constraints = [
            models.UniqueConstraint(
                fields=["dataset", "position", "since"], name="one_row_revision"
            )
        ]

    def __str__(self) -> str:
        return f"Row {self.number}"

    @property
    def number(self) -> int:
        """The row's number on the pages, which count from 1."""
        return self.position + 1


class PackedColumn(models.Model):
    """A number for each row's value in one column. It can always be rebuilt."""

    dataset = models.ForeignKey(Dataset, models.CASCADE, related_name="+", db_index=False)
    column = models.TextField()
    revision = models.PositiveIntegerField()
    keys = models.BinaryField()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["dataset", "column"], name="one_packed_column")
        ]

    def __str__(self) -> str:
        return self.column
