"""What model calls cost. A price that isn't known is never taken as nothing."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from operator import add
from typing import NamedTuple

from graderstudio.connections.models import Price

_DATED = re.compile(r"-\d{4}-?\d{2}-?\d{2}$")


class Tokens(NamedTuple):
    model: str
    prompt: float
    completion: float = 0
    cached: float = 0


def by_model(spent: Iterable[Tokens]) -> list[Tokens]:
    """Added up, to one for each model."""
    totals: dict[str, Tokens] = {}
    for each in spent:
        model, *so_far = totals.get(each.model, Tokens(each.model, 0))
        totals[model] = Tokens(model, *map(add, so_far, each[1:]))
    return list(totals.values())


@dataclass(frozen=True)
class Cost:
    dollars: float = 0
    unpriced: tuple[str, ...] = ()
    """The models that `dollars` leaves out."""

    def __str__(self) -> str:
        if self.unpriced:
            return f"at least {money(self.dollars)}" if self.dollars else "unknown"
        return money(self.dollars)


def money(dollars: float) -> str:
    if dollars < 0.0001:
        return "under $0.0001" if dollars else "$0"
    return f"${dollars:,.2f}" if dollars >= 0.095 else f"${dollars:.2g}"


class PriceList:
    def __init__(self) -> None:
        self._prices = {price.model: price for price in Price.objects.all()}

    def of(self, model: str) -> Price | None:
        """A dated snapshot costs what its model does, unless it has a price of its own."""
        return self._prices.get(model) or self._prices.get(_DATED.sub("", model))

    def cost(self, spent: Iterable[Tokens]) -> Cost:
        dollars, unpriced = 0.0, set()
        for tokens in spent:
            if price := self.of(tokens.model):
                cached_rate = price.prompt if price.cached is None else price.cached
                fresh = max(tokens.prompt - tokens.cached, 0)
                dollars += (
                    fresh * price.prompt
                    + tokens.cached * cached_rate
                    + tokens.completion * price.completion
                )
            else:
                unpriced.add(tokens.model)
        return Cost(dollars / 1e6, tuple(sorted(unpriced)))
