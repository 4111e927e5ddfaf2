"""Evals, which are the dashboard's suites."""

from collections.abc import Sequence
from typing import Any, Literal

from django.db import transaction
from django.db.models import Q
from pydantic import BaseModel, Field, field_validator

from graderstudio.api.definitions import version_for
from graderstudio.api.evals.criteria import criteria_of
from graderstudio.api.evals.schemas import line_schema
from graderstudio.api.models import EvalDetails
from graderstudio.api.routing import Request
from graderstudio.api.shapes import (
    MAX_NAME_LENGTH,
    Ids,
    Json,
    Metadata,
    Name,
    Page,
    Paging,
    Resource,
    Shape,
)
from graderstudio.common.wording import listing, shorten
from graderstudio.engine.kinds.checks.schemas import check_schema
from graderstudio.runs import lifecycle
from graderstudio.runs.models import ACTIVE, Suite
from graderstudio.runs.suites import choice_as_defined, save_suite

EVAL_IDS = Ids("eval_", "eval")
ONLY_AT_OPENAI = (
    "Stored completions and logs exist only inside OpenAI. Export them, and send them as rows"
)


class NewConfig(BaseModel):
    type: Literal["custom"]
    item_schema: Json = {}
    include_sample_schema: bool | None = None

    @field_validator("type", mode="before")
    @classmethod
    def _is_supported(cls, kind: Any) -> Any:
        if kind in ("logs", "stored_completions"):
            raise ValueError(f"{ONLY_AT_OPENAI} to an eval of the type “custom”.")
        return kind

    @field_validator("item_schema")
    @classmethod
    def _is_usable(cls, schema: Json) -> Json:
        check_schema(schema)
        return schema


class EvalChanges(BaseModel):
    name: Name | None = None
    metadata: Metadata | None = None


class NewEval(EvalChanges):
    data_source_config: NewConfig
    testing_criteria: list[Json] = Field(min_length=1, max_length=100)


class EvalPaging(Paging):
    order_by: Literal["created_at", "updated_at"] = "created_at"


class Config(Shape):
    type: Literal["custom"] = "custom"
    max_items: None = None
    line_schema: Json = Field(serialization_alias="schema")


class Eval(Resource):
    object: Literal["eval"] = "eval"
    created_at: int
    name: str
    data_source_config: Config
    testing_criteria: list[Json]
    metadata: dict[str, str]


class DeletedEval(Shape):
    object: Literal["eval.deleted"] = "eval.deleted"
    deleted: bool = True
    eval_id: str


def find_suite(eval_id: str) -> Suite:
    return EVAL_IDS.find(Suite.objects.filter(is_archived=False), eval_id)


@transaction.atomic
def create(request: Request, body: NewEval) -> Eval:
    choices = [
        choice_as_defined(version_for(criterion, ("testing_criteria", index)))
        for index, criterion in enumerate(body.testing_criteria)
    ]
    name = body.name or shorten(listing(choice.name for choice in choices), MAX_NAME_LENGTH)
    suite = save_suite(suite=Suite(name=name, owner=request.user), choices=choices, pin=True)
    EvalDetails.objects.create(
        suite=suite,
        item_schema=body.data_source_config.item_schema,
        includes_sample_schema=bool(body.data_source_config.include_sample_schema),
        metadata=body.metadata or {},
    )
    return _describe_evals([suite])[0]


def index(request: Request, query: EvalPaging) -> Page[Eval]:
    suites = Suite.objects.filter(is_archived=False)
    if query.order_by == "created_at":
        found, has_more = query.page_of(suites, EVAL_IDS)
    else:
        remaining = suites.filter(_updated_after_cursor(query))
        found, has_more = query.first_page(remaining, "updated_at", "pk")
    return Page[Eval].of(_describe_evals(found), has_more)


def retrieve(request: Request, eval_id: str) -> Eval:
    return _describe_evals([find_suite(eval_id)])[0]


@transaction.atomic
def update(request: Request, eval_id: str, body: EvalChanges) -> Eval:
    suite = find_suite(eval_id)
    suite.name = body.name or suite.name
    suite.save(update_fields=["name", "updated_at"])
    if "metadata" in body.model_fields_set:
        EvalDetails.objects.update_or_create(
            suite=suite, defaults={"metadata": body.metadata or {}}
        )
    return _describe_evals([suite])[0]


def delete(request: Request, eval_id: str) -> DeletedEval:
    """Archive the eval and cancel its runs, which a program could not reach afterwards."""
    suite = find_suite(eval_id)
    for run in suite.runs.filter(status__in=ACTIVE):
        lifecycle.cancel(run)
    Suite.objects.filter(pk=suite.pk).update(is_archived=True)
    return DeletedEval(eval_id=eval_id)


def _updated_after_cursor(query: EvalPaging) -> Q:
    """Select the suites that follow the cursor when ordered by `updated_at`, then by id."""
    if not query.after:
        return Q()
    cursor = EVAL_IDS.find(Suite.objects.all(), query.after)
    lookup = query.after_lookup
    after_by_time = Q(**{f"updated_at__{lookup}": cursor.updated_at})
    after_by_id = Q(updated_at=cursor.updated_at, **{f"pk__{lookup}": cursor.pk})
    return after_by_id | after_by_time


def _describe_evals(suites: Sequence[Suite]) -> list[Eval]:
    criteria = criteria_of(suites)
    details = EvalDetails.objects.in_bulk([suite.pk for suite in suites])
    return [
        _eval(suite, details.get(suite.pk, EvalDetails()), criteria[suite.pk]) for suite in suites
    ]


def _eval(suite: Suite, details: EvalDetails, criteria: list[Json]) -> Eval:
    schema = line_schema(details.item_schema, with_sample=details.includes_sample_schema)
    return Eval(
        id=EVAL_IDS.of(suite.pk),
        created_at=int(suite.created_at.timestamp()),
        name=suite.name,
        data_source_config=Config(line_schema=schema),
        testing_criteria=criteria,
        metadata=details.metadata,
    )
