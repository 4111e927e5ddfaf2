"""“Improve this rubric”: suggest edits, test the chosen one on held-out rows, and accept it."""

from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect, render

from graderstudio.coaching.edits import IMPROVABLE
from graderstudio.coaching.examples import with_example
from graderstudio.coaching.improving import Improvement
from graderstudio.common.errors import RefusedError
from graderstudio.datasets.importing import USUAL_HELD_OUT
from graderstudio.datasets.labels.consensus import load_consensus
from graderstudio.formats.graders.definition_writing import write_document
from graderstudio.graders.models import Grader
from graderstudio.graders.services import save_version
from graderstudio.reports.questions import question_of_grader, remember_if_first
from graderstudio.runs.models import Job
from graderstudio.web.caps import CapForm, cap_for
from graderstudio.web.coaching.starting import EARLIER_JOBS_SHOWN, plan_job, start_job
from graderstudio.web.display.differences import definition_changes
from graderstudio.web.http import Request, number_in
from graderstudio.web.lookups import pick_dataset
from graderstudio.web.workbench.drafts import Draft


def start(request: Request, pk: int) -> HttpResponse:
    grader = get_object_or_404(Grader, pk=pk)
    datasets, dataset = pick_dataset(request.GET, grader.dataset)
    asked = number_in(request.GET, "question")
    question = question_of_grader(grader, dataset, asked) if dataset else None
    is_improvable = grader.kind in IMPROVABLE
    earlier = Job.objects.filter(kind="improve", version__grader=grader).select_related("version")
    context: dict[str, Any] = {
        "grader": grader,
        "is_improvable": is_improvable,
        "datasets": datasets,
        "dataset": dataset,
        "question": question,
        "checked_grader": grader,
        "questions": dataset.questions.all() if dataset else [],
        "earlier": earlier[:EARLIER_JOBS_SHOWN],
    }
    if not (dataset and question and is_improvable):
        return render(request, "coaching/improve.html", context)

    # An edit can only be put to the test on rows that it wasn't made from.
    context["starts_holding_out"] = not dataset.held_out_share
    dataset.held_out_share = dataset.held_out_share or USUAL_HELD_OUT
    improvement = Improvement(grader.latest, load_consensus(question))
    plan = plan_job(request, improvement.estimate_suggesting)
    if not plan.should_start:
        return render(request, "coaching/improve.html", context | plan.context)

    dataset.save(update_fields=["held_out_share"])
    remember_if_first(grader=grader, question=question)
    job = start_job(
        request,
        dataset,
        "improve",
        {"model": plan.model},
        version=grader.latest,
        question=question,
        spending_cap=plan.cap,
    )
    return redirect("suggestions", job.pk)


def _find(pk: int) -> tuple[Job, Improvement]:
    job = get_object_or_404(
        Job.objects.select_related("version__grader", "dataset"), pk=pk, kind="improve"
    )
    return job, Improvement.of(job)


def _confirmation(job: Job) -> Job | None:
    return Job.objects.filter(confirms=job).first()


def suggestions(request: Request, pk: int) -> HttpResponse:
    job, improvement = _find(pk)
    version = improvement.version
    confirmation = _confirmation(job)
    edits = (job.result or {}).get("edits", [])
    context: dict[str, Any] = {
        "grader": version.grader,
        "version": version,
        "question": improvement.consensus.question,
        "job": job,
        "edits": [
            (
                edit,
                definition_changes(version.definition, edit["definition"]),
                CapForm(auto_id=f"edit_{number}_%s"),
            )
            for number, edit in enumerate(edits, 1)
        ],
        "has_gain": any(each["found"]["fixed"] > each["found"]["broken"] for each in edits),
        "confirmation": confirmation,
    }
    if edits and confirmation is None:
        try:
            context["estimate"] = improvement.estimate_confirming()
        except RefusedError as error:
            context["obstacle"] = str(error)
    return render(request, "coaching/suggestions.html", context)


def _chosen_edit(request: Request, job: Job) -> tuple[int, dict[str, Any]]:
    """Return the number and the content of the edit that the form names."""
    edits = (job.result or {}).get("edits", [])
    number = number_in(request.POST, "edit")
    if not 0 < number <= len(edits):
        raise RefusedError("Choose one of the edits.")
    return number, edits[number - 1]


@transaction.atomic
def confirm(request: Request, pk: int) -> HttpResponse:
    """Test one edit on the held-out rows.

    Only one may be tested, since trying each in turn would fit the choice to those rows.
    """
    job = get_object_or_404(Job.objects.select_for_update(), pk=pk, kind="improve")
    number, edit = _chosen_edit(request, job)
    if _confirmation(job):
        raise RefusedError("One of these edits has been tested on the held-out rows already.")
    start_job(
        request,
        job.dataset,
        "confirm",
        {"edit": number, "definition": edit["definition"]},
        version=job.version,
        question=job.question,
        confirms=job,
        spending_cap=cap_for(Improvement.of(job).estimate_confirming(), request.POST),
    )
    return redirect("suggestions", pk)


def accept(request: Request, pk: int) -> HttpResponse:
    job, improvement = _find(pk)
    _, edit = _chosen_edit(request, job)
    saved = save_version(
        grader=improvement.version.grader,
        definition=edit["definition"],
        author=request.user,
        note=f"A suggested edit: {edit['mistake']}"[:500],
        based_on=improvement.version.number,
    )
    messages.success(request, f"Saved as v{saved.number}.")
    return redirect(saved)


def add_example(request: Request) -> JsonResponse:
    """Return the workbench's draft with the row that it shows added as a worked example."""
    draft = Draft(request.POST)
    definition = with_example(
        draft.valid_definition(), draft.row(), draft.position, draft.question, draft.answers
    )
    return JsonResponse({"text": write_document(definition, "json").rstrip()})
