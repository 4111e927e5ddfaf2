"""The card that each grader has on a run's page."""

from dataclasses import dataclass

from django.db.models import prefetch_related_objects

from graderstudio.datasets.labels.consensus import load_consensus
from graderstudio.datasets.models import Question
from graderstudio.reports.evidence import OtherEvidence
from graderstudio.reports.questions import question_of_entry
from graderstudio.reports.tables import ResultTable
from graderstudio.reports.tallies import Tally
from graderstudio.reports.trust import Trust
from graderstudio.web.charts.common import Chart
from graderstudio.web.charts.histograms import score_histogram
from graderstudio.web.display.links import RowLinks


@dataclass(frozen=True)
class Card:
    trust: Trust
    chart: Chart
    elsewhere: Trust | None
    """Evidence from another run, where this one's own is incomplete."""

    @property
    def tally(self) -> Tally:
        return self.trust.tally

    @property
    def question(self) -> Question | None:
        return self.trust.consensus.question if self.trust.consensus else None


def cards_of(table: ResultTable, links: RowLinks, asked_question: int) -> list[Card]:
    """Return a card for each column. Unless one is asked for, each has its grader's question."""
    graders = [column.entry.grader for column in table.columns if column.entry.grader]
    prefetch_related_objects(graders, "chosen_questions__question")
    is_only_choice = asked_question or table.dataset.questions.count() < 2
    loaded = {table.consensus.question: table.consensus} if table.consensus else {}
    other_evidence = OtherEvidence()
    cards = []
    for column in table.columns:
        consensus = table.consensus
        if not is_only_choice and (question := question_of_entry(column.entry)):
            if question not in loaded:
                loaded[question] = load_consensus(question)
            consensus = loaded[question]
        trust = Trust(column, consensus)
        # A running page is fetched every second or two, which is too often to look further.
        looks_further = trust.is_incomplete and not column.entry.run.is_active
        elsewhere = other_evidence.first_for(trust) if looks_further else None
        cards.append(Card(trust, score_histogram(column, links), elsewhere))
    return cards
