"""“Test on 20 rows”, under the workbench."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from graderstudio.common.errors import RefusedError
from graderstudio.connections.selectors import available_connections
from graderstudio.datasets.groups import working_rows
from graderstudio.datasets.labels.consensus import main_consensus
from graderstudio.reports.changes import compare_columns
from graderstudio.reports.filters import ResultTable, disagreement
from graderstudio.reports.listing import load_listed_rows
from graderstudio.reports.tallies import progress, tally
from graderstudio.runs.costs import run_spending
from graderstudio.runs.models import Run
from graderstudio.runs.preflight import why_blocked
from graderstudio.runs.scores import load_columns
from graderstudio.runs.trials import TRIAL_ROWS, create_trial
from graderstudio.web.http import Request, number_in
from graderstudio.web.workbench.drafts import Draft
from graderstudio.worker import tasks

MOST_ROWS = 200


def start(request: Request) -> HttpResponse:
    draft = Draft(request.POST)
    if blocked := why_blocked(draft.spec(), available_connections()):
        raise RefusedError(blocked)
    run = create_trial(
        definition=draft.valid_definition(),
        saved=draft.grader.latest if draft.grader else None,
        dataset=draft.chosen_dataset(),
        user=request.user,
        size=min(number_in(request.POST, "size") or TRIAL_ROWS, MOST_ROWS),
    )
    tasks.start(run)
    return detail(request, run.pk)


def detail(request: Request, pk: int) -> HttpResponse:
    run = get_object_or_404(Run, pk=pk, is_trial=True)
    table = ResultTable(load_columns(run), main_consensus(run.dataset))
    tallies = [tally(column) for column in table.columns]
    context = {
        "run": run,
        "progress": progress(tallies),
        "tally": tallies[-1],
        "question": table.consensus.question if table.consensus else None,
        "lines": load_listed_rows(table, _telling_first(table)),
        "usage": run_spending(run),
        "more": min(MOST_ROWS, len(working_rows(run.dataset))),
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


def _telling_first(table: ResultTable) -> list[int]:
    """Rows that the edit changed, then rows that the draft gets wrong, then the rest."""
    saved, draft = table.columns[0], table.columns[-1]
    matched = table.match(draft)
    wrong = matched.wrong if matched and matched.accuracy else draft.failed
    interest = 2 * disagreement(saved, draft) + wrong
    return list(table.positions[(-interest).argsort(kind="stable")].tolist())
