"""What the API keeps that suites, runs and datasets have no place for."""

from django.conf import settings
from django.db import models

from graderstudio.db.fields import JSONText
from graderstudio.runs.models import Job, Run, Suite


class EvalDetails(models.Model):
    """What an eval has beyond its suite. A suite made in the browser may have none."""

    suite = models.OneToOneField(Suite, models.CASCADE, primary_key=True, related_name="+")
    item_schema = JSONText(default=dict)
    includes_sample_schema = models.BooleanField(default=False)
    metadata = JSONText(default=dict)

    def __str__(self) -> str:
        return f"Details of suite {self.suite_id}"


class RunDetails(models.Model):
    """What a run has beyond the dashboard's record, if it was started through the API."""

    run = models.OneToOneField(Run, models.CASCADE, primary_key=True, related_name="+")
    data_source = JSONText(help_text="As it was sent.")
    metadata = JSONText(default=dict)
    job = models.ForeignKey(
        Job, models.CASCADE, null=True, related_name="+", help_text="It made the answers."
    )
    rows_digest = models.CharField(
        max_length=64, db_index=True, help_text="Finds the dataset when the same rows come again."
    )

    def __str__(self) -> str:
        return f"Details of run {self.run_id}"


class File(models.Model):
    """An upload to /v1/files."""

    name = models.CharField(max_length=255)
    purpose = models.CharField(max_length=20)
    size = models.PositiveBigIntegerField()
    digest = models.CharField(max_length=64)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField()
    expires_at = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return self.name


class FilePart(models.Model):
    """Some of a file's bytes. They are in the database so backups and other machines have them."""

    file = models.ForeignKey(File, models.CASCADE, related_name="parts")
    content = models.BinaryField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Part {self.pk} of file {self.file_id}"
