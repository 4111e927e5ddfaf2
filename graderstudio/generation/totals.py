"""What generation jobs have made and used."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Count, Max, Q, Sum

from graderstudio.connections.prices import Cost, PriceList, Tokens
from graderstudio.runs.models import Answer, Job


@dataclass(frozen=True)
class Totals:
    answered: int = 0
    failed: int = 0
    cut_off: int = 0
    """Answers that ended at the token limit."""
    calls: int = 0
    model_name: str = ""
    tokens_in: int = 0
    tokens_out: int = 0
    tokens_cached: int = 0
    changes: str = ""
    """What was changed to suit the provider."""

    @property
    def cost(self) -> Cost:
        if self.calls and not self.tokens_in:
            return Cost(unpriced=(self.model_name,))
        spent = Tokens(self.model_name, self.tokens_in, self.tokens_out, self.tokens_cached)
        return PriceList().cost([spent])


def totals_of(jobs: Sequence[Job]) -> dict[int, Totals]:
    """By job. A finished one keeps its own, which spares counting its answers again."""
    kept = {job.pk: Totals(**job.result) for job in jobs if job.result}
    return kept | totals_so_far([job.pk for job in jobs if not job.result])


def totals_so_far(job_ids: Sequence[int]) -> dict[int, Totals]:
    sums = (
        Answer.objects.filter(job__in=job_ids)
        .values("job")
        .annotate(
            answered=Count("pk", filter=Q(error_kind="")),
            failed=Count("pk", filter=~Q(error_kind="")),
            cut_off=Count("pk", filter=Q(error_kind="", finish_reason="length")),
            calls=Count("pk", filter=~Q(model="")),
            model_name=Max("model"),
            tokens_in=Sum("prompt_tokens"),
            tokens_out=Sum("completion_tokens"),
            tokens_cached=Sum("cached_tokens"),
            changes=Max("note"),
        )
    )
    totals = dict.fromkeys(job_ids, Totals())
    rows: list[dict[str, Any]] = list(map(dict, sums))
    for found in rows:
        job_id = found.pop("job")
        totals[job_id] = Totals(**found)
    return totals
