"""What the resources share: ids, metadata and pages."""

from collections.abc import Sequence
from typing import Annotated, Any, Generic, Literal, TypeVar

from django.db.models import Model, QuerySet
from pydantic import BaseModel, ConfigDict, Field

from graderstudio.api.errors import ApiError
from graderstudio.common.wording import quote

M = TypeVar("M", bound=Model)

Json = dict[str, Any]
Name = Annotated[str, Field(max_length=200)]
Metadata = Annotated[
    dict[Annotated[str, Field(max_length=64)], Annotated[str, Field(max_length=512)]],
    Field(max_length=16),
]


class Shape(BaseModel):
    """Part of a response, in which every field is always present."""

    model_config = ConfigDict(json_schema_serialization_defaults_required=True, defer_build=True)


class Resource(Shape):
    id: str


class Failure(Shape):
    code: str
    message: str


R = TypeVar("R", bound=Resource)


class Page(Shape, Generic[R]):
    object: Literal["list"] = "list"
    data: list[R]
    first_id: str | None
    last_id: str | None
    has_more: bool

    @classmethod
    def of(cls, data: Sequence[R], has_more: bool) -> "Page[R]":
        first, last = (data[0].id, data[-1].id) if data else (None, None)
        return cls(data=list(data), first_id=first, last_id=last, has_more=has_more)


class Ids:
    """Ids such as `eval_12`, for the thing that the dashboard numbers 12."""

    def __init__(self, prefix: str, noun: str) -> None:
        self._prefix, self._noun = prefix, noun

    def of(self, number: int) -> str:
        return f"{self._prefix}{number}"

    def number(self, text: str) -> int:
        digits = text.removeprefix(self._prefix)
        if digits == text or not digits.isdecimal() or len(digits) > 18:
            raise self.missing(text)
        return int(digits)

    def find(self, things: QuerySet[M], text: str) -> M:
        if found := things.filter(pk=self.number(text)).first():
            return found
        raise self.missing(text)

    def missing(self, text: str) -> ApiError:
        return ApiError(f"There is no {self._noun} with the id {quote(text)}.", status=404)


MOST_ON_A_PAGE = 100


class Paging(BaseModel):
    after: str | None = Field(None, description="The last id of the page before.")
    limit: int = Field(20, ge=1, description=f"More than {MOST_ON_A_PAGE} gives that many.")
    order: Literal["asc", "desc"] = "asc"

    @property
    def size(self) -> int:
        return min(self.limit, MOST_ON_A_PAGE)

    @property
    def beyond(self) -> str:
        """The lookup for what comes after the cursor."""
        return "gt" if self.order == "asc" else "lt"

    def page_of(self, things: QuerySet[M], ids: Ids) -> tuple[list[M], bool]:
        """In order of creation. The cursor still works if its own thing has been deleted."""
        if self.after:
            things = things.filter(**{f"pk__{self.beyond}": ids.number(self.after)})
        return self.cut(things, "pk")

    def cut(self, things: QuerySet[M], *fields: str) -> tuple[list[M], bool]:
        """The first page in this order, and whether there are more."""
        ordered = things.order_by(*fields)
        found = list((ordered if self.order == "asc" else ordered.reverse())[: self.size + 1])
        return found[: self.size], len(found) > self.size
