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

OVERALL = [
    *((name, f"{each.label} of the graders' scores") for name, each in AGGREGATORS.items()),
    ("", "None: each grader stands alone"),
]


class PercentField(forms.FloatField):
    """Typed as 90, kept as 0.9."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(required=False, min_value=0, max_value=100, **kwargs)

    def clean(self, value: Any) -> float | None:
        percent = super().clean(value)
        return None if percent is None else round(percent / 100, 10)


def as_percent(share: float | None) -> str:
    return "" if share is None else f"{share * 100:g}"


class SuiteForm(ChoicesForm):
    name = forms.CharField(max_length=200)
    description = forms.CharField(
        required=False, max_length=5000, widget=forms.Textarea({"rows": 1})
    )
    aggregator = forms.ChoiceField(
        label="Each row's overall score", choices=OVERALL, required=False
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
        self._saved = {
            c.version.grader_id: c for c in (suite_choices(suite) if suite.pk else []) if c.version
        }
        self.offered = list(Grader.objects.filter(Q(is_archived=False) | Q(pk__in=self._saved)))
        self.offered.sort(key=lambda grader: (grader.pk not in self._saved, grader.name.casefold()))
        for grader in self.offered:
            weight = forms.FloatField(
                label="Weight",
                required=False,
                min_value=0,
                widget=forms.NumberInput({"placeholder": "1"}),
            )
            self.fields[f"weight_{grader.pk}"] = weight
            self.fields[f"rate_{grader.pk}"] = PercentField(label="Must pass, %")

    def lines(self) -> Iterator[tuple[Grader, bool, forms.BoundField, forms.BoundField]]:
        ticked = {str(pk) for pk in self["graders"].value() or ()}
        for grader in self.offered:
            yield (
                grader,
                str(grader.pk) in ticked,
                self[f"weight_{grader.pk}"],
                self[f"rate_{grader.pk}"],
            )

    def unmapped_choices(self) -> list[Choice]:
        return [self._choice(each) for each in self.offered if each in self.cleaned_data["graders"]]

    def _choice(self, grader: Grader) -> Choice:
        weight = self.cleaned_data[f"weight_{grader.pk}"]
        return replace(
            self._saved.get(grader.pk) or Choice.of(grader.latest),
            weight=1 if weight is None else weight,
            required_pass_rate=self.cleaned_data[f"rate_{grader.pk}"],
        )

    def clean(self) -> None:
        super().clean()
        if not self.errors and not any(choice.weight for choice in self.choices):
            self.add_error("graders", "Tick at least one grader, with a weight above 0.")

    def filled_suite(self) -> Suite:
        for name in SUITE_FIELDS:
            setattr(self.suite, name, self.cleaned_data[name])
        self.suite.dataset = self.dataset
        return self.suite


SUITE_FIELDS = (
    "name",
    "description",
    "aggregator",
    "pass_mark",
    "required_pass_rate",
    "uses_lower_bound",
    "mapper",
)


def saved_values(suite: Suite) -> dict[str, Any]:
    """A suite as its form would send it, so that the form can check it before any edit."""
    values = {name: getattr(suite, name) for name in SUITE_FIELDS}
    members = list(suite.members.all()) if suite.pk else []
    for member in members:
        values[f"weight_{member.grader_id}"] = f"{member.weight:g}"
        values[f"rate_{member.grader_id}"] = as_percent(member.required_pass_rate)
    graders = [member.grader_id for member in members]
    return values | {"graders": graders, "required_pass_rate": as_percent(suite.required_pass_rate)}
