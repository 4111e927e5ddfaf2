"""Downloading a question's labels as data for tuning a larger model."""

from typing import Any

from django.http import Http404, HttpResponse, StreamingHttpResponse
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.utils.http import content_disposition_header

from graderstudio.coaching.training.judge_replies import replies_of
from graderstudio.coaching.tuning_data import FORMATS, PARTS
from graderstudio.common.errors import RefusedError
from graderstudio.datasets.models import Question
from graderstudio.engine.kinds import KINDS
from graderstudio.engine.kinds.judges.base import Judge
from graderstudio.engine.validation import parse_spec
from graderstudio.graders.models import Grader
from graderstudio.web.http import Request, document_download, file_name, number_in
from graderstudio.web.lookups import find_question


def page(request: Request, pk: int) -> HttpResponse:
    question = find_question(pk)
    grader, judge = _chosen_judge(request, question)
    context = {
        "question": question,
        "judges": _judges(),
        "judge": grader,
        "offers": [_offer(name, question, judge) for name in FORMATS],
    }
    return render(request, "training/export.html", context)


def download(request: Request, pk: int, name: str, part: str) -> HttpResponseBase:
    if name not in FORMATS:
        raise Http404
    question = find_question(pk)
    _, judge = _chosen_judge(request, question)
    data = FORMATS[name](question, judge)
    title = f"{question.name[:40]} {name} {part}"
    if document := data.documents().get(part):
        return document_download(title, "json", document)
    if part not in PARTS:
        raise Http404
    disposition = content_disposition_header(True, file_name(title, "jsonl"))
    return StreamingHttpResponse(
        data.jsonl(part),
        content_type="application/jsonl; charset=utf-8",
        headers={"Content-Disposition": disposition},
    )


def _judges() -> list[Grader]:
    kinds = [name for name, kind in KINDS.items() if issubclass(kind, Judge)]
    return list(Grader.objects.filter(kind__in=kinds, is_archived=False))


def _chosen_judge(request: Request, question: Question) -> tuple[Grader | None, Judge | None]:
    """Return the judge that was asked for, or else one that suits these labels.

    Judges made for this dataset come first. If none suits, the last is returned, so that the page
    can say why it doesn't.
    """
    judges = _judges()
    asked = number_in(request.GET, "judge")
    judges = [grader for grader in judges if grader.pk == asked] or judges
    judges.sort(key=lambda grader: grader.dataset_id != question.dataset_id)
    found: tuple[Grader | None, Judge | None] = None, None
    for grader in judges:
        spec = parse_spec(grader.latest.definition)
        if not isinstance(spec, Judge):
            continue
        found = grader, spec
        if _suits(spec, question):
            break
    return found


def _suits(judge: Judge, question: Question) -> bool:
    try:
        replies_of(judge, question)
    except RefusedError:
        return False
    return True


def _offer(name: str, question: Question, judge: Judge | None) -> dict[str, Any]:
    """Describe one format for the page: its files and their sizes, or why it can't be had."""
    offer: dict[str, Any] = {
        "name": name,
        "title": FORMATS[name].title,
        "purpose": FORMATS[name].purpose,
    }
    try:
        data = FORMATS[name](question, judge)
        sizes = {part: data.size(part) for part in PARTS}
    except RefusedError as refusal:
        return offer | {"refusal": str(refusal)}
    return offer | {"sizes": sizes, "documents": list(data.documents()), "problem": data.problem}
