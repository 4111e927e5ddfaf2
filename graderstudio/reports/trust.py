"""The evidence on whether one version of a grader can be trusted."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from django.db.models import Exists, OuterRef

from graderstudio.analysis.agreement import confusion
from graderstudio.analysis.correction import Corrected, corrected_rate
from graderstudio.analysis.figures import Figure
from graderstudio.analysis.splits import drifted
from graderstudio.analysis.thresholds import Mark, suggest, sweep
from graderstudio.common.wording import count, percent
from graderstudio.datasets.groups import held_out_rows
from graderstudio.datasets.labels.consensus import FEW_LABELS, Consensus, load_consensus
from graderstudio.datasets.labels.raters import rater_alpha
from graderstudio.datasets.models import Label
from graderstudio.engine.kinds.trained.trained import Trained
from graderstudio.engine.spec import walk
from graderstudio.engine.validation import parse_spec
from graderstudio.graders.models import Version
from graderstudio.reports.matching import Match, match
from graderstudio.reports.relevance import question_for, rewritten_rows, why_unchecked
from graderstudio.reports.tallies import Tally, tally
from graderstudio.reports.wins import Wins, wins_of
from graderstudio.runs.models import Entry, Status
from graderstudio.runs.scores import Mask, ScoreColumn, column_of

RUNS_OFFERED = 30

_FLATTERED = " The figures from this run flatter it if they include rows that it was trained on."


def entries_of(version: Version, asked: int = 0) -> list[Entry]:
    """The version's results: any that is asked for, even if archived, then the best evidence."""
    labels = Label.objects.filter(question__dataset=OuterRef("run__dataset"))
    entries = version.entries.filter(run__is_trial=False).select_related("run")
    entries = entries.prefetch_related("run__dataset").order_by(Exists(labels).desc(), "-pk")
    recent = entries.filter(run__is_archived=False).exclude(pk=asked)[:RUNS_OFFERED]
    return [
        *(entries.filter(pk=asked) if asked else []),
        *sorted(recent, key=evidence_rank, reverse=True),
    ]


def evidence_rank(entry: Entry) -> tuple[bool, bool, int]:
    """As evidence: with labels, then finished, then most rows."""
    is_checked = entry.run.dataset.has_labels and entry.can_be_checked
    return is_checked, entry.run.status == Status.DONE, entry.run.row_count


def trust_to_report(entries: list[Entry], asked: int, question_id: int) -> "Trust":
    """In the entry asked for, or else the first in which some row has a verdict and a label."""
    first = trust_in(entries[0], question_id)
    if entries[0].pk == asked or first.match:
        return first
    others = (trust_in(entry, question_id) for entry in entries[1:] if evidence_rank(entry)[0])
    return next((trust for trust in others if trust.match), first)


def trust_in(entry: Entry, question_id: int = 0) -> "Trust":
    question = question_for(entry, question_id)
    return Trust(column_of(entry), load_consensus(question) if question else None)


@dataclass(frozen=True)
class HeldOutAgreement:
    working: Match
    held: Match

    @property
    def has_drifted(self) -> bool:
        ours, theirs = self.working.headline_figure, self.held.headline_figure
        if self.working.agreement and self.held.agreement:
            return drifted(self.working.agreement.confusion, self.held.agreement.confusion)
        return _lies_above(ours, theirs) or _lies_above(theirs, ours)


def _lies_above(first: Figure, second: Figure) -> bool:
    return first.low is not None and second.high is not None and first.low > second.high


@dataclass(frozen=True)
class TradeOff:
    marks: list[Mark]
    current: Mark
    suggested: Mark | None


