"""What a run or a job has spent, and the cap that pauses it."""

from collections.abc import Sequence
from dataclasses import dataclass

from graderstudio.common.wording import listing
from graderstudio.connections.prices import Cost, PriceList, Tokens, money
from graderstudio.runs.models import Entry, Job, Run, Usage

NO_MODEL = ""
"""Stands in `Usage.model` for the time that grading took, calls included."""


@dataclass(frozen=True)
class Spending:
    """Some `Usage` rows added up, with their cost at today's prices."""

    calls: int
    cache_hits: int
    prompt_tokens: int
    completion_tokens: int
    seconds: float
    cost: Cost


def spending_of(usage: Sequence[Usage], prices: PriceList) -> Spending:
    paid = [each for each in usage if each.calls]
    # A provider that reports no counts can't be priced, which isn't the same as being free.
    uncounted = [each.model for each in paid if not each.prompt_tokens]
    cost = prices.cost(
        Tokens(each.model, each.prompt_tokens, each.completion_tokens, each.cached_tokens)
        for each in paid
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


def job_spending(job: Job) -> Spending:
    return spending_of(list(job.usage.all()), PriceList())


def entry_spending(entries: Sequence[Entry]) -> dict[int, Spending]:
    """Return what each entry has spent, by its id."""
    usage = list(Usage.objects.filter(entry__in=entries))
    prices = PriceList()
    return {
        entry.pk: spending_of([each for each in usage if each.entry_id == entry.pk], prices)
        for entry in entries
    }


def why_over_cap(work: Run | Job) -> str:
    """Return why a run or job may pay for no more calls, or "" if it may."""
    if work.spending_cap is None:
        return ""
    spending = run_spending(work) if isinstance(work, Run) else job_spending(work)
    cost = spending.cost
    if cost.unpriced:
        return f"It has a spending cap, but the cost of {listing(cost.unpriced)} isn't known."
    if cost.dollars >= work.spending_cap:
        return f"It has spent {cost}, and its cap is {money(work.spending_cap)}."
    return ""
