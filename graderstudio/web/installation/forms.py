"""The form for a model connection."""

from typing import Any

from django import forms

from graderstudio.connections.encryption import encrypt
from graderstudio.connections.models import Connection
from graderstudio.connections.selectors import same_host
from graderstudio.providers.endpoint import normalise_base_url
from graderstudio.providers.presets import PRESETS


class ConnectionForm(forms.ModelForm):  # type: ignore[type-arg]
    preset = forms.ChoiceField(
        label="Provider", choices=[(key, preset.label) for key, preset in PRESETS.items()]
    )
    key = forms.CharField(
        label="API key",
        required=False,
        max_length=4000,
        help_text="It is stored encrypted and never shown again.",
        widget=forms.PasswordInput({"autocomplete": "off"}),
    )
    calls_at_once = forms.IntegerField(
        min_value=1,
        max_value=1024,
        required=False,
        help_text="Shared by every run and worker. Keep it low for a model on your own machine.",
    )
    calls_per_minute = forms.IntegerField(
        min_value=1, max_value=10**6, required=False, help_text="Empty for no limit."
    )
    timeout_seconds = forms.IntegerField(
        label="Seconds to wait for a reply", min_value=1, max_value=3600
    )

    class Meta:
        model = Connection
        fields = [
            "preset", "name", "base_url", "api_version", "default_model", "is_default",
            "embedding_model", "calls_at_once", "calls_per_minute", "timeout_seconds",
        ]  # fmt: skip
        labels = {
            "base_url": "Address",
            "api_version": "API version",
            "is_default": "Use this connection when a grader doesn't name one",
        }
        help_texts = {
            "embedding_model": "For comparing meaning. If empty, a small local model is used.",
            "api_version": "Only older Azure addresses need one.",
            "default_model": "For graders that name no model. “Test connection” lists the choices.",
        }
        widgets = {"default_model": forms.TextInput({"list": "model-names", "autocomplete": "off"})}

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._saved_url = self.instance.base_url
        if self.instance.encrypted_key:
            self.fields["key"].help_text = "A key is saved. Leave this empty to keep it."

    def clean_base_url(self) -> str:
        try:
            return normalise_base_url(self.cleaned_data["base_url"])
        except ValueError as error:
            raise forms.ValidationError(str(error)) from None

    def clean(self) -> None:
        """Encrypt a new key. If none was typed, check that the connection can do without."""
        super().clean()
        key = self.cleaned_data.get("key")
        url = self.cleaned_data.get("base_url")
        preset = PRESETS.get(self.cleaned_data.get("preset", ""))
        if key:
            self.instance.encrypted_key = encrypt(key)
        elif self.instance.encrypted_key and url and not same_host(url, self._saved_url):
            # Otherwise a saved key could be read by pointing its connection at one's own server.
            self.add_error("key", "The address has changed, so enter the key again.")
        elif preset and preset.needs_key and not self.instance.encrypted_key:
            self.add_error("key", f"{preset.label} needs a key.")
