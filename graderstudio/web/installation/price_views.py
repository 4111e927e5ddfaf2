"""What each model costs, as an admin has entered it."""

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from graderstudio.connections.models import Connection, Price
from graderstudio.connections.prices import PriceList
from graderstudio.runs.models import Usage
from graderstudio.web.http import Request


class PriceForm(forms.ModelForm):  # type: ignore[type-arg]
    prompt = forms.FloatField(label="Input", min_value=0)
    cached = forms.FloatField(label="Cached input", min_value=0, required=False)
    completion = forms.FloatField(label="Output", min_value=0)

    class Meta:
        model = Price
        fields = ["model", "prompt", "cached", "completion"]
        widgets = {"model": forms.TextInput({"list": "unpriced"})}


PriceFormSet = forms.modelformset_factory(
    Price, PriceForm, extra=1, can_delete=True, can_delete_extra=False
)


def edit(request: Request) -> HttpResponse:
    formset = PriceFormSet(request.POST or None)
    if formset.is_valid():
        formset.save()
        messages.success(request, "Saved. Costs everywhere now use these prices.")
        return redirect("prices")
    context = {"formset": formset, "unpriced": _unpriced_models()}
    return render(request, "settings/prices.html", context)


def _unpriced_models() -> list[str]:
    """The models without a price that have been called, or are a connection's default."""
    prices = PriceList()
    called = Usage.objects.filter(calls__gt=0).values_list("model", flat=True).distinct()
    defaults = Connection.objects.exclude(default_model="").values_list("default_model", flat=True)
    return sorted(model for model in {*called, *defaults} if not prices.of(model))