@dataclass(frozen=True, eq=False)
class Trust:
    column: ScoreColumn
    consensus: Consensus | None

    @cached_property
    def tally(self) -> Tally:
        return tally(self.column)

    @cached_property
    def wins(self) -> Wins | None:
        return wins_of(self.column)

    @cached_property
    def match(self) -> Match | None:
        """None until some row has both a result and a label."""
        matched = match(self.column, self.consensus) if self.consensus else None
        return matched if matched and matched.n else None

    @cached_property
    def raters(self) -> Figure | None:
        return rater_alpha(self.consensus) if self.consensus else None

    @property
    def settled_rows(self) -> int:
        return int(self.consensus.given.settles.sum()) if self.consensus else 0

    @cached_property
    def rewritten_rows(self) -> int:
        return int(np.isin(rewritten_rows(self.column.entry), self.column.positions).sum())

    @cached_property
    def _held(self) -> Mask:
        return held_out_rows(self.column.entry.run.dataset)[self.column.positions]

    @cached_property
    def split(self) -> HeldOutAgreement | None:
        if self.match is None:
            return None
        split = HeldOutAgreement(self.match.within(~self._held), self.match.within(self._held))
        return split if split.working.n and split.held.n else None

    @cached_property
    def trade_off(self) -> TradeOff | None:
        """From the working rows alone, so that choosing a mark doesn't use up the held-out ones."""
        column, matched = self.column, self.match
        if not (matched and matched.is_pass_fail) or column.entry.is_yes_or_no:
            return None
        rows = matched.counted & ~self._held
        labels = matched.label_passed[rows]
        marks = sweep(column.scores[rows], labels)
        current = Mark(column.entry.pass_mark, confusion(column.passed[rows], labels))
        best = suggest(marks)
        is_gain = best is not None and best.confusion != current.confusion
        by_value = {mark.mark: mark for mark in (*marks, current)}
        stops = [by_value[value] for value in sorted(by_value)]
        return TradeOff(stops, current, best if is_gain else None) if len(marks) > 1 else None

    @cached_property
    def corrected(self) -> Corrected | None:
        if not (self.match and self.match.is_pass_fail):
            return None
        fair, passed = match(self.column, self.match.consensus.fair_sample), self.column.passed
        unlabelled = self.column.graded & ~fair.counted
        return corrected_rate(
            passed[fair.counted], fair.label_passed[fair.counted], passed[unlabelled]
        )

    @property
    def sentence(self) -> str:
        """The same rows can be imported twice, so any run may hold a trained grader's own."""
        spec = parse_spec(self.column.entry.definition)
        if isinstance(spec, Trained):
            return spec.evidence + (_FLATTERED if self.match else "")
        has_trained_part = any(isinstance(part, Trained) for _, _, part in walk(spec))
        return self._found + (_FLATTERED if self.match and has_trained_part else "")

    @property
    def _found(self) -> str:
        if why := why_unchecked(
            self.column.entry, self.consensus.question if self.consensus else None
        ):
            return f"This run can't be checked: {why}."
        if self.match is None:
            return "Nobody has checked this grader yet: no row has both its verdict and a label."
        caution = " That is too few rows to rely on." if self.match.n < FEW_LABELS else ""
        return _summary(self.match) + caution

    @property
    def public_sentence(self) -> str:
        return self.sentence.replace("your labels", "the team's labels")


def _summary(matched: Match) -> str:
    whose, rows = matched.consensus.question.whose, count(matched.n, "row")
    value = matched.headline_figure.value
    if value is None:
        return f"It can't be compared with {whose}. {matched.headline_figure.why}"
    if matched.accuracy is None:
        how = correlation_in_words(value)
        return f"Its scores follow {whose} {how} on {rows} (rank correlation {value:.2f})."
    return f"Agrees with {whose} on {percent(value)} of {rows}{_leaning(matched)}."


def _leaning(matched: Match) -> str:
    if matched.agreement is None or not matched.agreement.confusion.wrong:
        return ""
    table = matched.agreement.confusion
    if table.false_pass >= 1.5 * table.false_fail:
        return "; it mostly errs by passing wrong answers"
    if table.false_fail >= 1.5 * table.false_pass:
        return "; it mostly errs by failing right answers"
    return "; it errs about as often each way"


def correlation_in_words(value: float) -> str:
    words = ["not at all", "weakly", "moderately", "closely"]
    return words[int(np.searchsorted([0.1, 0.4, 0.7], value, side="right"))]
