"""Labelling one row at a time. A grader's verdict shows only after the label is given."""

from dataclasses import replace
from typing import Any
from urllib.parse import urlencode

import numpy as np
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse

from graderstudio.common.errors import RefusedError
from graderstudio.datasets.labels import labelling
from graderstudio.datasets.labels.answers import (
    Answers,
    all_judged_columns,
    changed_since,
    labels_about,
    of_same_column,
)
from graderstudio.datasets.labels.arrays import NO_REVISION
from graderstudio.datasets.labels.consensus import FEW_LABELS, Consensus, load_consensus
from graderstudio.datasets.models import Origin, Question
from graderstudio.datasets.selectors import rows_by_position
from graderstudio.engine.templating.previews import preview_section
from graderstudio.engine.templating.rows import RowView, parse_mapping
from graderstudio.engine.templating.templates import Template
from graderstudio.review.queues import QUEUES, QueueContext, waiting
from graderstudio.review.scope import ReviewScope, review_scope
from graderstudio.runs.models import Entry, Result
from graderstudio.runs.scores import column_of
from graderstudio.web.display.row_content import row_content
from graderstudio.web.http import Request, decimal_in, go_back, number_in, text_in
from graderstudio.web.lookups import find_review_scope

UNDO_STEPS = 30


def queue(request: Request, pk: int, name: str) -> HttpResponse:
    scope = find_review_scope(pk, request.GET)
    chosen = QUEUES.get(name)
    if chosen is None or (chosen.needs_results and scope.entry is None):
        raise Http404
    consensus = load_consensus(scope.question, scope.answers)
    column = column_of(scope.entry) if scope.entry and chosen.needs_results else None
    last_number = number_in(request.GET, "after")
    last_position = last_number - 1 if last_number else None
    rows = waiting(chosen, QueueContext(consensus, request.user.email, column), last_position)
    context = {
        "scope": scope,
        "question": scope.question,
        "entry": scope.entry,
        "queue": chosen,
        "name": name,
        "left": len(rows),
        "mine": int(consensus.labels.by(request.user.email).sum()),
        "has_enough": len(consensus.positions) >= FEW_LABELS,
        "can_undo": bool(request.session.get(_undo_key(scope.question))),
    }
    if last_position is not None and "skipped" not in request.GET:
        context["last"] = _last_row(scope, consensus, last_position, request.user.email)
    next_number = int(rows[0]) + 1 if len(rows) else 0
    number = number_in(request.GET, "row") or next_number
    if 0 < number <= scope.question.dataset.row_count:
        context |= _row(scope, consensus, number - 1, request.user.email)
    return render(request, "review/queue.html", context)


def _row(scope: ReviewScope, consensus: Consensus, position: int, rater: str) -> dict[str, Any]:
    """Return the row to label, without the cells that would give away others' labels."""
    dataset = scope.question.dataset
    data = rows_by_position(dataset, [position])[position]
    # A pair's answers are shown side by side, and not again among the other cells.
    hidden = {*consensus.label_columns, *scope.question.candidates}
    shown = {column: value for column, value in data.items() if column not in hidden}
    roles = {
        role: column
        for role, column in dataset.roles.items()
        if column not in scope.question.candidates
    }
    if column := scope.answers.labelled_as(scope.question):
        roles = roles | {"output": column}
    labels = labels_about(scope.question, scope.answers, [position])
    return {
        "number": position + 1,
        "content": row_content(shown, roles),
        "sides": list(zip("AB", _sides(scope.question, scope.entry, data), strict=False)),
        "earlier": _earlier_cells(consensus, position, data),
        "note": next((label.note for label in labels if label.rater == rater), ""),
    }


def _earlier_cells(
    consensus: Consensus, position: int, data: dict[str, Any]
) -> list[tuple[str, Any]]:
    """Return the judged cells that read otherwise when the row was last labelled, as they were."""
    if position not in consensus.outdated:
        return []
    question, stored = consensus.question, consensus.stored
    of_answer = (stored.positions == position) & of_same_column(question, stored, consensus.answers)
    revision = int(stored.revisions[of_answer].max())
    if revision == NO_REVISION:
        return []
    then = rows_by_position(question.dataset, [position], revision)[position]
    judged = all_judged_columns(question, consensus.answers)
    return [(column, then.get(column)) for column in judged if then.get(column) != data.get(column)]


