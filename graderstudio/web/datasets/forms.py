import json
from collections.abc import Mapping
from typing import Any

from django import forms
from django.core.files.uploadedfile import UploadedFile

from graderstudio.common.wording import quote
from graderstudio.engine.strict_json import parse_json
from graderstudio.formats import limits
from graderstudio.formats.tables.reading import DELIMITERS, ENCODINGS, ReadOptions

ROLE_FIELDS = {
    "output": ("Answer to grade", "What the model wrote."),
    "input": ("Question", "What the model was asked."),
    "reference": ("Expected answer", "A right answer to compare with."),
    "context": ("Background", "A policy or source that the answer should follow."),
    "label": ("Label", "Your own verdict: pass or fail, a score, or A or B."),
    "id": ("Row name", "An ID of your own."),
    "group": ("Group", "Rows that share a value belong together."),
}


def column_choices(columns: list[str], blank: str = "None") -> list[tuple[str, str]]:
    return [("", blank), *((column, column) for column in columns)]


def checked_size(file: "UploadedFile[bytes]") -> "UploadedFile[bytes]":
    if (file.size or 0) > limits.MAX_BYTES:
        raise forms.ValidationError(f"A file can be at most {limits.MAX_BYTES // 10**6} MB.")
    return file


class UploadForm(forms.Form):
    file = forms.FileField(required=False, allow_empty_file=True)
    text = forms.CharField(
        label="Or paste rows",
        required=False,
        strip=False,
        widget=forms.Textarea(
            {
                "rows": 7,
                "placeholder": "Paste cells from a spreadsheet, with their headings.",
            }
        ),
    )

    def clean(self) -> None:
        file = self.cleaned_data.get("file")
        if file is None and not self.cleaned_data.get("text", "").strip():
            raise forms.ValidationError("Choose a file, or paste some rows.")
        if file is not None:
            checked_size(file)


class ReadingForm(forms.Form):
    """Overrides for what would otherwise be detected."""

    format = forms.CharField(required=False, widget=forms.HiddenInput)
    sheet = forms.CharField(required=False, strip=False, widget=forms.HiddenInput)
    encoding = forms.CharField(
        label="Alphabet (encoding)",
        required=False,
        widget=forms.Select(choices=[("", "Detect"), *ENCODINGS]),
    )
    delimiter = forms.CharField(
        label="Cells are separated by",
        required=False,
        strip=False,
        widget=forms.Select(choices=[("", "Detect"), *DELIMITERS]),
    )
    header_line = forms.IntegerField(
        label="Headings are on line",
        required=False,
        min_value=1,
        widget=forms.NumberInput({"placeholder": "Detect"}),
    )

    def options(self) -> ReadOptions:
        self.is_valid()
        return ReadOptions(**{name: value for name, value in self.cleaned_data.items() if value})


class DatasetForm(forms.Form):
    name = forms.CharField(max_length=200)
    description = forms.CharField(
        required=False, max_length=5000, widget=forms.Textarea({"rows": 2})
    )
    is_model_labelled = forms.BooleanField(
        label="A model wrote these labels, not a person", required=False
    )

    def __init__(self, *args: Any, columns: list[str], **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for role, (label, help_text) in ROLE_FIELDS.items():
            self.fields[role] = forms.ChoiceField(
                label=label, help_text=help_text, required=False, choices=column_choices(columns)
            )

    def role_fields(self) -> list[forms.BoundField]:
        return [self[role] for role in ROLE_FIELDS]

    def roles(self) -> dict[str, str]:
        return {role: self.cleaned_data[role] for role in ROLE_FIELDS if self.cleaned_data[role]}


class DatasetSettingsForm(DatasetForm):
    held_out_share = forms.TypedChoiceField(
        label="Rows to hold out",
        coerce=float,
        choices=[(0.0, "None"), *((share, f"{share:.0%}") for share in (0.1, 0.25, 0.5))],
        help_text="The workbench and suggestions never see these, so they show whether a grader "
        "works on rows that it wasn't tuned on. Rows of one group stay together.",
    )
    moves_labels = forms.ChoiceField(
        label="Which answers are the labels about?", required=False, widget=forms.RadioSelect
    )

    def __init__(self, *args: Any, labelled_column: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._labelled = labelled_column
        self.fields["moves_labels"].choices = [  # type: ignore[attr-defined]
            ("keep", f"Those in {quote(labelled_column)}. The labels stay with them."),
            ("on", "Those in the new column, as the wrong one had been chosen. Move the labels."),
        ]

    def clean(self) -> None:
        """Ask what becomes of the labels when another answer column is chosen."""
        chosen = self.cleaned_data.get("output", self._labelled)
        leaves_labelled_column = self._labelled and chosen != self._labelled
        if leaves_labelled_column and not self.cleaned_data.get("moves_labels"):
            self.add_error(
                "moves_labels",
                f"This data's labels are about {quote(self._labelled)}, and you have chosen "
                "another answer column. Say what becomes of them.",
            )


class CellField(forms.CharField):
    """One cell of a row. A cell that held a number, a list or an object is edited as JSON."""

    def __init__(self, column: str, original: Any) -> None:
        self.original = original
        self.is_json = not isinstance(original, str | None)
        text = original or ""
        if self.is_json:
            text = json.dumps(original, ensure_ascii=False, indent=2)
        widget = forms.Textarea({"rows": 1, "class": "code" if self.is_json else ""})
        super().__init__(label=column, initial=text, required=False, strip=False, widget=widget)

    def clean(self, value: Any) -> Any:
        text = _unix_lines(super().clean(value))
        if text == _unix_lines(self.initial):
            return self.original
        try:
            return parse_json(text) if self.is_json else text
        except ValueError:
            message = "This cell holds JSON, and what you typed isn't. Put plain text in quotes."
            raise forms.ValidationError(message) from None


def _unix_lines(text: str) -> str:
    """Return the text with plain line breaks. Browsers send CRLF, which isn't an edit."""
    return text.replace("\r\n", "\n").replace("\r", "\n")


class RowForm(forms.Form):
    def __init__(
        self, *args: Any, columns: list[str], cells: Mapping[str, Any], **kwargs: Any
    ) -> None:
        super().__init__(*args, **kwargs)
        self._cells = cells
        self._names = {f"cell_{index}": column for index, column in enumerate(columns)}
        for name, column in self._names.items():
            self.fields[name] = CellField(column, cells.get(column))

    def cells(self) -> dict[str, Any]:
        """Return the edited row. A cell that it lacked and that was left empty stays absent."""
        typed = {column: self.cleaned_data[name] for name, column in self._names.items()}
        return {c: value for c, value in typed.items() if value is not None or c in self._cells}
