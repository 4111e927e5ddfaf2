"""Questions, and the labels that answer them."""

from django.conf import settings
from django.db import models
from django.urls import reverse

from graderstudio.common.wording import figure
from graderstudio.datasets.models.datasets import Dataset
from graderstudio.db.fields import JSONText
from graderstudio.formats.tables.labels import LabelKind


class Question(models.Model):
    """What a label says about a row, such as "correct?" or "coherence, 1 to 5"."""

    KINDS = [
        (LabelKind.PASS_FAIL.value, "Pass or fail"),
        (LabelKind.SCALE.value, "A scale"),
        (LabelKind.PAIR.value, "Which is better"),
    ]

    dataset = models.ForeignKey(Dataset, models.CASCADE, related_name="questions")
    name = models.CharField(max_length=200)
    kind = models.CharField(max_length=10, choices=KINDS)
    low = models.FloatField(default=0)
    high = models.FloatField(default=1)
    candidates = JSONText(default=list, help_text="For a pair, the columns of A and B.")
    revision = models.PositiveIntegerField(default=0, help_text="Rises with each change of labels.")
    is_model_labelled = models.BooleanField(
        default=False, help_text="A model wrote its imported labels."
    )

    class Meta:
        ordering = ["pk"]
        constraints = [
            models.UniqueConstraint(fields=["dataset", "name"], name="one_question_name")
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("question", args=[self.pk])

    @property
    def is_pair(self) -> bool:
        return self.kind == LabelKind.PAIR

    @property
    def wording(self) -> str:
        """The question as it is put to a reviewer. One from a column is named only after it."""
        if self.name not in self.dataset.columns:
            return self.name
        if self.kind == LabelKind.SCALE:
            return f"How does it rate on {self.name}?"
        return "Which is better?" if self.is_pair else "Does this answer pass?"

    @property
    def choices(self) -> list[tuple[float, str, str]]:
        """What a reviewer can choose: each value, its name and its key."""
        if self.kind == LabelKind.PASS_FAIL:
            return [(1, "Pass", "p"), (0, "Fail", "f")]
        if self.is_pair:
            return [(1, "A is better", "a"), (0, "B is better", "b"), (0.5, "Tie", "t")]
        step = max(round((self.high - self.low) / 10), 1)
        points = range(int(self.low), int(self.high) + 1, step)
        # Only a single digit has a key.
        return [(point, str(point), str(point) if 0 <= point <= 9 else "") for point in points]

    @property
    def whose(self) -> str:
        """What a sentence calls these labels."""
        return "the model-labelled verdicts" if self.is_model_labelled else "your labels"

    def spell(self, value: float) -> str:
        """Return a label's value in words, such as "Pass", "A" or "4.5"."""
        if self.kind == LabelKind.SCALE:
            return figure(value)
        if self.is_pair:
            return {1.0: "A", 0.0: "B"}.get(value, "Tie")
        return "Pass" if value else "Fail"


class Origin(models.TextChoices):
    """How a row came up for labelling. Picked rows aren't a fair sample of the rest."""

    IMPORTED = "imported"
    RANDOM = "random"
    PICKED = "picked"


class LabelQuerySet(models.QuerySet["Label"]):
    def from_columns(self) -> "LabelQuerySet":
        """Return the labels that were read from the dataset's own cells."""
        return self.filter(author=None, given_at=None)

    def oldest_first(self) -> "LabelQuerySet":
        return self.order_by(models.F("given_at").asc(nulls_first=True), "pk")


class Label(models.Model):
    """One rater's answer to a question, about one answer as it stood when they read it.

    A label outlives an edit of that answer, so that the runs before the edit keep their figures.
    `labels.answers.which_count` decides which labels count for which answers.
    """

    SETTLED = ""
    """The rater of a label that outranks the row's others."""

    question = models.ForeignKey(Question, models.CASCADE, related_name="labels", db_index=False)
    position = models.PositiveIntegerField()
    answer_column = models.TextField(
        blank=True, help_text="Blank for a pair, and where no column was marked as the answer."
    )
    revision = models.PositiveIntegerField(
        null=True,
        help_text="The dataset's revision that the rater saw. "
        "Empty if it was imported, and is about an answer that this dataset never held.",
    )
    rater = models.CharField(max_length=254, help_text="An imported column, or a person's e-mail.")
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    value = models.FloatField()
    note = models.TextField(blank=True)
    origin = models.CharField(max_length=10, choices=Origin)
    given_at = models.DateTimeField(null=True)

    objects = LabelQuerySet.as_manager()

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["question", "answer_column", "position", "rater", "revision"],
                name="one_label_of_each_answer",
            )
        ]

    def __str__(self) -> str:
        return f"{self.rater}: {self.value:g}"

    @property
    def is_from_column(self) -> bool:
        return self.author_id is None and self.given_at is None

    @property
    def given_by(self) -> str:
        if self.is_from_column:
            return f"The column {self.rater}"
        if self.rater == self.SETTLED:
            return f"Settled by {self.author}" if self.author else "Settled"
        return self.author.name if self.author else self.rater


class PackedLabels(models.Model):
    """A question's labels as arrays. It can always be rebuilt."""

    question = models.OneToOneField(Question, models.CASCADE, primary_key=True, related_name="+")
    revision = models.PositiveIntegerField()
    arrays = models.BinaryField()

    def __str__(self) -> str:
        return f"Labels of {self.question}"
