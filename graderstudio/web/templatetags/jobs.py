"""What pages say about a background job."""

from django import template

from graderstudio.connections.prices import money
from graderstudio.runs.costs import job_spending
from graderstudio.runs.models import Job

register = template.Library()


@register.filter
def cost_sentence(job: Job | None, label: str = "Cost") -> str:
    """Return what the job has cost, and its cap. It is empty until a call has been paid for."""
    if not job:
        return ""
    spending = job_spending(job)
    if not spending.calls:
        return ""
    if job.spending_cap is None:
        return f"{label}: {spending.cost}."
    return f"{label}: {spending.cost}, with a cap of {money(job.spending_cap)}."
