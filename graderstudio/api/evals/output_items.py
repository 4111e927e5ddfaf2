"""A run's output items: each row with its answer and every grader's result."""

from collections import defaultdict
from hashlib import sha256
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray
from pydantic import Field

from graderstudio.api.evals.criteria import criterion_ids
from graderstudio.api.evals.evals import EVAL_IDS
from graderstudio.api.evals.rows import split_row
from graderstudio.api.evals.run_reports import RUN_IDS
from graderstudio.api.evals.runs import find_run
from graderstudio.api.evals.verdicts import rows_by_status
from graderstudio.api.models import RunDetails
from graderstudio.api.routing import Request
from graderstudio.api.samples import Sample, generated_sample, judge_sample, supplied_sample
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
    positions = _positions_with_status(run, query.status)
    if query.after:
        cursor = _ids(run).number(query.after)
        is_after = positions > cursor if query.order == "asc" else positions < cursor
        positions = positions[is_after]
    if query.order == "desc":
        positions = positions[::-1]
    items = _items(run, positions[: query.size].tolist())
    return Page[OutputItem].of(items, has_more=len(positions) > query.size)


def retrieve(request: Request, eval_id: str, run_id: str, output_item_id: str) -> OutputItem:
    run = find_run(eval_id, run_id)
    position = _ids(run).number(output_item_id)
    found = _items(run, [position]) if position < run.dataset.row_count else []
    if not found:
        raise _ids(run).not_found(output_item_id)
    return found[0]


def _ids(run: Run) -> Ids:
    return Ids(f"outputitem_{run.pk}_", "output item")


def _positions_with_status(run: Run, status: str | None) -> NDArray[Any]:
    """Return the positions of the rows with this status. With None, of every finished row."""
    columns = load_columns(run)
    masks = rows_by_status(columns)
    if status == "failed":
        status = "fail"
    wanted = [masks[status]] if status else list(masks.values())
    return columns[0].positions[np.any(wanted, axis=0)]


def _items(run: Run, positions: list[int]) -> list[OutputItem]:
    """Return an output item for each of these rows that every grader is done with."""
    rows = rows_by_position(run.dataset, positions, run.revision)
    results = _results_by_position(run, positions)
    generated = _generated_samples(run, positions)
    return [
        _item(run, position, rows[position], results[position], generated.get(position))
        for position in positions
        if len(results[position]) == len(run.entries)
    ]


def _results_by_position(run: Run, positions: list[int]) -> dict[int, list[GraderResult]]:
    entries = {entry.pk: entry for entry in run.entries}
    names = dict(zip(entries, criterion_ids(run.suite_id, run.entries), strict=True))
    stored = Result.objects.filter(entry__in=entries, position__in=positions)
    by_position = defaultdict(list)
    for result in stored.order_by("entry_id"):
        described = _result(result, entries[result.entry_id], names[result.entry_id])
        by_position[result.position].append(described)
    return by_position


def _result(result: Result, entry: Entry, name: str) -> GraderResult:
    failure = None
    if result.score is None:  # A stored error keeps its message in `reason`.
        failure = Failure(code=result.error_kind, message=result.reason)
    return GraderResult(
        name=name,
        type=entry.definition["type"],
        score=result.score,
        passed=result.passed,
        sample=judge_sample(result.details, entry.definition),
        reason="" if failure else result.reason,
        error=failure,
    )


def _generated_samples(run: Run, positions: list[int]) -> dict[int, Sample]:
    """Return the samples that a model made for these rows, by position. Empty if none did."""
    details = RunDetails.objects.filter(run=run).select_related("job").defer("data_source").first()
    if details is None or details.job is None:
        return {}
    params = details.job.params.get("params", {})
    answers = details.job.answers.filter(position__in=positions)
    return {answer.position: generated_sample(answer, params) for answer in answers}


def _item(
    run: Run, position: int, row: Json, results: list[GraderResult], generated: Sample | None
) -> OutputItem:
    item, _ = split_row(row)
    verdicts = [result.passed for result in results]
    status: ItemStatus
    if None in verdicts:
        status = "error"
    elif all(verdicts):
        status = "pass"
    else:
        status = "fail"
    return OutputItem(
        id=_ids(run).of(position),
        created_at=int(run.created_at.timestamp()),
        status=status,
        content_hash=sha256(dump_json(item).encode()).hexdigest(),
        datasource_item=item,
        datasource_item_id=position,
        eval_id=EVAL_IDS.of(run.suite_id or 0),
        run_id=RUN_IDS.of(run.pk),
        results=results,
        sample=generated or supplied_sample(RowView(row, run.roles).sample()),
    )
