"""Runs, with their entries, chunks and results."""

from functools import cached_property

from django.conf import settings
from django.db import models
from django.urls import reverse

from graderstudio.datasets.labels.answers import Answers
from graderstudio.datasets.models import Dataset
from graderstudio.db.fields import JSONText
from graderstudio.engine.templating.templates import Template
from graderstudio.graders.models import Grader, Version
from graderstudio.runs.graded_columns import columns_read
from graderstudio.runs.models.status import ACTIVE, Status
from graderstudio.runs.models.suites import Suite

IMPORTED = "imported"
"""The type of an entry that was graded elsewhere, and has no definition to run."""


class RunQuerySet(models.QuerySet["Run"]):
    def listed(self) -> "RunQuerySet":
        return self.filter(is_trial=False, is_archived=False)

    def active(self) -> "RunQuerySet":
        return self.filter(status__in=ACTIVE)


class Run(models.Model):
    """Graders on rows. It pins the definitions, the dataset's revision, the roles and mappings."""

    name = models.CharField(max_length=200)
    dataset = models.ForeignKey(Dataset, models.CASCADE, related_name="runs")
    revision = models.PositiveIntegerField()
    roles = JSONText()
    mapper = models.TextField(blank=True)
    suite = models.ForeignKey(Suite, models.PROTECT, null=True, related_name="runs")
    uses_lower_bound = models.BooleanField(default=False)
    row_count = models.PositiveIntegerField()
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED, db_index=True)
    pause_reason = models.TextField(blank=True)
    activity = models.CharField(max_length=200, blank=True, help_text="What it is waiting for.")
    notes = JSONText(default=list, help_text="What was changed to suit a provider.")
    calls_at_once = models.PositiveSmallIntegerField(null=True)
    spending_cap = models.FloatField(null=True, help_text="In US dollars.")
    use_cache = models.BooleanField(default=True)
    is_trial = models.BooleanField(default=False, help_text="A test from the workbench.")
    is_local = models.BooleanField(
        default=False, help_text="A command is grading it, not a worker."
    )
    is_archived = models.BooleanField(default=False)
    created_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    waits_for = models.ForeignKey(
        "Job", models.SET_NULL, null=True, related_name="+", help_text="It is making the answers."
    )
    created_at = models.DateTimeField(auto_now_add=True)
    finished_at = models.DateTimeField(null=True)

    objects = RunQuerySet.as_manager()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("run", args=[self.pk])

    @property
    def is_active(self) -> bool:
        return self.status in ACTIVE

    @cached_property
    def answers(self) -> Answers:
        """The answers that the run's pages show: those of its graders, if they share a column."""
        columns = {entry.answer_column for entry in self.entries if not entry.ranks}
        column = columns.pop() if len(columns) == 1 else self.roles.get("output", "")
        if column not in self.dataset.columns:
            column = self.roles.get("output", "")
        rankings = [entry.answers for entry in self.entries if entry.ranks]
        return Answers(column, self.revision, rankings[0].candidates if rankings else ())

    @property
    def shown_roles(self) -> dict[str, str]:
        """The run's roles, with the column that was really graded as the answer."""
        graded = {"output": self.answers.column} if self.answers.column else {}
        return {**self.roles, **graded}

    @property
    def can_resume(self) -> bool:
        return self.status in (Status.PAUSED, Status.CANCELLED)

    @property
    def is_imported(self) -> bool:
        return any(entry.definition["type"] == IMPORTED for entry in self.entries)

    @cached_property
    def entries(self) -> list["Entry"]:
        return list(self.entry_set.select_related("version__grader"))