def _sides(question: Question, entry: Entry | None, data: dict[str, Any]) -> list[Any]:
    """Return a pair's two answers: the question's own columns, or else what a ranking read."""
    if question.is_pair and not question.candidates and entry and entry.ranks:
        row = RowView(data, entry.run.roles, parse_mapping(entry.mapping))
        return [
            preview_section("", Template(text), row).text for text in entry.definition["candidates"]
        ]
    return [data.get(column) for column in question.candidates]


def _last_row(
    scope: ReviewScope, consensus: Consensus, position: int, rater: str
) -> dict[str, Any] | None:
    """Return what the grader and other raters said of the row that this rater just labelled."""
    labels = labels_about(scope.question, scope.answers, [position])
    own = next((label for label in labels if label.rater == rater), None)
    if own is None:
        return None
    return {
        "number": position + 1,
        "own": own,
        "result": _result_on_same_answer(scope, position),
        "others": [label for label in labels if label != own],
        "standing": consensus.of(position),
    }


def _result_on_same_answer(scope: ReviewScope, position: int) -> Result | None:
    if scope.entry is None:
        return None
    graded = scope.entry.answers
    if changed_since(scope.question, graded, np.array([position]), scope.answers.revision)[0]:
        return None
    return scope.entry.results.filter(position=position).first()


def give(request: Request, pk: int) -> HttpResponse:
    """Store a label. From a queue, go on to its next row, and from anywhere else, back there."""
    scope = find_review_scope(pk, request.POST)
    from_queue = QUEUES.get(request.POST.get("queue", ""))
    number = number_in(request.POST, "row")
    undo = labelling.give_label(
        question=scope.question,
        answers=_answers_seen(request, scope),
        position=number - 1,
        user=request.user,
        value=decimal_in(request.POST, "value"),
        note=text_in(request.POST, "note")[: labelling.LONGEST_NOTE],
        origin=from_queue.origin if from_queue else Origin.PICKED,
    )
    _remember(request, scope.question, undo)
    return _to_queue(request, scope, after=number) if from_queue else go_back(request)


def settle(request: Request, pk: int) -> HttpResponse:
    scope = find_review_scope(pk, request.POST)
    number = number_in(request.POST, "row")
    value = decimal_in(request.POST, "value")
    undo = labelling.settle_label(
        question=scope.question,
        answers=_answers_seen(request, scope),
        position=number - 1,
        user=request.user,
        value=value,
    )
    _remember(request, scope.question, undo)
    messages.success(request, f"Row {number} now counts as {scope.question.spell(value)}.")
    return go_back(request)


def _answers_seen(request: Request, scope: ReviewScope) -> Answers:
    """Return the answers as the person's page showed them, which an edit may have overtaken."""
    column = request.POST.get("answers", scope.answers.column)
    revision = number_in(request.POST, "revision") or scope.answers.revision
    return replace(scope.answers, column=column, revision=revision)


def undo(request: Request, pk: int) -> HttpResponse:
    scope = find_review_scope(pk, request.POST)
    key = _undo_key(scope.question)
    if not request.session.get(key):
        raise RefusedError("There is nothing to undo.")
    *earlier, last = request.session[key]
    labelling.undo_label(question=scope.question, undo=last)
    request.session[key] = earlier
    if request.POST.get("queue") not in QUEUES:
        return go_back(request)
    if not scope.question.is_pair:
        # The label may have been of another column's answer, and the row is shown with that one.
        scope = review_scope(
            scope.question, number_in(request.POST, "entry"), last["answer_column"]
        )
    return _to_queue(request, scope, row=last["position"] + 1)


def _undo_key(question: Question) -> str:
    return f"undo-label:{question.pk}"


def _remember(request: Request, question: Question, undo: labelling.Undo) -> None:
    key = _undo_key(question)
    request.session[key] = [*request.session.get(key, []), undo][-UNDO_STEPS:]


def _to_queue(request: Request, scope: ReviewScope, **place: int) -> HttpResponse:
    path = reverse("queue", args=[scope.question.pk, request.POST["queue"]])
    return redirect(f"{path}?{urlencode({**scope.fields, **place})}")
