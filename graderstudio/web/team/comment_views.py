"""Comments on versions and rows, and the feed of what the team has done."""

from datetime import UTC, datetime
from typing import Any

from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from graderstudio.common.errors import RefusedError
from graderstudio.team.activity import recent_events
from graderstudio.team.models import Comment
from graderstudio.web.http import PAGE_SIZE, Request, go_back, number_in, text_in
from graderstudio.web.lookups import find_dataset, find_version

MAX_LENGTH = 10_000


def on_version(request: Request, pk: int, number: int) -> HttpResponse:
    return _add(request, version=find_version(pk, number))


def on_row(request: Request, pk: int, number: int) -> HttpResponse:
    dataset = find_dataset(pk)
    if not 0 < number <= dataset.row_count:
        raise Http404
    return _add(request, dataset=dataset, position=number - 1)


def _add(request: Request, **subject: Any) -> HttpResponse:
    text = text_in(request.POST, "text")
    if not 0 < len(text) <= MAX_LENGTH:
        raise RefusedError(f"A comment needs some text, and can be {MAX_LENGTH:,} characters long.")
    Comment.objects.create(author=request.user, text=text, **subject)
    return go_back(request, anchor="comments")


def delete(request: Request, pk: int) -> HttpResponse:
    comment = get_object_or_404(Comment, pk=pk)
    if comment.author != request.user and not request.user.is_admin:
        raise PermissionDenied("Only its author or an admin can delete a comment.")
    comment.delete()
    return go_back(request, anchor="comments")


def activity(request: Request) -> HttpResponse:
    now, microseconds = timezone.now(), number_in(request.GET, "before")
    before = datetime.fromtimestamp(
        min(microseconds / 1e6 or now.timestamp(), now.timestamp()), UTC
    )
    events = recent_events(PAGE_SIZE, before)
    older = round(events[-1].at.timestamp() * 1e6) if len(events) == PAGE_SIZE else None
    return render(request, "team/activity.html", {"events": events, "older": older})