class Entry(models.Model):
    """One grader's place in a run. A draft from the workbench has no version."""

    run = models.ForeignKey(Run, models.CASCADE)
    name = models.CharField(max_length=220)
    version = models.ForeignKey(Version, models.PROTECT, null=True, related_name="entries")
    definition = JSONText()
    mapping = JSONText(default=dict)
    answer_column = models.TextField(
        blank=True, help_text="What it graded. Blank for a ranking, or if no column is marked."
    )
    low = models.FloatField()
    high = models.FloatField()
    pass_mark = models.FloatField()
    pass_mark_is_stated = models.BooleanField()
    is_yes_or_no = models.BooleanField()
    ranks = models.BooleanField(default=False, help_text="It picks the best of its candidates.")
    weight = models.FloatField(default=1)
    required_pass_rate = models.FloatField(null=True)

    class Meta:
        ordering = ["pk"]
        verbose_name_plural = "entries"

    def __str__(self) -> str:
        return self.name

    @property
    def is_overall(self) -> bool:
        return bool(self.definition["type"] == "overall")

    @property
    def grader(self) -> Grader | None:
        return self.version.grader if self.version else None

    @cached_property
    def answers(self) -> Answers:
        """The answers that it graded, as they stood."""
        candidates = sorted(set().union(*self.candidate_columns))
        return Answers(self.answer_column, self.run.revision, tuple(candidates))

    @cached_property
    def candidate_columns(self) -> list[set[str]]:
        """For a ranking, the dataset's columns that each candidate reads."""
        if not self.ranks:
            return []
        return [
            columns_read(Template(text).variables, self.run.roles, self.mapping, self.run.dataset)
            for text in self.definition["candidates"]
        ]

    @property
    def can_be_checked(self) -> bool:
        """Whether what it graded can be labelled: a column of the dataset, or a pair of them."""
        if self.ranks:
            return len(self.definition["candidates"]) == 2
        return not self.answer_column or self.answer_column in self.run.dataset.columns

    @property
    def unusual_column(self) -> str:
        """The column that it graded, unless that is the dataset's own answer column."""
        is_column = self.answer_column in self.run.dataset.columns
        is_usual = self.answer_column == self.run.dataset.answer_column
        return self.answer_column if is_column and not is_usual else ""

    @property
    def data_name(self) -> str:
        """The dataset's name, with the answer column if that isn't the usual one."""
        name = self.run.dataset.name
        return f"{name} ({self.unusual_column})" if self.unusual_column else name

    def normalise(self, score: float) -> float:
        """Return a score as a share of the grader's range, from 0 to 1."""
        return min(max((score - self.low) / (self.high - self.low), 0), 1)

    @cached_property
    def title(self) -> str:
        """The name, with its version once there has been more than one."""
        if self.is_overall:
            return "Overall"
        if self.version is None or self.version.grader.latest_number == 1:
            return self.name
        suffix = f" v{self.version.number}"
        return self.name.removesuffix(suffix) + suffix


class Chunk(models.Model):
    """Some of a run's rows, which one worker at a time holds on a lease."""

    run = models.ForeignKey(Run, models.CASCADE, related_name="chunks")
    positions = JSONText()
    holder = models.CharField(max_length=32, blank=True)
    leased_until = models.DateTimeField(null=True)
    is_started = models.BooleanField(default=False)
    scores = models.BinaryField(null=True, help_text="Its results packed for reports, once done.")

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"Chunk {self.pk} of run {self.run_id}"


class Result(models.Model):
    """An error has no score and neither passes nor fails; `reason` then holds its message."""

    entry = models.ForeignKey(Entry, models.CASCADE, related_name="results", db_index=False)
    position = models.PositiveIntegerField()
    score = models.FloatField(null=True)
    passed = models.BooleanField(null=True)
    outcome = models.PositiveSmallIntegerField(default=0, help_text="A ranking's winner.")
    reason = models.TextField()
    error_kind = models.CharField(max_length=30, blank=True)
    details = JSONText()

    class Meta:
        constraints = [
            models.UniqueConstraint(fields=["entry", "position"], name="one_result_each")
        ]
        indexes = [models.Index(fields=["entry"], condition=models.Q(score=None), name="errors")]

    def __str__(self) -> str:
        return f"{self.entry}, row {self.position + 1}"
