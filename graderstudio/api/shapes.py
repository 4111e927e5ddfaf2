"""What the resources share: ids, metadata and pages."""

from collections.abc import Sequence
from typing import Annotated, Any, Generic, Literal, TypeVar

from django.db.models import Model, QuerySet
from pydantic import BaseModel, ConfigDict, Field

from graderstudio.api.errors import ApiError
from graderstudio.common.wording import quote

M = TypeVar("M", bound=Model)

MAX_NAME_LENGTH = 200
_MAX_ID_DIGITS = 18  # Any number of this length fits a 64-bit column.

Json = dict[str, Any]
Name = Annotated[str, Field(max_length=MAX_NAME_LENGTH)]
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
        return cls(
            data=list(data),
            first_id=data[0].id if data else None,
            last_id=data[-1].id if data else None,
            has_more=has_more,
        )


class Ids:
    """Converts between an API id, such as `eval_12`, and the dashboard's number for it, 12."""

    def __init__(self, prefix: str, noun: str) -> None:
        self._prefix = prefix
        self._noun = noun

    def of(self, number: int) -> str:
        """Return the id for a number."""
        return f"{self._prefix}{number}"

    def number(self, api_id: str) -> int:
        """Return the number in an id. Raises a 404 if the id is malformed."""
        digits = api_id.removeprefix(self._prefix)
        has_prefix = digits != api_id
        if not has_prefix or not digits.isdecimal() or len(digits) > _MAX_ID_DIGITS:
            raise self.not_found(api_id)
        return int(digits)

    def find(self, queryset: QuerySet[M], api_id: str) -> M:
        """Return the object with this id, or raise a 404."""
        if found := queryset.filter(pk=self.number(api_id)).first():
            return found
        raise self.not_found(api_id)

    def not_found(self, api_id: str) -> ApiError:
        return ApiError(f"There is no {self._noun} with the id {quote(api_id)}.", status=404)


MAX_PAGE_SIZE = 100


class Paging(BaseModel):
    after: str | None = Field(None, description="The last id of the page before.")
    limit: int = Field(20, ge=1, description=f"More than {MAX_PAGE_SIZE} gives that many.")
    order: Literal["asc", "desc"] = "asc"

    @property
    def size(self) -> int:
        return min(self.limit, MAX_PAGE_SIZE)

    @property
    def after_lookup(self) -> str:
        """The ORM lookup that selects what comes after the cursor, in the order asked for."""
        return "gt" if self.order == "asc" else "lt"

    def page_of(self, queryset: QuerySet[M], ids: Ids) -> tuple[list[M], bool]:
        """Return the page after the cursor, in order of creation, and whether there are more.

        The cursor still works if the object that it names has been deleted.
        """
        if self.after:
            queryset = queryset.filter(**{f"pk__{self.after_lookup}": ids.number(self.after)})
        return self.first_page(queryset, "pk")

    def first_page(self, queryset: QuerySet[M], *order_by: str) -> tuple[list[M], bool]:
        """Return the first page when ordered by these fields, and whether there are more."""
        ordered = queryset.order_by(*order_by)
        if self.order == "desc":
            ordered = ordered.reverse()
        found = list(ordered[: self.size + 1])  # The extra one shows whether there are more.
        return found[: self.size], len(found) > self.size
