"""What a reviewer is labelling: one question, about one answer column, beside one grader."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from urllib.parse import urlencode

from graderstudio.datasets.labels.answers import Answers
from graderstudio.datasets.models import Question
from graderstudio.reports.questions import why_unchecked
from graderstudio.runs.models import Entry

ENTRIES_OFFERED = 30


@dataclass(frozen=True)
class ReviewScope:
    question: Question
    answers: Answers
    entry: Entry | None
    """The grader's results that the queues draw on."""
    entries: list[Entry]
    """The results that could be chosen instead."""

    @property
    def fields(self) -> dict[str, str | int]:
        """The parameters that carry this scope on to the next page."""
        fields: dict[str, str | int] = {"entry": self.entry.pk} if self.entry else {}
        entrys_column = self.entry.answer_column if self.entry else None
        if self.answers.column != (entrys_column or self.question.dataset.answer_column):
            fields["answers"] = self.answers.column
        return fields

    @property
    def query(self) -> str:
        return urlencode(self.fields)

    @property
    def is_usual_column(self) -> bool:
        return self.question.is_pair or self.answers.column == self.question.dataset.answer_column


def review_scope(question: Question, asked_entry: int, asked_column: str | None) -> ReviewScope:
    """Return the scope that was asked for.

    The answer column is by default the entry's, or else the dataset's own. The entry is by default
    the latest that graded that column.
    """
    dataset = question.dataset
    entries = Entry.objects.filter(run__dataset=dataset, run__is_trial=False)
    entries = entries.select_related("run__dataset", "version__grader").order_by("-run_id", "pk")
    asked = _checkable(entries.filter(pk=asked_entry), question) if asked_entry else []
    column = asked_column
    if column not in ("", *dataset.columns):
        column = asked[0].answer_column if asked and asked[0].answer_column else None
    answers = Answers.latest(dataset, column)

    # Labels of a pair, or of a whole row, aren't tied to one answer column.
    if answers.labelled_as(question):
        entries = entries.filter(answer_column=answers.column)
        asked = [each for each in asked if each.answer_column == answers.column]
    offered = _checkable(entries.filter(run__is_archived=False)[:ENTRIES_OFFERED], question)
    entry = next(iter(asked or offered), None)
    if entry and entry.ranks:
        answers = replace(answers, candidates=entry.answers.candidates)
    return ReviewScope(question, answers, entry, offered)


def _checkable(entries: Iterable[Entry], question: Question) -> list[Entry]:
    return [entry for entry in entries if not why_unchecked(entry, question)]
