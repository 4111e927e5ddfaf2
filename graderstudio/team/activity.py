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
    at: datetime
    who: str
    did: str
    what: str
    url: str
    detail: str = ""


def recent_events(limit: int, before: datetime) -> list[Event]:
    sources = (_versions, _approvals, _runs, _datasets, _labels, _comments, _links)
    events = [event for source in sources for event in source(limit, before)]
    return sorted(events, key=lambda event: event.at, reverse=True)[:limit]


def _name(person: object) -> str:
    return str(person or "Grader Studio")


def _versions(limit: int, before: datetime) -> Iterator[Event]:
    versions = Version.objects.filter(created_at__lt=before).select_related("grader", "author")
    for each in versions.defer("definition").order_by("-pk")[:limit]:
        yield Event(
            each.created_at,
            _name(each.author),
            "saved",
            str(each),
            each.get_absolute_url(),
            each.note,
        )


def _approvals(limit: int, before: datetime) -> Iterator[Event]:
    versions = Version.objects.filter(approved_at__lt=before).select_related(
        "grader", "approved_by"
    )
    for each in versions.defer("definition").order_by("-approved_at")[:limit]:
        at = each.approved_at or before
        yield Event(at, _name(each.approved_by), "approved", str(each), each.get_absolute_url())


def _runs(limit: int, before: datetime) -> Iterator[Event]:
    for each in (
        Run.objects.listed().filter(created_at__lt=before).select_related("created_by")[:limit]
    ):
        yield Event(
            each.created_at, _name(each.created_by), "ran", each.name, each.get_absolute_url()
        )


def _datasets(limit: int, before: datetime) -> Iterator[Event]:
    for each in (
        Dataset.objects.in_use().filter(created_at__lt=before).select_related("created_by")[:limit]
    ):
        yield Event(
            each.created_at, _name(each.created_by), "added", each.name, each.get_absolute_url()
        )


def _labels(limit: int, before: datetime) -> Iterator[Event]:
    """One event for a person's labels of one question in one day."""
    given = Label.objects.filter(author__isnull=False).annotate(day=TruncDate("given_at"))
    sittings = given.values("author", "author__name", "question", "question__dataset__name", "day")
    latest = sittings.annotate(at=Max("given_at"), rows=Count("position", distinct=True))
    for each in latest.filter(at__lt=before).order_by("-at")[:limit]:
        did, url = (
            f"labelled {count(each['rows'], 'row')} of",
            reverse("question", args=[each["question"]]),
        )
        yield Event(each["at"], each["author__name"], did, each["question__dataset__name"], url)


def _comments(limit: int, before: datetime) -> Iterator[Event]:
    comments = Comment.objects.filter(created_at__lt=before).order_by("-pk")
    for each in comments.select_related("author", "version__grader", "dataset")[:limit]:
        yield Event(
            each.created_at,
            _name(each.author),
            "commented on",
            str(each),
            each.get_absolute_url(),
            each.text,
        )


def _links(limit: int, before: datetime) -> Iterator[Event]:
    links = SharedLink.objects.filter(created_at__lt=before)
    for each in links.select_related("created_by", "version__grader")[:limit]:
        url = reverse("grader-share", args=[each.version.grader_id])
        yield Event(each.created_at, _name(each.created_by), "shared a link to", str(each), url)
