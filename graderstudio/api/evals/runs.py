"""An eval's runs, which are the dashboard's runs of that suite."""

from typing import Literal

from django.db.models import QuerySet
from pydantic import BaseModel

from graderstudio.api.evals.evals import find_suite
from graderstudio.api.evals.run_reports import RUN_IDS, STATUSES, EvalRun, RunStatus, describe_runs
from graderstudio.api.evals.sources import DataSource
from graderstudio.api.evals.starting import start_run
from graderstudio.api.routing import Request
from graderstudio.api.shapes import Metadata, Name, Page, Paging, Shape
from graderstudio.runs import lifecycle
from graderstudio.runs.models import Run


class NewRun(BaseModel):
    data_source: DataSource
    name: Name | None = None
    metadata: Metadata | None = None


class RunPaging(Paging):
    status: RunStatus | None = None


class DeletedRun(Shape):
    object: Literal["eval.run.deleted"] = "eval.run.deleted"
    deleted: bool = True
    run_id: str


def find_run(eval_id: str, run_id: str) -> Run:
    return RUN_IDS.find(_runs_of(eval_id), run_id)


def create(request: Request, eval_id: str, body: NewRun) -> EvalRun:
    run = start_run(
        suite=find_suite(eval_id),
        source=body.data_source,
        name=body.name or "",
        metadata=body.metadata or {},
        created_by=request.user,
    )
    return describe_runs(request, [run])[0]


def index(request: Request, eval_id: str, query: RunPaging) -> Page[EvalRun]:
    statuses = [stored for stored, shown in STATUSES.items() if query.status in (None, shown)]
    runs = _runs_of(eval_id).filter(status__in=statuses)
    found, has_more = query.page_of(runs, RUN_IDS)
    return Page[EvalRun].of(describe_runs(request, found), has_more)


def retrieve(request: Request, eval_id: str, run_id: str) -> EvalRun:
    return describe_runs(request, [find_run(eval_id, run_id)])[0]


def cancel(request: Request, eval_id: str, run_id: str) -> EvalRun:
    lifecycle.cancel(find_run(eval_id, run_id))
    return retrieve(request, eval_id, run_id)


def delete(request: Request, eval_id: str, run_id: str) -> DeletedRun:
    """Cancel the run and archive it."""
    run = find_run(eval_id, run_id)
    lifecycle.cancel(run)
    Run.objects.filter(pk=run.pk).update(is_archived=True)
    return DeletedRun(run_id=run_id)


def _runs_of(eval_id: str) -> QuerySet[Run]:
    return Run.objects.listed().filter(suite=find_suite(eval_id))
