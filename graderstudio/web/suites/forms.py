"""The form for a suite: its graders, their weights, and the pass rates that it requires."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django import forms
from django.db.models import Q

from graderstudio.engine.aggregates import AGGREGATORS
from graderstudio.graders.models import Grader
from graderstudio.runs.models import Suite
from graderstudio.runs.planning import Choice
from graderstudio.runs.suites import suite_choices
from graderstudio.web.runs.choices_form import ChoicesForm

AGGREGATOR_CHOICES = [
    *((name, f"{each.label} of the graders' scores") for name, each in AGGREGATORS.items()),
    ("", "None: each grader stands alone"),
]

SUITE_FIELDS = (
    "name",
    "description",
    "aggregator",
    "pass_mark",
    "required_pass_rate",
    "uses_lower_bound",
    "mapper",
)
"""The form's fields that are stored on the suite itself, under the same names."""


class PercentField(forms.FloatField):
    """An optional share that is typed as a percentage: 90 is cleaned to 0.9."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(required=False, min_value=0, max_value=100, **kwargs)

    def clean(self, value: Any) -> float | None:
        percent = super().clean(value)
        return None if percent is None else round(percent / 100, 10)


def as_percent(share: float | None) -> str:
    """Return a share as it would be typed in a `PercentField`."""
    return "" if share is None else f"{share * 100:g}"


class SuiteForm(ChoicesForm):
    """A suite's own settings, with a weight and a required pass rate for each grader on offer."""

    name = forms.CharField(max_length=200)
    description = forms.CharField(
        required=False, max_length=5000, widget=forms.Textarea({"rows": 1})
    )
    aggregator = forms.ChoiceField(
        label="Each row's overall score", choices=AGGREGATOR_CHOICES, required=False
    )
    pass_mark = forms.FloatField(
        label="Overall pass mark",
        required=False,
        min_value=0,
        max_value=1,
        help_text="A row passes at this score or more, from 0 to 1. If empty, 0.5.",
    )
    required_pass_rate = PercentField(
        label="Rows that must pass overall, %", help_text="With fewer, the run fails."
    )
    uses_lower_bound = forms.BooleanField(
        label="Allow for luck",
        required=False,
        help_text="A rate counts as met only if the low end of its 95% interval meets it.",
    )

    def __init__(self, *args: Any, suite: Suite, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.suite = suite
        members = suite_choices(suite) if suite.pk else []
        self._saved = {choice.version.grader_id: choice for choice in members if choice.version}
        # The suite's members are offered first, even those that have been archived.
        self.offered = list(Grader.objects.filter(Q(is_archived=False) | Q(pk__in=self._saved)))
        self.offered.sort(key=lambda grader: (grader.pk not in self._saved, grader.name.casefold()))
        for grader in self.offered:
            self.fields[f"weight_{grader.pk}"] = forms.FloatField(
                label="Weight",
                required=False,
                min_value=0,
                widget=forms.NumberInput({"placeholder": "1"}),
            )
            self.fields[f"rate_{grader.pk}"] = PercentField(label="Must pass, %")

    def member_fields(self) -> Iterator[tuple[Grader, bool, forms.BoundField, forms.BoundField]]:
        """Yield each offered grader, whether it is ticked, and its weight and pass rate fields."""
        ticked = {str(pk) for pk in self["graders"].value() or ()}
        for grader in self.offered:
            yield (
                grader,
                str(grader.pk) in ticked,
                self[f"weight_{grader.pk}"],
                self[f"rate_{grader.pk}"],
            )

    def unmapped_choices(self) -> list[Choice]:
        ticked = self.cleaned_data["graders"]
        return [self._choice(grader) for grader in self.offered if grader in ticked]

    def _choice(self, grader: Grader) -> Choice:
        choice = self._saved.get(grader.pk) or Choice.of(grader.latest)
        weight = self.cleaned_data[f"weight_{grader.pk}"]
        return replace(
            choice,
            weight=1 if weight is None else weight,
            required_pass_rate=self.cleaned_data[f"rate_{grader.pk}"],
        )

    def clean(self) -> None:
        super().clean()
        if not self.errors and not any(choice.weight for choice in self.choices):
            self.add_error("graders", "Tick at least one grader, with a weight above 0.")

    def filled_suite(self) -> Suite:
        """Copy the cleaned values to the suite, and return it without saving."""
        for name in SUITE_FIELDS:
            setattr(self.suite, name, self.cleaned_data[name])
        self.suite.dataset = self.dataset
        return self.suite


def saved_values(suite: Suite) -> dict[str, Any]:
    """Return a suite as its form would send it, so that the form can check it before any edit."""
    values = {name: getattr(suite, name) for name in SUITE_FIELDS}
    members = list(suite.members.all()) if suite.pk else []
    for member in members:
        values[f"weight_{member.grader_id}"] = f"{member.weight:g}"
        values[f"rate_{member.grader_id}"] = as_percent(member.required_pass_rate)
    graders = [member.grader_id for member in members]
    return values | {"graders": graders, "required_pass_rate": as_percent(suite.required_pass_rate)}
