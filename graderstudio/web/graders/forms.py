"""Forms for importing graders, and for a grader's description, tags and owner."""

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
        file = self.cleaned_data.get("file")
        text = self.cleaned_data.get("text", "")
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
        # The present owner stays a choice, even if they have been deactivated.
        present_owner = User.objects.filter(pk=self.instance.owner_id)
        self.fields["owner"].queryset |= present_owner  # type: ignore[attr-defined]

    def clean_tags(self) -> str:
        """Return the tags in lower case, without blanks or repeats."""
        tags = (tag.strip().lower() for tag in self.cleaned_data["tags"].split(","))
        return ", ".join(dict.fromkeys(filter(None, tags)))
