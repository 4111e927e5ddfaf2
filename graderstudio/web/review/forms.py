from typing import Any

from django import forms

from graderstudio.datasets.models import Dataset, Question
from graderstudio.formats.tables.labels import LabelKind
from graderstudio.web.datasets.forms import checked_size, column_choices


class QuestionForm(forms.Form):
    name = forms.CharField(label="Question", max_length=200, initial="Is the answer correct?")
    kind = forms.ChoiceField(
        label="Answered with",
        choices=Question.KINDS,
        initial=LabelKind.PASS_FAIL.value,
        widget=forms.RadioSelect,
    )
    low = forms.IntegerField(label="From", initial=1, min_value=0, max_value=99)
    high = forms.IntegerField(label="To", initial=5, min_value=1, max_value=100)

    def __init__(self, *args: Any, dataset: Dataset, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.dataset = dataset
        for side in "ab":
            choices = column_choices(dataset.columns, "Choose a column…")
            self.fields[side] = forms.ChoiceField(
                label=f"Answer {side.upper()}", choices=choices, required=False
            )

    def clean_name(self) -> Any:
        if self.dataset.questions.filter(name=self.cleaned_data["name"]).exists():
            raise forms.ValidationError("This data already has that question.")
        return self.cleaned_data["name"]

    def clean(self) -> None:
        data = self.cleaned_data
        if data.get("kind") == LabelKind.SCALE and data.get("low", 0) >= data.get("high", 100):
            self.add_error("high", "This must be above the start of the scale.")
        sides = {data.get("a"), data.get("b")} - {"", None}
        if data.get("kind") == LabelKind.PAIR and len(sides) < 2:
            self.add_error("b", "Choose two different columns.")

    def save(self) -> Question:
        data = self.cleaned_data
        details = {
            LabelKind.SCALE: {"low": data["low"], "high": data["high"]},
            LabelKind.PAIR: {"candidates": [data["a"], data["b"]]},
        }
        return self.dataset.questions.create(
            name=data["name"], kind=data["kind"], **details.get(data["kind"], {})
        )


class LabelImportForm(forms.Form):
    name = forms.CharField(
        label="The question that they answer",
        max_length=200,
        help_text="Give an existing question's name to add raters to it.",
    )
    columns = forms.MultipleChoiceField(
        label="Columns, one for each rater", widget=forms.CheckboxSelectMultiple
    )
    answers = forms.ChoiceField(label="The answers that they judge are in", required=False)
    were_picked = forms.BooleanField(
        label="The labelled rows were hand-picked",
        required=False,
        help_text="They aren't a fair sample, so the corrected pass rate leaves them out.",
    )
    is_model_labelled = forms.BooleanField(
        label="A model wrote these labels, not a person", required=False
    )

    def __init__(self, *args: Any, dataset: Dataset, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["columns"].choices = column_choices(dataset.columns)[1:]  # type: ignore[attr-defined]
        usual = dataset.answer_column
        others = [column for column in dataset.columns if column != usual]
        self.fields["answers"].choices = column_choices(others, usual or "The row as a whole")  # type: ignore[attr-defined]


class LabelFileForm(forms.Form):
    file = forms.FileField(label="An export of every label")

    def clean_file(self) -> Any:
        return checked_size(self.cleaned_data["file"])
