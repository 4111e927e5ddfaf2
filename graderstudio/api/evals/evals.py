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
from graderstudio.api.shapes import Ids, Json, Metadata, Name, Page, Paging, Resource, Shape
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
    def _is_ours(cls, kind: Any) -> Any:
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
    name = body.name or shorten(listing(choice.name for choice in choices), 200)
    suite = save_suite(suite=Suite(name=name, owner=request.user), choices=choices, pin=True)
    EvalDetails.objects.create(
        suite=suite,
        item_schema=body.data_source_config.item_schema,
        includes_sample_schema=bool(body.data_source_config.include_sample_schema),
        metadata=body.metadata or {},
    )
    return _described([suite])[0]


def index(request: Request, query: EvalPaging) -> Page[Eval]:
    suites = Suite.objects.filter(is_archived=False)
    if query.order_by == "created_at":
        found, has_more = query.page_of(suites, EVAL_IDS)
    else:
        found, has_more = query.cut(suites.filter(_changed_beyond(query)), "updated_at", "pk")
    return Page[Eval].of(_described(found), has_more)


def retrieve(request: Request, eval_id: str) -> Eval:
    return _described([find_suite(eval_id)])[0]


@transaction.atomic
def update(request: Request, eval_id: str, body: EvalChanges) -> Eval:
    suite = find_suite(eval_id)
    suite.name = body.name or suite.name
    suite.save(update_fields=["name", "updated_at"])
    if "metadata" in body.model_fields_set:
        EvalDetails.objects.update_or_create(
            suite=suite, defaults={"metadata": body.metadata or {}}
        )
    return _described([suite])[0]


def delete(request: Request, eval_id: str) -> DeletedEval:
    """Its runs are cancelled, since a program could no longer reach them to do so."""
    suite = find_suite(eval_id)
    for run in suite.runs.filter(status__in=ACTIVE):
        lifecycle.cancel(run)
    Suite.objects.filter(pk=suite.pk).update(is_archived=True)
    return DeletedEval(eval_id=eval_id)


def _changed_beyond(query: EvalPaging) -> Q:
    if not query.after:
        return Q()
    last = EVAL_IDS.find(Suite.objects.all(), query.after)
    tied = Q(updated_at=last.updated_at, **{f"pk__{query.beyond}": last.pk})
    return tied | Q(**{f"updated_at__{query.beyond}": last.updated_at})


def _described(suites: Sequence[Suite]) -> list[Eval]:
    criteria = criteria_of(suites)
    details = EvalDetails.objects.in_bulk([suite.pk for suite in suites])
    return [_eval(each, details.get(each.pk, EvalDetails()), criteria[each.pk]) for each in suites]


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
