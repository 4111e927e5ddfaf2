"""Who is grading which chunk. A lease that isn't renewed runs out, and the chunk is free again."""

from datetime import datetime, timedelta

from django.conf import settings
from django.db.models import Q, QuerySet
from django.utils import timezone

from graderstudio.runs.models import Chunk, Run


def lease_end() -> datetime:
    """Return when a lease that is taken or renewed now runs out."""
    return timezone.now() + timedelta(seconds=settings.LEASE_SECONDS)


def renewal_seconds() -> float:
    """Return how often to renew a lease, so that a few late renewals don't lose it."""
    return float(settings.LEASE_SECONDS / 4)


def unleased() -> Q:
    """A filter for the chunks or jobs that no worker holds."""
    return Q(leased_until=None) | Q(leased_until__lt=timezone.now())


def free_chunks() -> QuerySet[Chunk]:
    """The unfinished chunks that no worker holds."""
    return Chunk.objects.filter(unleased(), scores=None)


def lease_next(run: Run, holder: str) -> Chunk | None:
    """Lease the run's next free chunk, or return None if there is none.

    It compares and swaps: of two workers that see the same free chunk, one update matches.
    """
    available = free_chunks().exclude(holder=holder)
    while chunk := available.filter(run=run).first():
        lease = {"holder": holder, "leased_until": lease_end(), "is_started": True}
        if available.filter(pk=chunk.pk).update(**lease):
            return chunk
    return None


def renew(run: Run, holder: str) -> int:
    """Extend the holder's leases, and return how many chunks it still has."""
    return run.chunks.filter(holder=holder).update(leased_until=lease_end())


def release(run: Run, holder: str) -> None:
    run.chunks.filter(holder=holder).update(holder="", leased_until=None)
