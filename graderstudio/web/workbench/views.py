"""The page on which a grader is written, and the requests that its script makes."""

from dataclasses import asdict
from typing import Any

from django.http import Http404, HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, render
from django.template.loader import render_to_string
from django.urls import reverse
from django.views.decorators.cache import never_cache

from graderstudio.coaching.definitions import shown_columns
from graderstudio.common.wording import unused
from graderstudio.connections.selectors import available_connections
from graderstudio.datasets.labels.consensus import label_of
from graderstudio.engine.forms import starter
from graderstudio.engine.kinds import KINDS
from graderstudio.graders import services
from graderstudio.graders.models import Grader, Version
from graderstudio.reports.questions import remember_question
from graderstudio.runs.preflight import needs_download, why_blocked
from graderstudio.web.display.differences import definition_changes
from graderstudio.web.http import Request, number_in, text_in
from graderstudio.web.lookups import pick_dataset
from graderstudio.web.workbench.drafts import Draft, insertable_variables
from graderstudio.web.workbench.page import open_workbench
from graderstudio.worker.single import grade_now


def new(request: Request, kind: str) -> HttpResponse:
    if kind not in KINDS:
        raise Http404
    datasets, dataset = pick_dataset(request.GET)
    definition = starter(kind) | {"name": _unused(KINDS[kind].title)}
    if kind == "rubric" and dataset and dataset.answer_column:
        definition["show"] = shown_columns(dataset)
    return open_workbench(request, definition, datasets, dataset)


def _unused(name: str) -> str:
    """Return a name that no grader has. People keep it, and couldn't tell three Rubrics apart."""
    taken = set(Grader.objects.filter(name__startswith=name).values_list("name", flat=True))
    return unused(name, taken)


@never_cache  # Or Back would show the version from before the last save.
def existing(request: Request, pk: int) -> HttpResponse:
    grader = get_object_or_404(Grader, pk=pk)
    datasets, dataset = pick_dataset(request.GET, grader.dataset)
    return open_workbench(request, grader.latest.definition, datasets, dataset, grader=grader)


def check(request: Request) -> JsonResponse:
    """Validate and preview. This runs on every pause in typing, and calls no model."""
    draft = Draft(request.POST)
    is_valid = not draft.checked.errors
    is_saved = draft.grader is not None and draft.grader.latest.definition == draft.definition
    problems = [{**asdict(each.problem), "line": each.line} for each in draft.checked.findings]
    return JsonResponse(
        {
            "definition": draft.definition,
            "problems": problems,
            "isSaved": is_saved,
            "variables": insertable_variables(draft.dataset, draft.roles),
            "row": draft.position + 1 if draft.dataset else 1,
            "takesExamples": is_valid and draft.valid_definition()["type"] == "rubric",
            "rowCount": draft.dataset.row_count if draft.dataset else 0,
            "questions": _questions_to_choose_from(draft),
            "preview": _preview(request, draft) if is_valid else None,
        }
    )


def _questions_to_choose_from(draft: Draft) -> list[dict[str, Any]]:
    questions = list(draft.dataset.questions.all()) if draft.dataset else []
    if len(questions) < 2:
        return []
    return [
        {"id": question.pk, "name": question.name, "isChosen": question == draft.question}
        for question in questions
    ]


def _preview(request: Request, draft: Draft) -> str:
    spec = draft.spec()
    connections = [] if spec.is_quick else available_connections()
    context: dict[str, Any] = {
        "asks_a_model": bool(spec.models),
        "blocked": why_blocked(spec, connections),
        "needs_download": needs_download(spec, connections),
    }
    if draft.dataset:
        sections = spec.preview(draft.row())
        problems = (segment.problem for section in sections for segment in section.segments)
        context |= {
            "dataset": draft.dataset,
            "skipped": draft.asked_position + 1 if draft.asked_position != draft.position else None,
            "sections": sections,
            "problems": list(dict.fromkeys(filter(None, problems))),
        }
    return render_to_string("workbench/preview.html", context, request)


def test_row(request: Request) -> HttpResponse:
    draft = Draft(request.POST)
    spec = draft.spec()
    question = draft.question
    context = {
        "result": grade_now(spec, draft.row()),
        "entry": {
            "definition": draft.definition,
            "high": spec.score_range[1],
            "pass_mark": spec.pass_mark,
            "pass_mark_is_stated": spec.stated_pass_mark is not None,
            "is_yes_or_no": spec.is_yes_or_no,
        },
        "question": question,
        "row_label": label_of(question, draft.answers, draft.position) if question else None,
    }
    return render(request, "workbench/result.html", context)


def save(request: Request) -> HttpResponse:
    draft = Draft(request.POST)
    note = text_in(request.POST, "note")[:500]
    definition = draft.valid_definition()
    if draft.grader is None:
        version = services.create_grader(
            definition=definition,
            author=request.user,
            note=note,
            description=text_in(request.POST, "description"),
        )
    else:
        based_on = number_in(request.POST, "based_on") or None
        try:
            version = services.save_version(
                grader=draft.grader,
                definition=definition,
                author=request.user,
                note=note,
                based_on=based_on,
            )
        except services.EditConflictError as conflict:
            return _conflict(request, conflict.theirs, definition)
    Grader.objects.filter(pk=version.grader_id).update(dataset=draft.dataset)
    if draft.chosen_question:
        remember_question(grader=version.grader, question=draft.chosen_question)
    return JsonResponse(
        {
            "grader": version.grader_id,
            "number": version.number,
            "url": version.grader.get_absolute_url(),
            "runUrl": f"{reverse('run-new')}?graders={version.grader_id}",
        }
    )


def _conflict(request: Request, theirs: Version, draft: dict[str, Any]) -> HttpResponse:
    context = {"theirs": theirs, "changes": definition_changes(theirs.definition, draft)}
    return render(request, "workbench/conflict.html", context, status=409)
