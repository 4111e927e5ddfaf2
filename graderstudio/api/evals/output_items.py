"""A run's output items: each row with its answer and every grader's result."""

from collections import defaultdict
from hashlib import sha256
from typing import Literal

import numpy as np
from pydantic import Field

from graderstudio.api.evals.criteria import criterion_ids
from graderstudio.api.evals.evals import EVAL_IDS
from graderstudio.api.evals.rows import split_row
from graderstudio.api.evals.run_reports import RUN_IDS
from graderstudio.api.evals.runs import find_run
from graderstudio.api.evals.verdicts import rows_by_status
from graderstudio.api.models import RunDetails
from graderstudio.api.routing import Request
from graderstudio.api.samples import Sample, generated_sample, given_sample, judge_sample
from graderstudio.api.shapes import Failure, Ids, Json, Page, Paging, Resource, Shape
from graderstudio.datasets.selectors import rows_by_position
from graderstudio.db.fields import dump_json
from graderstudio.engine.templating.rows import RowView
from graderstudio.runs.models import Entry, Result, Run
from graderstudio.runs.scores import load_columns

ItemStatus = Literal["pass", "fail", "error"]


class ItemPaging(Paging):
    status: Literal[ItemStatus, "failed"] | None = None


class GraderResult(Shape):
    name: str
    type: str
    score: float | None
    passed: bool | None
    sample: Sample | None
    reason: str
    error: Failure | None


class OutputItem(Resource):
    object: Literal["eval.run.output_item"] = "eval.run.output_item"
    created_at: int
    status: ItemStatus
    content_hash: str = Field(serialization_alias="_datasource_item_content_hash")
    available_includes: list[str] = []
    datasource_item: Json
    datasource_item_id: int
    eval_id: str
    run_id: str
    results: list[GraderResult]
    sample: Sample


def index(request: Request, eval_id: str, run_id: str, query: ItemPaging) -> Page[OutputItem]:
    run = find_run(eval_id, run_id)
    columns = load_columns(run)
    statuses = rows_by_status(columns)
    wanted = [query.status.removesuffix("ed")] if query.status else list(statuses)
    positions = columns[0].positions[np.any([statuses[name] for name in wanted], axis=0)]
    if query.after:
        last = _ids(run).number(query.after)
        positions = positions[positions > last if query.order == "asc" else positions < last]
    ordered = positions if query.order == "asc" else positions[::-1]
    items = _items(run, ordered[: query.size].tolist())
    return Page[OutputItem].of(items, len(ordered) > query.size)


def retrieve(request: Request, eval_id: str, run_id: str, output_item_id: str) -> OutputItem:
    run = find_run(eval_id, run_id)
    position = _ids(run).number(output_item_id)
    if position >= run.dataset.row_count or not (found := _items(run, [position])):
        raise _ids(run).missing(output_item_id)
    return found[0]


def _ids(run: Run) -> Ids:
    return Ids(f"outputitem_{run.pk}_", "output item")


def _items(run: Run, positions: list[int]) -> list[OutputItem]:
    """Of these rows, those that every grader is done with."""
    rows, results = rows_by_position(run.dataset, positions, run.revision), _results(run, positions)
    generated = _generated(run, positions)
    return [
        _item(run, position, rows[position], results[position], generated.get(position))
        for position in positions
        if len(results[position]) == len(run.entries)
    ]


def _results(run: Run, positions: list[int]) -> dict[int, list[GraderResult]]:
    entries = {entry.pk: entry for entry in run.entries}
    names = dict(zip(entries, criterion_ids(run.suite_id, run.entries), strict=True))
    results = defaultdict(list)
    for each in Result.objects.filter(entry__in=entries, position__in=positions).order_by(
        "entry_id"
    ):
        results[each.position].append(_result(each, entries[each.entry_id], names[each.entry_id]))
    return results


def _result(result: Result, entry: Entry, name: str) -> GraderResult:
    failure = (
        Failure(code=result.error_kind, message=result.reason) if result.score is None else None
    )
    return GraderResult(
        name=name,
        type=entry.definition["type"],
        score=result.score,
        passed=result.passed,
        sample=judge_sample(result.details, entry.definition),
        reason="" if failure else result.reason,
        error=failure,
    )


def _generated(run: Run, positions: list[int]) -> dict[int, Sample]:
    details = RunDetails.objects.filter(run=run).select_related("job").defer("data_source").first()
    if details is None or details.job is None:
        return {}
    params = details.job.params.get("params", {})
    answers = details.job.answers.filter(position__in=positions)
    return {answer.position: generated_sample(answer, params) for answer in answers}


def _item(
    run: Run, position: int, row: Json, results: list[GraderResult], generated: Sample | None
) -> OutputItem:
    item, verdicts = split_row(row)[0], [result.passed for result in results]
    return OutputItem(
        id=_ids(run).of(position),
        created_at=int(run.created_at.timestamp()),
        status="error" if None in verdicts else "pass" if all(verdicts) else "fail",
        content_hash=sha256(dump_json(item).encode()).hexdigest(),
        datasource_item=item,
        datasource_item_id=position,
        eval_id=EVAL_IDS.of(run.suite_id or 0),
        run_id=RUN_IDS.of(run.pk),
        results=results,
        sample=generated or given_sample(RowView(row, run.roles).sample()),
    )
