"""Jobs, the answers that they generate, and the workers that are alive."""

from django.conf import settings
from django.db import models

from graderstudio.common.errors import RefusedError
from graderstudio.datasets.models import Dataset, Question
from graderstudio.db.fields import JSONText
from graderstudio.graders.models import Version
from graderstudio.runs.models.runs import Entry
from graderstudio.runs.models.status import ACTIVE, Status


class Job(models.Model):
    """Background work other than a run, such as the stress checks. See `worker.jobs`.

    What it works on is in its foreign keys, and its kind's other settings are in `params`.
    """

    kind = models.CharField(max_length=20)
    params = JSONText()
    dataset = models.ForeignKey(Dataset, models.CASCADE, related_name="jobs")
    version = models.ForeignKey(Version, models.PROTECT, null=True, related_name="jobs")
    question = models.ForeignKey(Question, models.CASCADE, null=True, related_name="jobs")
    entry = models.ForeignKey(Entry, models.SET_NULL, null=True, related_name="jobs")
    confirms = models.OneToOneField(
        "self",
        models.CASCADE,
        null=True,
        related_name="confirmation",
        help_text="The job that suggested the edit which this one tests.",
    )
    spending_cap = models.FloatField(null=True, help_text="In US dollars.")
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED, db_index=True)
    pause_reason = models.TextField(blank=True)
    step = models.CharField(max_length=200, blank=True)
    done = models.PositiveIntegerField(default=0)
    total = models.PositiveIntegerField(default=0)
    result = JSONText(null=True)
    holder = models.CharField(max_length=32, blank=True)
    leased_until = models.DateTimeField(null=True)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    created_at = models.DateTimeField(auto_now_add=True)
    finished_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.kind} job {self.pk}"

    @property
    def is_active(self) -> bool:
        return self.status in ACTIVE

    @property
    def can_resume(self) -> bool:
        return self.status in (Status.PAUSED, Status.CANCELLED)

    def require_question(self) -> Question:
        """Return the question whose labels it works on. Raises `RefusedError` if there is none."""
        if self.question is None:
            raise RefusedError("The labels that this was started on have been deleted.")
        return self.question


class Answer(models.Model):
    """What a generation job got for one row: a cell for the dataset, or an error."""

    job = models.ForeignKey(Job, models.CASCADE, related_name="answers", db_index=False)
    position = models.PositiveIntegerField()
    model = models.TextField(blank=True, help_text="Blank if no reply came.")
    finish_reason = models.TextField(blank=True)
    prompt_tokens = models.PositiveIntegerField(default=0)
    completion_tokens = models.PositiveIntegerField(default=0)
    cached_tokens = models.PositiveIntegerField(default=0)
    note = models.TextField(blank=True)
    error_kind = models.CharField(max_length=30, blank=True)
    error = models.TextField(blank=True)
    cell = JSONText(null=True)
    messages = JSONText(default=list)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["job", "position"], name="one_answer_each")]

    def __str__(self) -> str:
        return f"Answer to row {self.position + 1}"


class Heartbeat(models.Model):
    worker = models.CharField(max_length=32, primary_key=True)
    seen_at = models.DateTimeField()

    def __str__(self) -> str:
        return self.worker
