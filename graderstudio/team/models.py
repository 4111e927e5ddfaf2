from django.conf import settings
from django.db import models
from django.urls import reverse

from graderstudio.accounts.secrets import new_secret
from graderstudio.datasets.models import Dataset, Question
from graderstudio.graders.models import Version
from graderstudio.runs.models import Entry


class Comment(models.Model):
    """A comment on a grader's version, or on a dataset's row."""

    version = models.ForeignKey(Version, models.CASCADE, null=True, related_name="comments")
    dataset = models.ForeignKey(Dataset, models.CASCADE, null=True, related_name="comments")
    position = models.PositiveIntegerField(null=True)
    text = models.TextField()
    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True, db_index=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        if self.version:
            return str(self.version)
        return f"row {self._row_number} of {self.dataset}"

    def get_absolute_url(self) -> str:
        if self.version:
            page = self.version.get_absolute_url()
        else:
            page = reverse("dataset-row", args=[self.dataset_id, self._row_number])
        return f"{page}#comments"

    @property
    def _row_number(self) -> int:
        return (self.position or 0) + 1


class SharedLink(models.Model):
    """Lets anyone who has it read one version or, with an entry, its trust report."""

    secret = models.CharField(max_length=64, unique=True, default=new_secret)
    version = models.ForeignKey(Version, models.CASCADE, related_name="links")
    entry = models.ForeignKey(Entry, models.CASCADE, null=True, related_name="+")
    question = models.ForeignKey(Question, models.CASCADE, null=True, related_name="+")
    shows_rows = models.BooleanField(default=False)
    created_by = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"the trust report of {self.version}" if self.entry_id else str(self.version)

    def get_absolute_url(self) -> str:
        return reverse("shared", args=[self.secret])

    @property
    def still_shows_rows(self) -> bool:
        """Whether the link shows rows, which it does only while its maker is active.

        Someone who has left mustn't keep reading the data through a link that they made.
        """
        return self.shows_rows and self.created_by.is_active
