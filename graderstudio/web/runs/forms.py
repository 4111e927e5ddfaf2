from functools import cached_property
from typing import Any

from django import forms

from graderstudio.datasets.models import Dataset
from graderstudio.datasets.sampling import sample
from graderstudio.datasets.selectors import positions_of, search_rows
from graderstudio.runs.coverage import rows_not_yet_graded
from graderstudio.runs.estimates import Estimate
from graderstudio.runs.models import Suite
from graderstudio.runs.planning import Choice
from graderstudio.runs.suites import suite_choices
from graderstudio.web.caps import CapForm, why_cap_cannot_hold
from graderstudio.web.datasets.forms import column_choices
from graderstudio.web.runs.choices_form import ChoicesForm

ROWS = [
    ("all", "All rows"),
    ("new", "Rows that these graders haven't scored yet"),
    ("sample", "A random sample"),
    ("matching", "Rows that contain some text"),
]


class RunForm(ChoicesForm, CapForm):
    dataset: Dataset

    rows = forms.ChoiceField(choices=ROWS, widget=forms.RadioSelect)
    size = forms.IntegerField(
        label="How many rows",
        min_value=1,
        required=False,
        help_text="The same rows are drawn each time, so that runs can be compared.",
    )
    containing = forms.CharField(label="Text to look for", required=False, max_length=500)
    output = forms.ChoiceField(label="Answer to grade", required=False)
    name = forms.CharField(label="Name of this run", required=False, max_length=200)
    skip_cache = forms.BooleanField(
        label="Ask the model again, even where it has answered before", required=False
    )

    def __init__(self, *args: Any, suite: Suite | None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.suite = suite
        self.fields["output"].choices = column_choices(self.dataset.columns)  # type: ignore[attr-defined]

    def clean(self) -> None:
        if self.cleaned_data.get("rows") == "sample" and not self.cleaned_data.get("size"):
            self.add_error("size", "Say how many rows to draw.")
        super().clean()

    def unmapped_choices(self) -> list[Choice]:
        if self.suite:
            return suite_choices(self.suite)
        return [
            Choice.of(grader.latest) for grader in self.cleaned_data["graders"].order_by("name")
        ]

    @cached_property
    def positions(self) -> list[int]:
        if self.cleaned_data["rows"] == "sample":
            return sample(self.dataset, self.cleaned_data["size"])
        if self.cleaned_data["rows"] == "matching":
            return positions_of(search_rows(self.dataset, self.cleaned_data["containing"]))
        if self.cleaned_data["rows"] == "new" and self.choices:
            return rows_not_yet_graded(self.dataset, self.choices, self.roles)
        return super().positions

    @property
    def roles(self) -> dict[str, str]:
        roles = {**self.dataset.roles, "output": self.cleaned_data["output"]}
        return {role: column for role, column in roles.items() if column}

    @cached_property
    def estimate(self) -> Estimate:
        return sum((preflight.estimate for preflight in self.preflights), Estimate())

    @property
    def cap_problem(self) -> str:
        if not self.preflights:
            return ""
        return why_cap_cannot_hold(self.cleaned_data["cap"], self.estimate)

    @property
    def can_start(self) -> bool:
        all_can_run = bool(self.preflights) and all(
            preflight.can_run for preflight in self.preflights
        )
        return all_can_run and not self.cap_problem
