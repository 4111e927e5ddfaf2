"""What has happened lately. It is read from the things themselves, so nothing has to log it."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime

from django.db.models import Count, Max
from django.db.models.functions import TruncDate
from django.urls import reverse

from graderstudio.common.wording import count
from graderstudio.datasets.models import Dataset, Label
from graderstudio.graders.models import Version
from graderstudio.runs.models import Run
from graderstudio.team.models import Comment, SharedLink


@dataclass(frozen=True)
class Event:
    """A line of the activity feed. It reads "`who` `did` `what`", and links to `url`."""

    at: datetime
    who: str
    did: str
    what: str
    url: str
    detail: str = ""


def recent_events(limit: int, before: datetime) -> list[Event]:
    """Return up to `limit` events from before this time, the newest first."""
    sources = (_versions, _approvals, _runs, _datasets, _labels, _comments, _links)
    events = [event for source in sources for event in source(limit, before)]
    return sorted(events, key=lambda event: event.at, reverse=True)[:limit]


def _name(person: object) -> str:
    return str(person or "Grader Studio")


def _versions(limit: int, before: datetime) -> Iterator[Event]:
    versions = Version.objects.filter(created_at__lt=before).order_by("-pk")
    for version in versions.select_related("grader", "author").defer("definition")[:limit]:
        yield Event(
            at=version.created_at,
            who=_name(version.author),
            did="saved",
            what=str(version),
            url=version.get_absolute_url(),
            detail=version.note,
        )


def _approvals(limit: int, before: datetime) -> Iterator[Event]:
    versions = Version.objects.filter(approved_at__lt=before).order_by("-approved_at")
    for version in versions.select_related("grader", "approved_by").defer("definition")[:limit]:
        yield Event(
            at=version.approved_at or before,  # Never None here, but its type allows that.
            who=_name(version.approved_by),
            did="approved",
            what=str(version),
            url=version.get_absolute_url(),
        )


def _runs(limit: int, before: datetime) -> Iterator[Event]:
    runs = Run.objects.listed().filter(created_at__lt=before)
    for run in runs.select_related("created_by")[:limit]:
        yield Event(
            at=run.created_at,
            who=_name(run.created_by),
            did="ran",
            what=run.name,
            url=run.get_absolute_url(),
        )


def _datasets(limit: int, before: datetime) -> Iterator[Event]:
    datasets = Dataset.objects.in_use().filter(created_at__lt=before)
    for dataset in datasets.select_related("created_by")[:limit]:
        yield Event(
            at=dataset.created_at,
            who=_name(dataset.created_by),
            did="added",
            what=dataset.name,
            url=dataset.get_absolute_url(),
        )


def _labels(limit: int, before: datetime) -> Iterator[Event]:
    """Yield one event for a person's labels of one question in one day."""
    groups = (
        Label.objects.filter(author__isnull=False)
        .annotate(day=TruncDate("given_at"))
        .values("author", "author__name", "question", "question__dataset__name", "day")
        .annotate(at=Max("given_at"), rows=Count("position", distinct=True))
    )
    for group in groups.filter(at__lt=before).order_by("-at")[:limit]:
        yield Event(
            at=group["at"],
            who=group["author__name"],
            did=f"labelled {count(group['rows'], 'row')} of",
            what=group["question__dataset__name"],
            url=reverse("question", args=[group["question"]]),
        )


def _comments(limit: int, before: datetime) -> Iterator[Event]:
    comments = Comment.objects.filter(created_at__lt=before).order_by("-pk")
    for comment in comments.select_related("author", "version__grader", "dataset")[:limit]:
        yield Event(
            at=comment.created_at,
            who=_name(comment.author),
            did="commented on",
            what=str(comment),
            url=comment.get_absolute_url(),
            detail=comment.text,
        )


def _links(limit: int, before: datetime) -> Iterator[Event]:
    links = SharedLink.objects.filter(created_at__lt=before)
    for link in links.select_related("created_by", "version__grader")[:limit]:
        yield Event(
            at=link.created_at,
            who=_name(link.created_by),
            did="shared a link to",
            what=str(link),
            url=reverse("grader-share", args=[link.version.grader_id]),
        )
