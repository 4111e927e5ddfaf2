from typing import Any

from django import forms

from graderstudio.accounts.models import User
from graderstudio.graders.models import Grader


class ImportForm(forms.Form):
    file = forms.FileField(required=False)
    text = forms.CharField(
        label="Or paste it",
        required=False,
        strip=False,
        widget=forms.Textarea({"rows": 12, "class": "code", "spellcheck": "false"}),
    )

    def clean(self) -> None:
        file, text = self.cleaned_data.get("file"), self.cleaned_data.get("text", "")
        if file is None and not text.strip() and not self.errors:
            raise forms.ValidationError("Choose a file, or paste a grader.")


class AboutForm(forms.ModelForm):  # type: ignore[type-arg]
    owner = forms.ModelChoiceField(
        User.objects.people().filter(is_active=True).order_by("name"),
        required=False,
        empty_label="Nobody",
    )

    class Meta:
        model = Grader
        fields = ["description", "tags", "owner"]
        widgets = {"description": forms.Textarea({"rows": 2})}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["owner"].queryset |= User.objects.filter(pk=self.instance.owner_id)  # type: ignore[attr-defined]

    def clean_tags(self) -> str:
        tags = (tag.strip().lower() for tag in self.cleaned_data["tags"].split(","))
        return ", ".join(dict.fromkeys(filter(None, tags)))
