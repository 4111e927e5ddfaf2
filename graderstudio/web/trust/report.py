"""The trust report's figures, each with its meaning in a sentence and a link to its rows."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from graderstudio.analysis.agreement import Agreement, kappa_in_words
from graderstudio.analysis.figures import Figure
from graderstudio.analysis.thresholds import Mark
from graderstudio.engine.kinds.judges.rankings import FLIP
from graderstudio.graders.models import Version
from graderstudio.reports.matching import Match
from graderstudio.reports.stress import findings_of
from graderstudio.reports.trust import TradeOff, Trust
from graderstudio.runs.models import Entry
from graderstudio.web.display.links import RowLinks


@dataclass(frozen=True)
class ExplainedFigure:
    title: str
    meaning: str
    figure: Figure
    link: str
    is_share: bool = True


class NoLinks(RowLinks):
    """For a visitor who may see the figures but not the rows."""

    def to(self, *filters: tuple[str, Any]) -> str:
        return ""


def report_context(version: Version, trust: Trust, *, with_links: bool) -> dict[str, Any]:
    entry = trust.column.entry
    question = trust.consensus.question if trust.consensus else None
    kept = [("question", question.pk)] if question else []
    kind_of_links = RowLinks if with_links else NoLinks
    links = kind_of_links(entry.run.get_absolute_url(), kept)
    checked = version.jobs.filter(kind="stress", status="done").first()
    return {
        "trust": trust,
        "entry": entry,
        "question": question,
        "figures": list(_figures(trust, trust.match, links)) if trust.match else [],
        "links": _named_links(entry, links),
        "slider": _slider(trust.trade_off) if trust.trade_off else None,
        "findings": findings_of(checked.result) if checked else [],
        "checked": checked,
        "shows_rows": with_links,
    }


def _named_links(entry: Entry, links: RowLinks) -> dict[str, str]:
    passes = ("is", f"{entry.pk}:pass")
    fails = ("is", f"{entry.pk}:fail")
    good = _label_filter(entry, "pass")
    bad = _label_filter(entry, "fail")
    labelled = _label_filter(entry, "any")
    return {
        "passes": links.to(passes),
        "errors": links.to(("is", f"{entry.pk}:error")),
        "true_pass": links.to(passes, good),
        "false_pass": links.to(passes, bad),
        "false_fail": links.to(fails, good),
        "true_fail": links.to(fails, bad),
        "wrong": links.to(("wrong", entry.pk)),
        "good": links.to(good),
        "labelled": links.to(labelled),
        "disputed": links.to(_label_filter(entry, "disputed")),
        "working": links.to(("split", "working"), labelled),
        "held": links.to(("split", "held"), labelled),
        "sample": links.to(("sample", "fair")),
    }


def _label_filter(entry: Entry, wanted: str) -> tuple[str, str]:
    """Return a filter on the labels of the entry's answers, which may not be its run's."""
    if entry.answer_column == entry.run.answers.column or entry.ranks:
        return "label", wanted
    return "label", f"{entry.pk}:{wanted}"


def _figures(trust: Trust, matched: Match, links: RowLinks) -> Iterator[ExplainedFigure]:
    entry = trust.column.entry
    named = _named_links(entry, links)
    labelled = named["labelled"]
    if matched.accuracy:
        tie = " A tie earns half." if matched.is_pair else ""
        yield ExplainedFigure(
            "Agreement",
            f"How often its verdict matches the label.{tie}",
            matched.accuracy,
            named["wrong"],
        )
    if matched.agreement:
        yield from _pass_fail_figures(matched.agreement, named)
    if matched.accuracy is None:
        order = "Whether it orders rows as the labels do: 1 is exactly, 0 is not at all."
        yield ExplainedFigure(
            "Rank correlation (Spearman)", order, matched.spearman, labelled, False
        )
        step = "Whether its scores rise in step with the labels: 1 is exactly, 0 is not at all."
        yield ExplainedFigure("Correlation (Pearson)", step, matched.pearson, labelled, False)
    if trust.wins and trust.wins.order_consistency:
        flipped = links.to(("outcome", f"{entry.pk}:{FLIP}"))
        meaning = "How often the winner stays the same when the candidates swap places."
        yield ExplainedFigure("Same in both orders", meaning, trust.wins.order_consistency, flipped)
    if trust.raters:
        meaning = "How well raters agree with each other beyond chance: about the most to hope for."
        yield ExplainedFigure(
            "Between raters (Krippendorff's alpha)",
            meaning,
            trust.raters,
            named["disputed"],
            False,
        )


def _pass_fail_figures(found: Agreement, named: dict[str, str]) -> Iterator[ExplainedFigure]:
    words = "" if found.kappa.value is None else f" This is {kappa_in_words(found.kappa.value)}."
    good = named["good"]
    yield ExplainedFigure(
        "Always saying “pass”",
        "What a grader that never reads the answer would score.",
        found.always_pass,
        good,
    )
    yield ExplainedFigure(
        "Beyond chance (kappa)",
        f"0 is guessing and 1 is perfect.{words}",
        found.kappa,
        named["wrong"],
        False,
    )
    yield ExplainedFigure(
        "Wrong answers that it passes",
        "Of the rows labelled fail, the share let through.",
        found.false_pass_rate,
        named["false_pass"],
    )
    yield ExplainedFigure(
        "Right answers that it fails",
        "Of the rows labelled pass, the share turned away.",
        found.false_fail_rate,
        named["false_fail"],
    )
    yield ExplainedFigure(
        "Precision", "When it says pass, how often that is right.", found.precision, named["passes"]
    )
    yield ExplainedFigure(
        "Recall", "Of the rows labelled pass, how many it finds.", found.recall, good
    )
    yield ExplainedFigure("F1", "Precision and recall in one figure.", found.f1, named["wrong"])


def _slider(trade_off: TradeOff) -> dict[str, Any]:
    """Return the data for the pass mark's slider, which has a stop for each possible mark."""
    marks = trade_off.marks
    suggested = trade_off.suggested
    return {
        "marks": [_stop(mark) for mark in marks],
        "current": marks.index(trade_off.current),
        "suggested": marks.index(suggested) if suggested else None,
    }


def _stop(mark: Mark) -> dict[str, Any]:
    table = mark.confusion
    return {
        "mark": mark.mark,
        "rows": table.n,
        "falsePass": table.false_pass,
        "falseFail": table.false_fail,
    }
