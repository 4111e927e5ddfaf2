"""What a run or a job has used, and the cap that pauses a run."""

from collections.abc import Sequence
from dataclasses import dataclass

from django.db import transaction

from graderstudio.common.wording import listing
from graderstudio.connections.prices import Cost, PriceList, Tokens, by_model, money
from graderstudio.runs.models import Entry, Job, Run, Usage

NO_MODEL = ""
"""Stands in `Usage.model` for the time that grading took, calls included."""


@dataclass(frozen=True)
class Spending:
    calls: int
    cache_hits: int
    prompt_tokens: int
    completion_tokens: int
    seconds: float
    cost: Cost


def spending_of(usage: Sequence[Usage], prices: PriceList) -> Spending:
    paid = [each for each in usage if each.calls]
    # A provider that reports no counts can't be priced, which isn't the same as being free.
    uncounted = tuple(each.model for each in paid if not each.prompt_tokens)
    cost = prices.cost(
        Tokens(u.model, u.prompt_tokens, u.completion_tokens, u.cached_tokens) for u in paid
    )
    return Spending(
        calls=sum(each.calls for each in usage),
        cache_hits=sum(each.cache_hits for each in usage),
        prompt_tokens=sum(each.prompt_tokens for each in usage),
        completion_tokens=sum(each.completion_tokens for each in usage),
        seconds=sum(each.seconds for each in usage if each.model == NO_MODEL),
        cost=Cost(cost.dollars, tuple(sorted({*cost.unpriced, *uncounted}))),
    )


def run_spending(run: Run) -> Spending:
    return spending_of(list(Usage.objects.filter(entry__run=run)), PriceList())


def entry_spending(entries: Sequence[Entry]) -> dict[int, Spending]:
    usage, prices = list(Usage.objects.filter(entry__in=entries)), PriceList()
    return {
        e.pk: spending_of([each for each in usage if each.entry_id == e.pk], prices)
        for e in entries
    }


def why_over_cap(run: Run) -> str:
    if run.spending_cap is None:
        return ""
    cost = run_spending(run).cost
    if cost.unpriced:
        return f"This run has a spending cap, but the cost of {listing(cost.unpriced)} isn't known."
    if cost.dollars >= run.spending_cap:
        return f"It has spent {cost}, and its cap is {money(run.spending_cap)}."
    return ""


def add_job_spending(job: Job, spent: list[Tokens]) -> None:
    """Read afresh, since a worker that took the job over may have added its own."""
    if not spent:
        return
    with transaction.atomic():
        for fresh in Job.objects.select_for_update().filter(pk=job.pk).only("spent"):
            fresh.spent = by_model([*map(Tokens._make, fresh.spent), *spent])
            fresh.save(update_fields=["spent"])


def job_cost(job: Job) -> Cost:
    return PriceList().cost(map(Tokens._make, job.spent))
