"""What the pages that start a coaching job share: the model to ask, the cost and the cap."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from graderstudio.common.errors import RefusedError
from graderstudio.connections.selectors import available_connections, route
from graderstudio.datasets.models import Dataset
from graderstudio.engine.errors import BlockedError
from graderstudio.runs.estimates import Estimate
from graderstudio.runs.models import Job
from graderstudio.web.caps import CapForm, cap_for
from graderstudio.web.display.model_names import model_names
from graderstudio.web.http import Request, text_in
from graderstudio.worker import tasks

EARLIER_JOBS_SHOWN = 5


@dataclass
class JobPlan:
    """A job as the form describes it, or what keeps it from starting."""

    model: str
    context: dict[str, Any]
    """What coaching/go.html shows."""
    cap: float | None = None
    should_start: bool = False


def plan_job(request: Request, estimate_for: Callable[[str], Estimate]) -> JobPlan:
    """Read the model and the cap from the form. `estimate_for` gives the cost with a model."""
    connections = available_connections()
    model = text_in(request.POST or request.GET, "model")[:200]
    context: dict[str, Any] = {
        "model": model,
        "models": model_names(connections),
        "default_model": connections[0].default_model if connections else "",
        "cap_form": CapForm(initial={"cap": request.POST.get("cap")}),
    }
    try:
        estimate = estimate_for(model)
        route(connections, "", model)
    except (RefusedError, BlockedError) as error:
        context["obstacle"] = str(error)
        context["needs_a_model"] = isinstance(error, BlockedError)
        return JobPlan(model, context)
    context["estimate"] = estimate
    try:
        cap = cap_for(estimate, request.POST)
    except RefusedError as error:
        context["cap_problem"] = str(error)
        return JobPlan(model, context)
    # htmx posts the form on each change, only to bring the estimate up to date.
    was_submitted = request.method == "POST" and not request.htmx
    return JobPlan(model, context, cap, should_start=was_submitted)


def start_job(
    request: Request, dataset: Dataset, kind: str, params: dict[str, Any], **fields: Any
) -> Job:
    """Create a job for this person and send it to a worker. `fields` are further model fields."""
    job = dataset.jobs.create(kind=kind, params=params, created_by=request.user, **fields)
    tasks.start_job(job)
    return job
