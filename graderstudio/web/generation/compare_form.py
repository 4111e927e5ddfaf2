"""The form that grades generated answers beside another column."""

from functools import cached_property
from typing import Any

from django import forms

from graderstudio.connections.selectors import available_connections
from graderstudio.datasets.models import Dataset
from graderstudio.datasets.sampling import sample
from graderstudio.datasets.selectors import rows_by_position
from graderstudio.generation.pairs import choices_for
from graderstudio.graders.models import Grader
from graderstudio.runs.estimates import Estimate
from graderstudio.runs.planning import Choice
from graderstudio.runs.preflight import ROWS_CHECKED, Preflight, run_preflight
from graderstudio.web.caps import CapForm, why_cap_cannot_hold
from graderstudio.web.datasets.forms import column_choices


class TwoColumnsForm(CapForm):
    """The same graders on a generated column and on another."""

    other = forms.ChoiceField(
        label="Compare with", error_messages={"required": "Choose the column to compare with."}
    )
    graders = forms.ModelMultipleChoiceField(
        Grader.objects.filter(is_archived=False).order_by("name"),
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": "Tick at least one grader."},
    )

    def __init__(self, *args: Any, dataset: Dataset, column: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.dataset = dataset
        self.column = column
        others = [name for name in dataset.columns if name != column]
        self.fields["other"].choices = column_choices(others, "Choose a column…")  # type: ignore[attr-defined]
        cap = self.fields["cap"]
        cap.help_text = f"Each column is graded in a run that gets half of this. {cap.help_text}"

    @property
    def cap_per_run(self) -> float | None:
        """An equal share of the cap, so that the runs together keep to what was typed."""
        cap: float | None = self.cleaned_data["cap"]
        return None if cap is None else cap / len(self.choices_by_column)

    @cached_property
    def choices_by_column(self) -> dict[str, list[Choice]]:
        """The graders for each of the two columns."""
        versions = [grader.latest for grader in self.cleaned_data["graders"]]
        columns = self.cleaned_data["other"], self.column
        return {column: choices_for(self.dataset, versions, column) for column in columns}

    @cached_property
    def preflights(self) -> list[Preflight]:
        """What a check of a few rows shows for each grader on each column."""
        if not self.is_valid():
            return []
        dataset = self.dataset
        connections = available_connections()
        items = list(rows_by_position(dataset, sample(dataset, ROWS_CHECKED)).values())
        return [
            run_preflight(
                choice,
                items=items,
                roles=dataset.roles | {"output": column},
                row_count=dataset.row_count,
                connections=connections,
            )
            for column, choices in self.choices_by_column.items()
            for choice in choices
        ]

    @property
    def estimate(self) -> Estimate:
        return sum((preflight.estimate for preflight in self.preflights), Estimate())

    @property
    def problems(self) -> list[str]:
        """Everything that keeps the runs from starting, each said once."""
        problems = [str(error) for errors in self.errors.values() for error in errors]
        for preflight in self.preflights:
            causes = [
                preflight.blocked,
                *(each.message for each in preflight.missing if each.is_everywhere),
            ]
            problems += [f"{preflight.choice.name}: {cause}" for cause in causes if cause]
        if problem := why_cap_cannot_hold(self.cleaned_data.get("cap"), self.estimate):
            problems.append(problem)
        return list(dict.fromkeys(problems))
