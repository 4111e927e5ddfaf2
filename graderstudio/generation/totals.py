"""What generation jobs have made and used."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Count, Max, Q

from graderstudio.connections.prices import Cost, PriceList
from graderstudio.runs.costs import spending_of
from graderstudio.runs.models import Answer, Job, Usage


@dataclass(frozen=True)
class Totals:
    """One job's answers, counted, and the calls that it paid for, retried ones included."""

    usage: Sequence[Usage] = ()
    answered: int = 0
    failed: int = 0
    cut_off: int = 0
    """Answers that ended at the token limit."""
    changes: str = ""
    """What was changed to suit the provider."""

    @property
    def model_name(self) -> str:
        return max((each.model for each in self.usage), default="")

    @property
    def calls(self) -> int:
        return sum(each.calls for each in self.usage)

    @property
    def tokens_in(self) -> int:
        return sum(each.prompt_tokens for each in self.usage)

    @property
    def tokens_out(self) -> int:
        return sum(each.completion_tokens for each in self.usage)

    @property
    def tokens_cached(self) -> int:
        return sum(each.cached_tokens for each in self.usage)

    @property
    def cost(self) -> Cost:
        return spending_of(self.usage, PriceList()).cost


def totals_of(jobs: Sequence[Job]) -> dict[int, Totals]:
    """Return each job's totals, by its id."""
    # A finished job keeps its counts as its result, which spares counting its answers again.
    counts = {job.pk: job.result for job in jobs if job.result}
    counts |= count_answers([job.pk for job in jobs if not job.result])
    usage = list(Usage.objects.filter(job__in=jobs))
    return {
        job.pk: Totals([each for each in usage if each.job_id == job.pk], **counts[job.pk])
        for job in jobs
    }


def count_answers(job_ids: Sequence[int]) -> dict[int, dict[str, Any]]:
    """Return the fields of `Totals` that come from each job's stored answers, by its id."""
    rows = (
        Answer.objects.filter(job__in=job_ids)
        .values("job")
        .annotate(
            answered=Count("pk", filter=Q(error_kind="")),
            failed=Count("pk", filter=~Q(error_kind="")),
            cut_off=Count("pk", filter=Q(error_kind="", finish_reason="length")),
            changes=Max("note"),
        )
    )
    counts: dict[int, dict[str, Any]] = {job_id: {} for job_id in job_ids}
    for row in rows:
        counts[row["job"]] = {name: value for name, value in row.items() if name != "job"}
    return counts
