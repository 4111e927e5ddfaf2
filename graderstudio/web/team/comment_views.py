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

_MICROSECONDS_PER_SECOND = 1e6


def on_version(request: Request, pk: int, number: int) -> HttpResponse:
    """Add a comment to a version of a grader."""
    return _add(request, version=find_version(pk, number))


def on_row(request: Request, pk: int, number: int) -> HttpResponse:
    """Add a comment to a row of a dataset. `number` counts from 1."""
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
    """A page of the team's events, newest first."""
    events = recent_events(PAGE_SIZE, _page_start(request))
    older = None
    if len(events) == PAGE_SIZE:
        older = round(events[-1].at.timestamp() * _MICROSECONDS_PER_SECOND)
    return render(request, "team/activity.html", {"events": events, "older": older})


def _page_start(request: Request) -> datetime:
    """The time in `?before=`, in microseconds since 1970. Now, if it is absent or in the future."""
    now = timezone.now().timestamp()
    before = number_in(request.GET, "before") / _MICROSECONDS_PER_SECOND
    return datetime.fromtimestamp(before if 0 < before < now else now, UTC)
