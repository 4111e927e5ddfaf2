from typing import Any

from django import forms

from graderstudio.coaching.training.columns import detect_separator, filled_cells, sides_of
from graderstudio.coaching.training.job import plan_training
from graderstudio.common.errors import RefusedError
from graderstudio.datasets.models import Question
from graderstudio.web.datasets.forms import column_choices


class TrainingForm(forms.Form):
    """The choices for training a grader. Once it is valid, `job` is ready to save and start."""

    name = forms.CharField(label="Name", max_length=200)
    separator = forms.CharField(
        label="Several right answers, separated by",
        required=False,
        strip=False,
        max_length=20,
        help_text="Leave it empty if each cell holds one expected answer.",
    )
    use_embeddings = forms.BooleanField(
        label="Weigh meaning as well as wording",
        required=False,
        initial=True,
        help_text="This uses a small model on this machine, which is downloaded once.",
    )

    def __init__(self, *args: Any, question: Question, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.question = question
        self.initial["name"] = f"{question.name[:190]} (trained)"
        self._set_up_separator()
        if question.is_pair:
            self._add_pair_columns()
        self.order_fields(["name", "a", "b"])

    def _set_up_separator(self) -> None:
        references = filled_cells(self.question, "reference")
        if not references:
            del self.fields["separator"]
        elif separator := detect_separator(references):
            self.initial["separator"] = separator
            found = f"These seem to be split by “{separator}”. If they aren't, clear this."
            self.fields["separator"].help_text = found

    def _add_pair_columns(self) -> None:
        choices = column_choices(self.question.dataset.columns, "Choose a column…")
        for side in "ab":
            self.fields[side] = forms.ChoiceField(label=f"Answer {side.upper()}", choices=choices)
        self.initial.update(zip("ab", sides_of(self.question), strict=False))

    def clean(self) -> None:
        if self.errors:
            return
        data = self.cleaned_data
        try:
            self.job = plan_training(
                question=self.question,
                name=data["name"],
                separator=data.get("separator", ""),
                candidates=[data[side] for side in "ab" if side in data],
                use_embeddings=data["use_embeddings"],
            )
        except RefusedError as refusal:
            raise forms.ValidationError(str(refusal)) from None
