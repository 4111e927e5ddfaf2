"""Labelling one row at a time. A grader's verdict shows only after the label is given."""

from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from graderstudio.common.errors import RefusedError
from graderstudio.datasets.labels import labelling
from graderstudio.datasets.labels.consensus import FEW_LABELS, Consensus, load_consensus
from graderstudio.datasets.models import Origin, Question
from graderstudio.datasets.selectors import rows_by_position
from graderstudio.engine.templating.previews import preview_section
from graderstudio.engine.templating.rows import RowView, parse_mapping
from graderstudio.engine.templating.templates import Template
from graderstudio.formats.tables.labels import LabelKind
from graderstudio.reports.relevance import rewritten_rows
from graderstudio.review.queues import QUEUES, QueueContext, waiting
from graderstudio.runs.models import Entry
from graderstudio.runs.scores import column_of
from graderstudio.web.display.row_content import row_content
from graderstudio.web.http import Request, decimal_in, go_back, number_in, text_in
from graderstudio.web.lookups import find_question
from graderstudio.web.review.question_views import entries_for

UNDO_STEPS = 30
MAX_NOTE = 5000


def queue(request: Request, pk: int, name: str) -> HttpResponse:
    question = find_question(pk)
    _, entry = entries_for(question, number_in(request.GET, "entry"))
    if name not in QUEUES or (QUEUES[name].needs_results and entry is None):
        raise Http404
    consensus, after = load_consensus(question), number_in(request.GET, "after")
    column = column_of(entry) if entry and QUEUES[name].needs_results else None
    rows = waiting(
        QUEUES[name],
        QueueContext(consensus, request.user.email, column),
        after - 1 if after else None,
    )
    number = number_in(request.GET, "row") or (int(rows[0]) + 1 if len(rows) else 0)
    context = {
        "question": question,
        "queue": QUEUES[name],
        "name": name,
        "entry": entry,
        "left": len(rows),
        "mine": int(consensus.given.by(request.user.email).sum()),
        "has_enough": len(consensus.positions) >= FEW_LABELS,
        "can_undo": bool(request.session.get(_undo_key(question))),
        "last": _last_row(request, consensus, entry, after - 1),
        **(
            _row(request, consensus, entry, number)
            if 0 < number <= question.dataset.row_count
            else {}
        ),
    }
    return render(request, "review/queue.html", context)


def _row(
    request: Request, consensus: Consensus, entry: Entry | None, number: int
) -> dict[str, Any]:
    question, dataset = consensus.question, consensus.question.dataset
    data = rows_by_position(dataset, [number - 1])[number - 1]
    verdicts = {*consensus.given.names, dataset.roles.get("label")}
    unbiased = {column: value for column, value in data.items() if column not in verdicts}
    own = question.labels.filter(position=number - 1, rater=request.user.email).first()
    return {
        "number": number,
        "content": row_content(unbiased, dataset.roles),
        "sides": list(zip("AB", _sides(question, entry, data), strict=False)),
        "note": own.note if own else "",
    }


def _sides(question: Question, entry: Entry | None, data: dict[str, Any]) -> list[Any]:
    """A pair's two answers: the question's own columns, or else those that a ranking read."""
    if question.kind == LabelKind.PAIR and not question.candidates and entry and entry.ranks:
        row = RowView(data, entry.run.roles, parse_mapping(entry.mapping))
        return [
            preview_section("", Template(text), row).text for text in entry.definition["candidates"]
        ]
    return [data.get(column) for column in question.candidates]


def _last_row(
    request: Request, consensus: Consensus, entry: Entry | None, position: int
) -> dict[str, Any] | None:
    """What the grader and others said of the row that was just labelled, and not merely skipped."""
    labels = consensus.question.labels.filter(position=position)
    own = labels.filter(rater=request.user.email).first()
    if own is None or "skipped" in request.GET:
        return None
    if entry and position in rewritten_rows(entry):
        entry = None
    return {
        "number": position + 1,
        "own": own,
        "result": entry.results.filter(position=position).first() if entry else None,
        "others": list(labels.exclude(pk=own.pk).select_related("author")),
        "standing": consensus.of(position),
    }


def give(request: Request, pk: int) -> HttpResponse:
    """From a queue, on to its next row. From anywhere else, back there."""
    question, data = find_question(pk), request.POST
    from_queue = QUEUES.get(data.get("queue", ""))
    undo = labelling.give_label(
        question=question,
        position=number_in(data, "row") - 1,
        user=request.user,
        value=decimal_in(data, "value"),
        note=text_in(data, "note")[:MAX_NOTE],
        origin=from_queue.origin if from_queue else Origin.PICKED,
    )
    _remember(request, question, undo)
    return (
        _to_queue(request, question, after=undo["position"] + 1) if from_queue else go_back(request)
    )


def settle(request: Request, pk: int) -> HttpResponse:
    question = find_question(pk)
    number, value = number_in(request.POST, "row"), decimal_in(request.POST, "value")
    undo = labelling.settle_label(
        question=question, position=number - 1, user=request.user, value=value
    )
    _remember(request, question, undo)
    messages.success(request, f"Row {number} now counts as {question.spell(value)}.")
    return go_back(request)


def undo(request: Request, pk: int) -> HttpResponse:
    question = find_question(pk)
    *earlier, last = request.session.get(_undo_key(question)) or [None]
    if last is None:
        raise RefusedError("There is nothing to undo.")
    labelling.undo_label(question=question, undo=last)
    request.session[_undo_key(question)] = earlier
    if request.POST.get("queue") not in QUEUES:
        return go_back(request)
    return _to_queue(request, question, row=last["position"] + 1)


def _undo_key(question: Question) -> str:
    return f"undo:{question.pk}"


def _remember(request: Request, question: Question, undo: labelling.Undo) -> None:
    key = _undo_key(question)
    request.session[key] = [*request.session.get(key, []), undo][-UNDO_STEPS:]


def _to_queue(request: Request, question: Question, **place: int) -> HttpResponse:
    query = urlencode({"entry": number_in(request.POST, "entry"), **place})
    return redirect(f"{reverse('queue', args=[question.pk, request.POST['queue']])}?{query}")
