"""The base of the forms that choose graders for a dataset and map their columns."""

from abc import abstractmethod
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from django import forms

from graderstudio.connections.selectors import available_connections
from graderstudio.datasets.models import Dataset
from graderstudio.datasets.sampling import sample
from graderstudio.datasets.selectors import rows_by_position
from graderstudio.engine.errors import EngineError
from graderstudio.engine.mappers import check_mapper
from graderstudio.engine.templating.variables import column_variable, parse_variable
from graderstudio.graders.models import Grader
from graderstudio.runs.planning import Choice
from graderstudio.runs.preflight import ROWS_CHECKED, Preflight, run_preflight
from graderstudio.worker.single import try_mapper

MAPPER_EXAMPLE = 'def transform(item):\n    return {"expected": item["answers"][0]}'


class ChoicesForm(forms.Form):
    graders = forms.ModelMultipleChoiceField(Grader.objects.all(), required=False)
    mapper = forms.CharField(
        label="Reshape each row with Python first",
        required=False,
        help_text="The columns that it returns are added to the row. It runs in the sandbox.",
        widget=forms.Textarea(
            {"rows": 2, "class": "code", "spellcheck": "false", "placeholder": MAPPER_EXAMPLE}
        ),
    )

    def __init__(self, *args: Any, dataset: Dataset | None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.dataset = dataset
        self.items: list[dict[str, Any]] = []
        """Some of the rows, as the graders will see them."""

    @abstractmethod
    def unmapped_choices(self) -> list[Choice]: ...

    @cached_property
    def positions(self) -> list[int]:
        return list(range(self.dataset.row_count)) if self.dataset else []

    @property
    def roles(self) -> dict[str, str]:
        return dict(self.dataset.roles) if self.dataset else {}

    def clean_mapper(self) -> str:
        source: str = self.cleaned_data["mapper"].replace("\r\n", "\n")
        try:
            if source:
                check_mapper(source)
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None
        return source

    def clean(self) -> None:
        if self.errors or self.dataset is None or not self.positions:
            return
        checked = sample(self.dataset, ROWS_CHECKED, self.positions)
        self.items = list(rows_by_position(self.dataset, checked).values())
        try:
            if mapper := self.cleaned_data["mapper"]:
                self.items = try_mapper(mapper, self.items)
        except EngineError as error:
            self.add_error("mapper", str(error))

    @cached_property
    def choices(self) -> list[Choice]:
        return [replace(each, mapping=self._mapping(each)) for each in self.unmapped_choices()]

    @cached_property
    def preflights(self) -> list[Preflight]:
        if not (self.is_valid() and self.items):
            return []
        connections = available_connections()
        return [
            run_preflight(
                choice,
                items=self.items,
                roles=self.roles,
                row_count=len(self.positions),
                connections=connections,
            )
            for choice in self.choices
        ]

    @cached_property
    def sources(self) -> dict[str, str]:
        """The variables that a mapping can read from, each with its column's name."""
        columns = list(self.dataset.columns) if self.dataset else []
        for item in self.items:
            columns += item  # A mapper may have added columns.
        return {str(column_variable(column)): column for column in columns}

    def _mapping(self, choice: Choice) -> dict[str, str]:
        """Return the choice's mapping, changed by the form's `map:<grader>:<variable>` fields."""
        prefix = f"map:{choice.version.grader_id if choice.version else ''}:"
        typed = {
            key.removeprefix(prefix): self.data[key] for key in self.data if key.startswith(prefix)
        }
        return valid_mapping({**choice.mapping, **typed})


def valid_mapping(mapping: Mapping[str, str]) -> dict[str, str]:
    return {
        name: source
        for name, source in mapping.items()
        if _is_variable(name) and _is_variable(source)
    }


def _is_variable(text: str) -> bool:
    try:
        parse_variable(text)
    except ValueError:
        return False
    return True
