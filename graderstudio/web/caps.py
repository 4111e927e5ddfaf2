"""The spending cap, on the forms that start a run or a job and on those that resume one."""

from django import forms
from django.http import QueryDict

from graderstudio.common.errors import RefusedError
from graderstudio.runs.costs import why_over_cap
from graderstudio.runs.estimates import Estimate
from graderstudio.runs.models import Job, Run


class CapForm(forms.Form):
    """The cap's field. Use it alone, or as a base of a larger form."""

    cap = forms.FloatField(
        label="Pause once it has cost, in dollars",
        required=False,
        min_value=0,
        help_text="Calls that have started still finish, so it can go over by what those cost.",
    )


def why_cap_cannot_hold(cap: float | None, estimate: Estimate) -> str:
    """Return why the estimated work can't be kept to this cap, or "" if it can."""
    if cap is None or not estimate.cost.unpriced:
        return ""
    return (
        "A spending cap needs a price for every model. "
        "Remove the cap, or have an admin add the price."
    )


def cap_for(estimate: Estimate, data: QueryDict) -> float | None:
    """Return the cap that was posted for some work. Raises `RefusedError` if it can't hold."""
    cap = _cap_in(data)
    if problem := why_cap_cannot_hold(cap, estimate):
        raise RefusedError(problem)
    return cap


def change_cap(work: Run | Job, data: QueryDict) -> None:
    """Save the cap from a resume form that has the field. Leaving it empty removes the cap.

    Raises `RefusedError` for a cap that would pause the work again at once.
    """
    if "cap" in data:
        work.spending_cap = _cap_in(data)
        if reason := why_over_cap(work):
            raise RefusedError(f"{reason} Raise or clear the cap to carry on.")
        work.save(update_fields=["spending_cap"])


def _cap_in(data: QueryDict) -> float | None:
    form = CapForm(data)
    if not form.is_valid():
        raise RefusedError("The cap must be a number of dollars, 0 or more.")
    cap: float | None = form.cleaned_data["cap"]
    return cap
