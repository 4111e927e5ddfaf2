"""Finds the runs that show whether a version can be trusted, on any dataset."""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice

from django.db.models import Exists, OuterRef

from graderstudio.datasets.labels.consensus import load_consensus
from graderstudio.datasets.models import Label
from graderstudio.graders.models import ChosenQuestion, Version
from graderstudio.reports.questions import consensus_for, question_of_entry
from graderstudio.reports.trust import Trust
from graderstudio.runs.models import Entry, Status
from graderstudio.runs.scores import column_of, load_columns

RUNS_OFFERED = 30
OTHER_RUNS_SHOWN = 3
RUNS_TRIED = 8
"""How many runs a page loads in search of evidence from other data."""


def entries_of(version: Version, asked: int = 0) -> list[Entry]:
    """Return a version's results, the best evidence first.

    The entry whose id is `asked` comes before them all, even if its run is archived.
    """
    labels = Label.objects.filter(
        question__dataset=OuterRef("run__dataset"),
        answer_column__in=[OuterRef("answer_column"), ""],
    )
    chosen = ChosenQuestion.objects.filter(
        grader=version.grader_id, question__dataset=OuterRef("run__dataset")
    )
    entries = version.entries.filter(run__is_trial=False)
    entries = entries.annotate(has_labels=Exists(labels), has_chosen_question=Exists(chosen))
    entries = entries.select_related("run").prefetch_related("run__dataset")
    others = entries.filter(run__is_archived=False).exclude(pk=asked)
    recent = others.order_by("-has_labels", "-has_chosen_question", "-pk")[:RUNS_OFFERED]
    first = list(entries.filter(pk=asked)) if asked else []
    return [*first, *sorted(recent, key=evidence_rank, reverse=True)]


def evidence_rank(entry: Entry) -> tuple[bool, bool, bool, int]:
    """Return a key that sorts `entries_of` by their worth as evidence.

    Labels come first, then a question that someone chose, then being finished, then more rows.
    """
    is_chosen = entry.has_chosen_question  # type: ignore[attr-defined]
    return _has_labels(entry), is_chosen, entry.run.status == Status.DONE, entry.run.row_count


def _has_labels(entry: Entry) -> bool:
    return entry.has_labels and entry.can_be_checked  # type: ignore[attr-defined]


def trust_in(entry: Entry, asked_question: int = 0) -> Trust:
    return Trust(column_of(entry), consensus_for(entry, asked_question))


def trust_to_report(entries: Sequence[Entry], asked_entry: int, asked_question: int) -> Trust:
    """Return the trust in the entry that was asked for, or else in the first that shows any."""
    first = trust_in(entries[0], asked_question)
    if entries[0].pk == asked_entry or first.match:
        return first
    for entry in filter(_has_labels, entries[1:]):
        trust = trust_in(entry, asked_question)
        if trust.match:
            return trust
    return first


class OtherEvidence:
    """Finds where else a version was checked. One page's graders share what it has loaded."""

    def __init__(self) -> None:
        self._columns = cache(load_columns)
        self._consensus = cache(load_consensus)

    def first_for(self, trust: Trust) -> Trust | None:
        """Return the best evidence from any other run."""
        version = trust.column.entry.version
        return next(self._found(trust, entries_of(version)), None) if version else None

    def beside(self, trust: Trust, entries: Sequence[Entry]) -> list[Trust]:
        """Return the best evidence from each other dataset or answer column among `entries`."""
        return list(islice(self._found(trust, entries), OTHER_RUNS_SHOWN))

    def _found(self, shown: Trust, entries: Sequence[Entry]) -> Iterator[Trust]:
        covered = set()
        # A run from before some answers were edited says the most about the same data.
        own_data = _data_of(shown.column.entry)
        entries = sorted(entries, key=lambda entry: _data_of(entry) != own_data)
        untried = (
            entry
            for entry in entries
            if _has_labels(entry) and _adds_to(shown, entry) and _data_of(entry) not in covered
        )
        for entry in islice(untried, RUNS_TRIED):
            trust = self._trust_in(entry)
            if trust.match:
                covered.add(_data_of(entry))
                yield trust

    def _trust_in(self, entry: Entry) -> Trust:
        column = next(each for each in self._columns(entry.run) if each.entry == entry)
        question = question_of_entry(entry)
        return Trust(column, self._consensus(question) if question else None)


def _adds_to(shown: Trust, other: Entry) -> bool:
    """Return whether another entry could show something that this one's figures don't."""
    entry = shown.column.entry
    if other == entry:
        return False
    if shown.match is None or _data_of(other) != _data_of(entry):
        return True
    return bool(shown.changed_since_labelled) and other.run.revision < entry.run.revision


def _data_of(entry: Entry) -> tuple[int, str]:
    return entry.run.dataset_id, entry.answer_column
