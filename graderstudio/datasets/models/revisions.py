"""The record of each change to a dataset's rows."""

from django.conf import settings
from django.db import models

from graderstudio.datasets.models.datasets import Dataset


class Revision(models.Model):
    """One change to a dataset, which may cover any number of rows."""

    class Kind(models.TextChoices):
        IMPORT = "import", "Imported"
        ADD_ROWS = "add_rows", "Added"
        EDIT = "edit", "Edited"
        ADD_COLUMN = "add_column", "Given a new column"

    dataset = models.ForeignKey(Dataset, models.CASCADE, related_name="revisions", db_index=False)
    number = models.PositiveIntegerField()
    kind = models.CharField(max_length=10, choices=Kind)
    row_count = models.PositiveIntegerField(help_text="How many rows it added or changed.")
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    created_at = models.DateTimeField(null=True, help_text="Release 0.1.0 didn't time its edits.")

    class Meta:
        ordering = ["number"]
        constraints = [
            models.UniqueConstraint(fields=["dataset", "number"], name="one_revision_number")
        ]

    def __str__(self) -> str:
        return f"Revision {self.number} of {self.dataset}"


class ColumnChange(models.Model):
    """The cells of one column that a revision changed."""

    revision = models.ForeignKey(Revision, models.CASCADE, related_name="changes")
    column = models.TextField()
    cells = models.BinaryField(help_text="An array of `datasets.revisions.CHANGED_CELL`.")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return self.column
