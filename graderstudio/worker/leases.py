"""Who is grading which chunk. A lease that isn't renewed runs out, and the chunk is free again."""

from datetime import datetime, timedelta

from django.conf import settings
from django.db.models import Q, QuerySet
from django.utils import timezone

from graderstudio.runs.models import Chunk, Run


def lease_end() -> datetime:
    return timezone.now() + timedelta(seconds=settings.LEASE_SECONDS)


def unleased() -> Q:
    return Q(leased_until=None) | Q(leased_until__lt=timezone.now())


def free_chunks() -> QuerySet[Chunk]:
    return Chunk.objects.filter(unleased(), scores=None)


def lease_next(run: Run, holder: str) -> Chunk | None:
    """Compare and swap: of two workers that see the same free chunk, one update matches."""
    others = free_chunks().exclude(holder=holder)
    while chunk := others.filter(run=run).first():
        lease = {"holder": holder, "leased_until": lease_end(), "is_started": True}
        if others.filter(pk=chunk.pk).update(**lease):
            return chunk
    return None


def renew(run: Run, holder: str) -> int:
    """Return how many chunks the holder still has."""
    return run.chunks.filter(holder=holder).update(leased_until=lease_end())


def release(run: Run, holder: str) -> None:
    run.chunks.filter(holder=holder).update(holder="", leased_until=None)
