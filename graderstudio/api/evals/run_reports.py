"""Runs as the API shows them. A page of them takes the same queries as one."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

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


def describe_runs(request: HttpRequest, runs: Sequence[Run]) -> list[EvalRun]:
    """Return the runs as the API shows them, in the same order."""
    details_by_run = RunDetails.objects.select_related("job").in_bulk([run.pk for run in runs])
    usage = _usage_by_run(runs, list(details_by_run.values()))
    site = _site_url(request)
    reports = {}
    for run, columns in load_each(runs):
        details = details_by_run.get(run.pk) or _default_details(run)
        reports[run.pk] = _report(run, details, columns, usage[run.pk], site)
    return [reports[run.pk] for run in runs]


def _site_url(request: HttpRequest) -> str:
    return settings.PUBLIC_URL or request.build_absolute_uri("/").removesuffix("/")


def _default_details(run: Run) -> RunDetails:
    """Return unsaved details for a run that wasn't started through the API."""
    return RunDetails(data_source={"type": "jsonl", "source": unlisted_rows(run.row_count)})


def _report(
    run: Run, details: RunDetails, columns: list[ScoreColumn], usage: list[ModelUsage], site: str
) -> EvalRun:
    error = None
    if run.status == Status.PAUSED:
        message = f"{run.pause_reason} Once that is fixed, resume the run at its report_url."
        error = Failure(code="paused", message=message)
    ids = criterion_ids(run.suite_id, run.entries)
    return EvalRun(
        id=RUN_IDS.of(run.pk),
        created_at=int(run.created_at.timestamp()),
        status=STATUSES[run.status],
        data_source=details.data_source,
        error=error,
        eval_id=EVAL_IDS.of(run.suite_id or 0),
        model=details.data_source.get("model") or "",
        name=run.name,
        per_model_usage=usage,
        per_testing_criteria_results=list(map(_criterion_counts, ids, columns)),
        report_url=site + run.get_absolute_url(),
        result_counts=_result_counts(columns),
        metadata=details.metadata,
    )


def _result_counts(columns: list[ScoreColumn]) -> ResultCounts:
    counts = {status: int(rows.sum()) for status, rows in rows_by_status(columns).items()}
    return ResultCounts(
        total=sum(counts.values()),
        passed=counts["pass"],
        failed=counts["fail"],
        errored=counts["error"],
    )


def _criterion_counts(criterion_id: str, column: ScoreColumn) -> CriterionCounts:
    counts = _result_counts([column])
    return CriterionCounts(
        testing_criteria=criterion_id,
        passed=counts.passed,
        failed=counts.failed,
        errored=counts.errored,
    )


class _Spending(NamedTuple):
    """What one generation job, or one grader, of a run used of one model."""

    run_id: int
    model: str
    calls: int
    prompt_tokens: int
    completion_tokens: int
    cached_tokens: int


def _usage_by_run(runs: Sequence[Run], details: list[RunDetails]) -> dict[int, list[ModelUsage]]:
    """Return what each run used of each model, for generating and grading together."""
    grouped: dict[tuple[int, str], list[_Spending]] = defaultdict(list)
    for spending in [*_generation_spending(details), *_grading_spending(runs)]:
        grouped[spending.run_id, spending.model].append(spending)
    by_run: dict[int, list[ModelUsage]] = defaultdict(list)
    for (run_id, model), group in grouped.items():
        usage = ModelUsage.of(
            prompt=sum(spending.prompt_tokens for spending in group),
            completion=sum(spending.completion_tokens for spending in group),
            cached=sum(spending.cached_tokens for spending in group),
            model_name=model,
            invocation_count=sum(spending.calls for spending in group),
        )
        if usage.invocation_count:
            by_run[run_id].append(usage)
    return by_run


def _generation_spending(details: list[RunDetails]) -> Iterator[_Spending]:
    totals_by_job = totals_of([each.job for each in details if each.job])
    for each in details:
        if each.job_id:
            totals = totals_by_job[each.job_id]
            yield _Spending(
                run_id=each.run_id,
                model=totals.model_name,
                calls=totals.calls,
                prompt_tokens=totals.tokens_in,
                completion_tokens=totals.tokens_out,
                cached_tokens=totals.tokens_cached,
            )


def _grading_spending(runs: Sequence[Run]) -> list[_Spending]:
    usages = Usage.objects.filter(entry__run__in=runs).order_by("pk")
    rows = usages.values_list(
        "entry__run", "model", "calls", "prompt_tokens", "completion_tokens", "cached_tokens"
    )
    return [_Spending(*row) for row in rows]
