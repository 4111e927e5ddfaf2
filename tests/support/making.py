"""Datasets, graders and runs for tests, made through the same services as in use."""

from dataclasses import dataclass, field

from graderstudio.datasets.importing import import_dataset
from graderstudio.datasets.services import edit_row
from graderstudio.graders.services import create_grader
from graderstudio.reports.tallies import tally
from graderstudio.runs.planning import Choice, create_run
from graderstudio.runs.scores import load_columns
from graderstudio.worker.runner import grade_chunks

CAPITALS = [
    {"input": "France?", "expected": "Paris", "output": "Paris", "human_label": "pass"},
    {"input": "Italy?", "expected": "Rome", "output": "It is rome, of course.", "human_label": "pass"},
    {"input": "Spain?", "expected": "Madrid", "output": "Madird", "human_label": "pass"},
    {"input": "Peru?", "expected": "Lima", "output": "Cusco, and not Lima at all", "human_label": "fail"},
    {"input": "Chad?", "expected": "N'Djamena", "output": "Oslo", "human_label": "fail"},
]  # fmt: skip
COMPARED = {"input": "{{ sample.output_text }}", "reference": "{{ item.expected }}"}
CONTAINS = {"type": "string_check", "name": "contains", "operation": "ilike", **COMPARED}
FUZZY = {"type": "text_similarity", "name": "fuzzy", "evaluation_metric": "fuzzy_match", **COMPARED}
JUDGE = {
    "type": "score_model",
    "name": "judge",
    "model": "judge",
    "input": [{"role": "user", "content": "{{ sample.output_text }}"}],
}
RUBRIC = {
    "type": "rubric",
    "name": "Right capital",
    "show": [{"label": "Answer", "value": "{{ sample.output_text }}"}],
    "criteria": [{"name": "Correct", "description": "It names the capital."}],
}
RANK = {
    "type": "rank_model",
    "name": "better",
    "input": [{"role": "user", "content": "Which is better?"}],
    "candidates": ["{{ item.a }}", "{{ item.b }}"],
    "both_orders": True,
}


@dataclass
class Rows:
    data: list
    notes: list = field(default_factory=list)

    @property
    def columns(self):
        return list(dict.fromkeys(column for row in self.data for column in row))

    def rows(self):
        return iter(self.data)


def numbered(count):
    return [{"output": f"answer {number}", "expected": "answer 1"} for number in range(count)]


def make_dataset(rows=CAPITALS, name="Capitals", **options):
    return import_dataset(source=Rows(rows), name=name, **options)


def make_grader(definition=CONTAINS, author=None):
    return create_grader(definition=definition, author=author).grader


def plan_run(*definitions, dataset=None, **options):
    choices = [Choice.of(make_grader(definition).latest) for definition in definitions]
    return create_run(dataset=dataset or make_dataset(), choices=choices, **options)


def finish(run):
    grade_chunks(run)
    run.refresh_from_db()
    return run


def make_run(*definitions, **options):
    return finish(plan_run(*definitions, **options))


def tallies(run):
    return [tally(column) for column in load_columns(run)]


def edit_cells(dataset, position, **cells):
    dataset.refresh_from_db()
    row = dataset.rows_at().get(position=position)
    edit_row(row=row, data=row.data | cells)
    dataset.refresh_from_db()
