"""What one run shows about whether a version of a grader can be trusted."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from graderstudio.analysis.agreement import confusion
from graderstudio.analysis.correction import Corrected, corrected_rate
from graderstudio.analysis.figures import Figure
from graderstudio.analysis.splits import drifted
from graderstudio.analysis.thresholds import Mark, suggest, sweep
from graderstudio.common.wording import count, percent, quote
from graderstudio.datasets.groups import held_out_rows
from graderstudio.datasets.labels.answers import changed_since
from graderstudio.datasets.labels.consensus import FEW_LABELS, Consensus
from graderstudio.datasets.labels.raters import rater_alpha
from graderstudio.datasets.models import Question
from graderstudio.engine.kinds.trained.trained import Trained
from graderstudio.engine.spec import walk
from graderstudio.engine.validation import parse_spec
from graderstudio.reports.matching import Match, match
from graderstudio.reports.questions import question_missing_from, why_unchecked
from graderstudio.reports.tallies import Tally, tally
from graderstudio.reports.wins import Wins, wins_of
from graderstudio.runs.scores import Mask, Positions, ScoreColumn

_FLATTERED = " The figures from this run flatter it if they include rows that it was trained on."


@dataclass(frozen=True)
class HeldOutAgreement:
    """Agreement with the labels on the working rows, and on the held-out ones."""

    working: Match
    held: Match

    @property
    def has_drifted(self) -> bool:
        """Whether the two figures differ by more than chance."""
        if self.working.agreement and self.held.agreement:
            return drifted(self.working.agreement.confusion, self.held.agreement.confusion)
        working, held = self.working.headline_figure, self.held.headline_figure
        return _lies_above(working, held) or _lies_above(held, working)


def _lies_above(first: Figure, second: Figure) -> bool:
    return first.low is not None and second.high is not None and first.low > second.high


@dataclass(frozen=True)
class TradeOff:
    """The errors that each possible pass mark would make, for the slider."""

    marks: list[Mark]
    current: Mark
    suggested: Mark | None


@dataclass(frozen=True, eq=False)
class Trust:
    """One grader's results in one run, judged by one question's labels."""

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
        """The results beside their labels, or None until some row has both."""
        matched = match(self.column, self.consensus) if self.consensus else None
        return matched if matched and matched.n else None

    @cached_property
    def raters(self) -> Figure | None:
        """How well the raters agree with each other."""
        return rater_alpha(self._labels) if self._labels else None

    @property
    def settled_rows(self) -> int:
        return int(self._labels.labels.settles.sum()) if self._labels else 0

    @cached_property
    def missing_question(self) -> Question | None:
        """The grader's own question, where this data lacks it and another has stood in."""
        entry = self.column.entry
        return question_missing_from(entry.grader, entry.run.dataset) if self.match else None

    @property
    def is_incomplete(self) -> bool:
        """Whether other runs may say more: this one has no labels, or not the right ones."""
        return not self.match or bool(self.changed_since_labelled or self.missing_question)

    @cached_property
    def changed_since_labelled(self) -> int:
        """How many of the run's answers have a label only of an earlier wording."""
        return self._count_in_run(self._labels.outdated) if self._labels else 0

    @cached_property
    def changed_in_sample(self) -> int:
        """How many of those have dropped out of the fair sample, and so may bias it."""
        return self._count_in_run(self._labels.fair_sample.outdated) if self._labels else 0

    @cached_property
    def edited_since_run(self) -> int:
        """How many of the run's answers have been edited since it graded them."""
        if self._labels is None:
            return 0
        question = self._labels.question
        latest = self.column.entry.run.dataset.revision
        changed = changed_since(question, self._labels.answers, self.column.positions, latest)
        return int(changed.sum())

    @cached_property
    def to_label_again(self) -> int:
        """How many answers in this column, as they stand today, wait for a new label."""
        if self._labels is None:
            return 0
        latest = self.column.entry.run.dataset.revision
        return len(self._labels.about(replace(self._labels.answers, revision=latest)).outdated)

    @cached_property
    def _labels(self) -> Consensus | None:
        """The consensus on the answers that were graded, if its question can check them."""
        entry = self.column.entry
        if self.consensus is None or why_unchecked(entry, self.consensus.question):
            return None
        return self.consensus.about(entry.answers)

    def _count_in_run(self, positions: Positions) -> int:
        return int(np.isin(positions, self.column.positions).sum())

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
        """The possible pass marks, tried on the working rows alone to spare the held-out ones."""
        column, matched = self.column, self.match
        if not (matched and matched.is_pass_fail) or column.entry.is_yes_or_no:
            return None
        rows = matched.counted & ~self._held
        labels = matched.label_passed[rows]
        marks = sweep(column.scores[rows], labels)
        if len(marks) < 2:
            return None
        current = Mark(column.entry.pass_mark, confusion(column.passed[rows], labels))
        best = suggest(marks)
        is_gain = best is not None and best.confusion != current.confusion
        by_value = {mark.mark: mark for mark in (*marks, current)}
        stops = [by_value[value] for value in sorted(by_value)]
        return TradeOff(stops, current, best if is_gain else None)

    @cached_property
    def corrected(self) -> Corrected | None:
        """The pass rate, corrected by the grader's errors on a fair sample of labels."""
        if not (self.match and self.match.is_pass_fail):
            return None
        fair = match(self.column, self.match.consensus.fair_sample)
        passed = self.column.passed
        unlabelled = self.column.graded & ~fair.counted
        return corrected_rate(
            passed[fair.counted], fair.label_passed[fair.counted], passed[unlabelled]
        )

    @property
    def sentence(self) -> str:
        """The report's opening: what this run shows, or why it shows nothing."""
        spec = parse_spec(self.column.entry.definition)
        is_trained = any(isinstance(part, Trained) for _, _, part in walk(spec))
        # The same rows can be imported twice, so any run may hold a trained grader's own.
        caution = _FLATTERED if self.match and (is_trained or isinstance(spec, Trained)) else ""
        return (spec.evidence if isinstance(spec, Trained) else self.finding) + caution

    @property
    def finding(self) -> str:
        entry = self.column.entry
        if why := why_unchecked(entry, self.consensus.question if self.consensus else None):
            return f"This run can't be checked: {why}."
        if self.match:
            sentences = [_summary(self.match)]
            if self.match.n < FEW_LABELS:
                sentences.append("That is too few rows to rely on.")
            if self.changed_since_labelled:
                sentences.append(self.what_changed)
            return " ".join(sentences)
        if self.changed_since_labelled:
            return f"{self.what_changed} No label says whether this run is right."
        if entry.answer_column not in ("", entry.run.dataset.answer_column):
            return f"No answer in {quote(entry.answer_column)} has both a verdict and a label yet."
        return "No row of this run has both a verdict and a label yet."

    @property
    def what_changed(self) -> str:
        """Say how many answers have changed, and what that does to the figure, if there is one."""
        if self.changed_since_labelled == 1:
            changed = "1 answer has changed since it was labelled"
        else:
            changed = (
                f"{self.changed_since_labelled:,} answers have changed since they were labelled"
            )
        if self.match:
            # People edit the rows that a grader got wrong, so the rest are no fair sample.
            return f"{changed}. The figure leaves changed answers out, so it may be too high."
        return f"{changed}."

    @property
    def public_sentence(self) -> str:
        return self.sentence.replace("your labels", "the team's labels")


def _summary(matched: Match) -> str:
    whose = matched.consensus.question.whose
    rows = count(matched.n, "row")
    value = matched.headline_figure.value
    if value is None:
        return f"It can't be compared with {whose}. {matched.headline_figure.why}"
    if matched.accuracy is None:
        how = correlation_in_words(value)
        return f"Its scores follow {whose} {how} on {rows} (rank correlation {value:.2f})."
    return f"Agrees with {whose} on {percent(value)} of {rows}{_leaning(matched)}."


def _leaning(matched: Match) -> str:
    """Return a clause that says which way the grader mostly errs, if it errs."""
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
