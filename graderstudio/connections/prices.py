"""What model calls cost. A price that isn't known is never taken as nothing."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from graderstudio.connections.models import Price

_DATED = re.compile(r"-\d{4}-?\d{2}-?\d{2}$")
_TOKENS_PER_PRICE = 1e6


class Tokens(NamedTuple):
    model: str
    prompt: float
    completion: float = 0
    cached: float = 0
    calls: int = 0


def by_model(spent: Iterable[Tokens]) -> list[Tokens]:
    """Add the tokens up, to one total for each model."""
    totals: dict[str, Tokens] = {}
    for tokens in spent:
        so_far = totals.get(tokens.model, Tokens(tokens.model, 0))
        totals[tokens.model] = Tokens(
            tokens.model,
            so_far.prompt + tokens.prompt,
            so_far.completion + tokens.completion,
            so_far.cached + tokens.cached,
            so_far.calls + tokens.calls,
        )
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
    """Format an amount to the cent or, if it is under ten cents, to two significant digits."""
    if not dollars:
        return "$0"
    if dollars < 0.0001:
        return "under $0.0001"
    if dollars >= 0.095:  # It rounds to ten cents or more.
        return f"${dollars:,.2f}"
    return f"${dollars:.2g}"


class PriceList:
    def __init__(self) -> None:
        self._prices = {price.model: price for price in Price.objects.all()}

    def of(self, model: str) -> Price | None:
        """Return a model's price. A dated snapshot with none of its own has its model's."""
        return self._prices.get(model) or self._prices.get(_DATED.sub("", model))

    def cost(self, spent: Iterable[Tokens]) -> Cost:
        dollars = 0.0
        unpriced = set()
        for tokens in spent:
            if price := self.of(tokens.model):
                cached_rate = price.prompt if price.cached is None else price.cached
                uncached = max(tokens.prompt - tokens.cached, 0)
                dollars += (
                    uncached * price.prompt
                    + tokens.cached * cached_rate
                    + tokens.completion * price.completion
                )
            else:
                unpriced.add(tokens.model)
        return Cost(dollars / _TOKENS_PER_PRICE, tuple(sorted(unpriced)))
