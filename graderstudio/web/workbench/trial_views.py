"""“Test on 20 rows”, under the workbench."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from graderstudio.common.errors import RefusedError
from graderstudio.connections.selectors import available_connections
from graderstudio.datasets.groups import working_rows
from graderstudio.reports.changes import compare_columns
from graderstudio.reports.filters import disagreement
from graderstudio.reports.listing import load_listed_rows
from graderstudio.reports.tables import ResultTable, table_of_run
from graderstudio.reports.tallies import progress, tally
from graderstudio.runs.costs import run_spending
from graderstudio.runs.models import Run
from graderstudio.runs.preflight import why_blocked
from graderstudio.runs.trials import TRIAL_ROWS, create_trial
from graderstudio.web.http import Request, number_in
from graderstudio.web.workbench.drafts import Draft
from graderstudio.worker import tasks

MAX_ROWS = 200


def start(request: Request) -> HttpResponse:
    draft = Draft(request.POST)
    if blocked := why_blocked(draft.spec(), available_connections()):
        raise RefusedError(blocked)
    run = create_trial(
        definition=draft.valid_definition(),
        saved=draft.grader.latest if draft.grader else None,
        dataset=draft.chosen_dataset(),
        roles=draft.roles,
        question=draft.question,
        user=request.user,
        size=min(number_in(request.POST, "size") or TRIAL_ROWS, MAX_ROWS),
    )
    tasks.start(run)
    return _render(request, run, draft.question.pk if draft.question else 0)


def detail(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk, is_trial=True)
    return _render(request, run, number_in(request.GET, "question"))


def _render(request: Request, run: Run, asked_question: int) -> HttpResponse:
    table = table_of_run(run, asked_question)
    tallies = [tally(column) for column in table.columns]
    context = {
        "run": run,
        "progress": progress(tallies),
        "tally": tallies[-1],
        "question": table.consensus.question if table.consensus else None,
        "has_other_questions": run.dataset.questions.count() > 1,
        "listed_rows": load_listed_rows(table, _most_informative_first(table)),
        "usage": run_spending(run),
        "more": min(MAX_ROWS, len(working_rows(run.dataset))),
        **_findings(table),
    }
    return render(request, "workbench/trial.html", context)


def _findings(table: ResultTable) -> dict[str, Any]:
    saved, draft = table.columns[0], table.columns[-1]
    findings: dict[str, Any] = {"match": table.match(draft)}
    if saved is not draft and saved.entry.version:
        names = f"v{saved.entry.version.number}", "Your draft"
        findings |= {
            "saved": saved.entry,
            "found": compare_columns(saved, draft, table.consensus, names),
        }
    return findings


def _most_informative_first(table: ResultTable) -> list[int]:
    """Return the rows that the edit changed, then those the draft gets wrong, then the rest."""
    saved, draft = table.columns[0], table.columns[-1]
    matched = table.match(draft)
    wrong = matched.wrong if matched and matched.accuracy else draft.failed
    interest = 2 * disagreement(saved, draft) + wrong
    return list(table.positions[(-interest).argsort(kind="stable")].tolist())
