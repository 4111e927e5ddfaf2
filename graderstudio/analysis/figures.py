"""A number with its 95% interval, or the reason why there is no number."""

from dataclasses import dataclass
from typing import Self

SIGNIFICANCE = 0.05
Z = 1.959963984540054  # 95% of a normal distribution lies within this many standard deviations.


@dataclass(frozen=True)
class Figure:
    """A point estimate and its confidence interval. If `value` is None, `why` gives the reason."""

    value: float | None
    low: float | None = None
    high: float | None = None
    why: str = ""

    @classmethod
    def undefined(cls, why: str) -> Self:
        return cls(None, why=why)

    @classmethod
    def between(cls, value: float, low: float, high: float) -> Self:
        """Return a figure of plain floats, with the interval widened if needed to hold `value`."""
        return cls(float(value), float(min(low, value)), float(max(high, value)))
