from functools import cached_property

from django.conf import settings
from django.db import models
from django.urls import reverse

from graderstudio.db.fields import JSONText
from graderstudio.engine.kinds import KINDS


class Grader(models.Model):
    """A grader's identity. Its name and kind follow its latest version."""

    name = models.CharField(max_length=200)
    kind = models.CharField(max_length=100)
    description = models.TextField(blank=True)
    tags = models.CharField(max_length=500, blank=True, help_text="Separated by commas.")
    latest_number = models.PositiveIntegerField(default=0)
    approved_number = models.PositiveIntegerField(null=True)
    dataset = models.ForeignKey(
        "datasets.Dataset",
        models.SET_NULL,
        null=True,
        related_name="+",
        help_text="The data that the workbench opens with.",
    )
    owner = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+")
    follows_file = models.BooleanField(
        default=False, help_text="Made by a program, which may add versions under the same name."
    )
    is_archived = models.BooleanField(default=False)
    updated_at = models.DateTimeField(auto_now=True)

    class Meta:
        ordering = ["-updated_at", "-pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("grader", args=[self.pk])

    @cached_property
    def latest(self) -> "Version":
        return self.versions.get(number=self.latest_number)

    @property
    def tag_list(self) -> list[str]:
        return [tag for tag in self.tags.split(", ") if tag]

    @property
    def kind_title(self) -> str:
        return KINDS[self.kind].title if self.kind in KINDS else self.kind


class ChosenQuestion(models.Model):
    """The question whose labels check a grader, or one of its parts, on one dataset."""

    grader = models.ForeignKey(Grader, models.CASCADE, related_name="chosen_questions")
    part = models.TextField(blank=True, help_text="A criterion or part. Blank: the whole grader.")
    question = models.ForeignKey("datasets.Question", models.CASCADE, related_name="+")

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"{self.part or self.grader}: {self.question}"


class Version(models.Model):
    """A definition as it was saved. It never changes."""

    grader = models.ForeignKey(Grader, models.CASCADE, related_name="versions")
    number = models.PositiveIntegerField()
    definition = JSONText()
    note = models.CharField(max_length=500, blank=True)
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    created_at = models.DateTimeField(auto_now_add=True)
    approved_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    approved_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-number"]
        constraints = [
            models.UniqueConstraint(fields=["grader", "number"], name="one_version_number")
        ]

    def __str__(self) -> str:
        return f"{self.grader} v{self.number}"

    def get_absolute_url(self) -> str:
        return reverse("version", args=[self.grader_id, self.number])

    @property
    def is_approved(self) -> bool:
        return self.grader.approved_number == self.number
