"""Simulates the coverage of the 95% intervals, and the false alarms of the paired tests.

Run `python benchmarks/coverage.py`. Every draw is seeded. It exits with 1 if the corrected pass
rate misses its required coverage in any cell.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import product

import numpy as np

from graderstudio.analysis.agreement import agreement, confusion
from graderstudio.analysis.arrays import Bools, Floats
from graderstudio.analysis.correction import corrected_rate
from graderstudio.analysis.correlation import pearson, spearman
from graderstudio.analysis.figures import Figure
from graderstudio.analysis.paired import bootstrap_change, mcnemar
from graderstudio.analysis.raters import krippendorff_alpha

REQUIRED = 0.92
TRIALS = 2000
RATES = (0.5, 0.6, 0.7, 0.8, 0.9, 0.92, 0.95)
# How often a judge is right on good answers, and on bad ones.
JUDGES = ((0.7, 0.7), (0.8, 0.8), (0.9, 0.9), (0.95, 0.95), (0.95, 0.7), (0.7, 0.95))
LABELS = (50, 75, 100, 200, 300)
UNLABELLED = (200, 10_000)
ROWS = (20, 50, 300)

Rng = np.random.Generator
Judge = tuple[float, float]


@dataclass(frozen=True)
class Cell:
    """What the trials gave for one combination of pass rate, judge and numbers of rows."""

    coverage: float
    narrowest: float
    relative_width: float  # The mean width, over that from the labels alone.


def judged(rng: Rng, rows: int, rate: float, judge: Judge) -> tuple[Bools, Bools]:
    """Simulate a judge on `rows` answers. Return its verdicts and the true labels."""
    labels = rng.random(rows) < rate
    right = rng.random(rows) < np.where(labels, *judge)
    return labels == right, labels


def covered(figures: Iterable[Figure], true_value: float) -> float:
    """The share of the intervals that hold the true value, among the figures that are defined."""
    return float(np.mean([f.low <= true_value <= f.high for f in figures if f.value is not None]))


def simulate(rate: float, judge: Judge, labels: int, unlabelled: int, trials: int) -> Cell:
    """Work out the corrected pass rate in each of `trials` seeded trials, and summarise them."""
    rng = np.random.default_rng([labels, unlabelled, *(round(100 * x) for x in (rate, *judge))])
    results = [
        corrected_rate(*judged(rng, labels, rate, judge), judged(rng, unlabelled, rate, judge)[0])
        for _ in range(trials)
    ]
    widths = [result.rate.high - result.rate.low for result in results]
    label_only_widths = [result.labels_only.high - result.labels_only.low for result in results]
    coverage = covered((result.rate for result in results), rate)
    return Cell(coverage, min(widths), sum(widths) / sum(label_only_widths))


def report_corrected_rate() -> float:
    """Print the coverage of each cell, and return the worst."""
    print(f"Corrected pass rate, {TRIALS} trials a cell: coverage (width against labels alone)")
    print("rate  judge      unlabelled", *(f"{labels:>6} labels" for labels in LABELS))
    cells = []
    for rate, judge, unlabelled in product(RATES, JUDGES, UNLABELLED):
        row_of_cells = [simulate(rate, judge, labels, unlabelled, TRIALS) for labels in LABELS]
        shown = (f"{cell.coverage:6.1%} ({cell.relative_width:.2f})" for cell in row_of_cells)
        print(f"{rate:.2f}  {judge[0]:.2f}/{judge[1]:.2f}  {unlabelled:>10}", *shown)
        cells += row_of_cells
    coverages = [cell.coverage for cell in cells]
    print(f"{len(cells)} cells: worst {min(coverages):.1%}, mean {np.mean(coverages):.1%}")
    print(f"Narrowest interval: {min(cell.narrowest for cell in cells):.3f}")
    return min(coverages)


def verdict_pairs(rng: Rng, rows: int) -> tuple[Bools, Bools]:
    return judged(rng, rows, 0.8, (0.9, 0.8))


def scale_pairs(rng: Rng, rows: int) -> tuple[Floats, Floats]:
    """Two noisy readings of the same quality on a scale of 1 to 5, piled up at the top."""
    first, second = rng.normal(4, 1, rows) + rng.normal(0, 0.6, (2, rows))
    return first.round().clip(1, 5), second.round().clip(1, 5)


def alpha_of(first: Floats, second: Floats, level: str) -> Figure:
    units = np.tile(np.arange(len(first)), 2)
    return krippendorff_alpha(units, np.concatenate([first, second]).astype(float), level)


OTHER_FIGURES: dict[str, Callable[[Rng, int], Figure]] = {
    "kappa": lambda rng, rows: agreement(confusion(*verdict_pairs(rng, rows))).kappa,
    "F1": lambda rng, rows: agreement(confusion(*verdict_pairs(rng, rows))).f1,
    "Pearson": lambda rng, rows: pearson(*scale_pairs(rng, rows)),
    "Spearman": lambda rng, rows: spearman(*scale_pairs(rng, rows)),
    "alpha, nominal": lambda rng, rows: alpha_of(*verdict_pairs(rng, rows), "nominal"),
    "alpha, interval": lambda rng, rows: alpha_of(*scale_pairs(rng, rows), "interval"),
    "accuracy change": lambda rng, rows: mcnemar(*verdict_pairs(rng, rows)).difference,
}


def report_other_figures() -> None:
    print("\nCoverage of the same figure on a million rows, from", ROWS, "rows")
    for name, measure in OTHER_FIGURES.items():
        rng = np.random.default_rng(0)
        true_value = measure(rng, 1_000_000).value
        shares = (covered((measure(rng, rows) for _ in range(TRIALS)), true_value) for rows in ROWS)
        print(f"{name:<16}", *(f"{share:6.1%}" for share in shares))


def report_false_alarms() -> None:
    print("\nBetter or worse, between versions that are equally good")
    rng = np.random.default_rng(0)
    for rows in (3, 6, 10, *ROWS):
        scores = [bootstrap_change(*rng.beta(2, 1, (2, rows))) for _ in range(TRIALS)]
        verdicts = [mcnemar(*(rng.random((2, rows)) < 0.7)) for _ in range(TRIALS)]
        alarms = [
            np.mean([change.verdict in ("better", "worse") for change in changes])
            for changes in (scores, verdicts)
        ]
        print(f"{rows:>4} rows: scores {alarms[0]:.1%}, verdicts {alarms[1]:.1%}")


if __name__ == "__main__":
    worst = report_corrected_rate()
    report_other_figures()
    report_false_alarms()
    raise SystemExit(worst < REQUIRED)
