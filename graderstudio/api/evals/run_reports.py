"""Runs as the API shows them. A page of them takes the same queries as one."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Literal

from django.conf import settings
from django.http import HttpRequest

from graderstudio.api.evals.criteria import criterion_ids
from graderstudio.api.evals.evals import EVAL_IDS
from graderstudio.api.evals.sources import unlisted_rows
from graderstudio.api.evals.verdicts import rows_by_status
from graderstudio.api.models import RunDetails
from graderstudio.api.shapes import Failure, Ids, Json, Resource, Shape
from graderstudio.api.usage import TokenUsage
from graderstudio.generation.totals import totals_of
from graderstudio.runs.models import Run, Status, Usage
from graderstudio.runs.scores import ScoreColumn, load_each

RUN_IDS = Ids("evalrun_", "run")

RunStatus = Literal["queued", "in_progress", "completed", "canceled", "failed"]
# A script polls until a run is completed or failed, so it would wait for ever on a pause.
STATUSES: dict[str, RunStatus] = {
    Status.QUEUED: "queued",
    Status.RUNNING: "in_progress",
    Status.DONE: "completed",
    Status.CANCELLED: "canceled",
    Status.PAUSED: "failed",
}


class ModelUsage(TokenUsage):
    model_name: str
    invocation_count: int


class CriterionCounts(Shape):
    testing_criteria: str
    passed: int
    failed: int
    errored: int


class ResultCounts(Shape):
    total: int
    passed: int
    failed: int
    errored: int


class EvalRun(Resource):
    object: Literal["eval.run"] = "eval.run"
    created_at: int
    status: RunStatus
    data_source: Json
    error: Failure | None
    eval_id: str
    model: str
    name: str
    per_model_usage: list[ModelUsage]
    per_testing_criteria_results: list[CriterionCounts]
    report_url: str
    result_counts: ResultCounts
    shared_with_openai: bool = False
    metadata: dict[str, str]


def described(request: HttpRequest, runs: Sequence[Run]) -> list[EvalRun]:
    details = RunDetails.objects.select_related("job").in_bulk([run.pk for run in runs])
    usage, site = _usage(runs, list(details.values())), _site(request)
    reports = {
        run.pk: _report(
            run, details.get(run.pk) or _from_browser(run), columns, usage[run.pk], site
        )
        for run, columns in load_each(runs)
    }
    return [reports[run.pk] for run in runs]


def _site(request: HttpRequest) -> str:
    return settings.PUBLIC_URL or request.build_absolute_uri("/").removesuffix("/")


def _from_browser(run: Run) -> RunDetails:
    return RunDetails(data_source={"type": "jsonl", "source": unlisted_rows(run.row_count)})


def _report(
    run: Run, details: RunDetails, columns: list[ScoreColumn], usage: list[ModelUsage], site: str
) -> EvalRun:
    passed, failed, errored = (int(rows.sum()) for rows in rows_by_status(columns).values())
    cause = f"{run.pause_reason} Once that is fixed, resume the run at its report_url."
    return EvalRun(
        id=RUN_IDS.of(run.pk),
        created_at=int(run.created_at.timestamp()),
        status=STATUSES[run.status],
        data_source=details.data_source,
        error=Failure(code="paused", message=cause) if run.status == Status.PAUSED else None,
        eval_id=EVAL_IDS.of(run.suite_id or 0),
        model=details.data_source.get("model") or "",
        name=run.name,
        per_model_usage=usage,
        per_testing_criteria_results=list(
            map(_counts, criterion_ids(run.suite_id, run.entries), columns)
        ),
        report_url=site + run.get_absolute_url(),
        result_counts=ResultCounts(
            total=passed + failed + errored, passed=passed, failed=failed, errored=errored
        ),
        metadata=details.metadata,
    )


def _counts(criterion_id: str, column: ScoreColumn) -> CriterionCounts:
    passed, failed, errored = (int(rows.sum()) for rows in rows_by_status([column]).values())
    return CriterionCounts(
        testing_criteria=criterion_id, passed=passed, failed=failed, errored=errored
    )


def _usage(runs: Sequence[Run], details: list[RunDetails]) -> dict[int, list[ModelUsage]]:
    """By run: what generating and grading used together."""
    counts = ("calls", "prompt_tokens", "completion_tokens", "cached_tokens")
    grading = Usage.objects.filter(entry__run__in=runs).order_by("pk")
    totals = totals_of([each.job for each in details if each.job])
    made = [(each.run_id, totals[each.job_id]) for each in details if each.job_id]
    spent = [
        *(
            (pk, t.model_name, t.calls, t.tokens_in, t.tokens_out, t.tokens_cached)
            for pk, t in made
        ),
        *grading.values_list("entry__run", "model", *counts),
    ]
    grouped: dict[tuple[int, str], list[list[int]]] = defaultdict(list)
    for run_id, model, *amounts in spent:
        grouped[run_id, model].append(amounts)
    usage: dict[int, list[ModelUsage]] = defaultdict(list)
    for (run_id, model), rows in grouped.items():
        calls, *tokens = map(sum, zip(*rows, strict=True))
        if calls:
            usage[run_id].append(ModelUsage.of(*tokens, model_name=model, invocation_count=calls))
    return usage
