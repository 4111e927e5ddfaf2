from functools import cached_property

from django.conf import settings
from django.db import models
from django.db.models import Q, QuerySet
from django.urls import reverse

from graderstudio.common.wording import figure
from graderstudio.db.fields import JSONText
from graderstudio.formats.tables.labels import LabelKind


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

    @cached_property
    def has_labels(self) -> bool:
        return any(question.labels.exists() for question in self.questions.all())

    def rows_at(self, revision: int | None = None) -> QuerySet["Row"]:
        """The rows as they stood at a revision, by default the latest."""
        revision = revision or self.revision
        still_there = Q(until=None) | Q(until__gt=revision)
        return Row.objects.filter(still_there, dataset=self, since__lte=revision).defer(
            "search_text"
        )


class Row(models.Model):
    """One revision of a row. Its data never changes, so an old run still shows what it graded."""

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
        """People count rows from 1."""
        return self.position + 1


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
    def wording(self) -> str:
        """A question that came from a column has only the column's name."""
        if self.name not in self.dataset.columns:
            return self.name
        if self.kind == LabelKind.SCALE:
            return f"How does it rate on {self.name}?"
        return "Which is better?" if self.kind == LabelKind.PAIR else "Does this answer pass?"

    @property
    def answers(self) -> list[tuple[float, str, str]]:
        """What a reviewer can choose: each value, its name and its key."""
        if self.kind == LabelKind.PASS_FAIL:
            return [(1, "Pass", "p"), (0, "Fail", "f")]
        if self.kind == LabelKind.PAIR:
            return [(1, "A is better", "a"), (0, "B is better", "b"), (0.5, "Tie", "t")]
        step = max(round((self.high - self.low) / 10), 1)
        points = range(int(self.low), int(self.high) + 1, step)
        return [(point, str(point), str(point) if 0 <= point <= 9 else "") for point in points]

    @property
    def whose(self) -> str:
        """What a sentence calls these labels."""
        return "the model-labelled verdicts" if self.is_model_labelled else "your labels"

    def spell(self, value: float) -> str:
        if self.kind == LabelKind.SCALE:
            return figure(value)
        if self.kind == LabelKind.PAIR:
            return {1.0: "A", 0.0: "B"}.get(value, "Tie")
        return "Pass" if value else "Fail"


class Origin(models.TextChoices):
    """How a row came up for labelling. Picked rows aren't a fair sample of the rest."""

    IMPORTED = "imported"
    RANDOM = "random"
    PICKED = "picked"


class Label(models.Model):
    SETTLED = ""
    """The rater of a label that outranks the row's others."""

    question = models.ForeignKey(Question, models.CASCADE, related_name="labels", db_index=False)
    position = models.PositiveIntegerField()
    rater = models.CharField(max_length=254, help_text="An imported column, or a person's e-mail.")
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    value = models.FloatField()
    note = models.TextField(blank=True)
    origin = models.CharField(max_length=10, choices=Origin)
    given_at = models.DateTimeField(null=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["question", "position", "rater"], name="one_label_each")
        ]

    def __str__(self) -> str:
        return f"{self.rater}: {self.value:g}"

    @property
    def given_by(self) -> str:
        if self.author is None:
            return f"The column {self.rater}"
        return f"Settled by {self.author}" if self.rater == self.SETTLED else self.author.name


class PackedLabels(models.Model):
    """A question's labels as arrays. It can always be rebuilt."""

    question = models.OneToOneField(Question, models.CASCADE, primary_key=True, related_name="+")
    revision = models.PositiveIntegerField()
    arrays = models.BinaryField()

    def __str__(self) -> str:
        return f"Labels of {self.question}"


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
