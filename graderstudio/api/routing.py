"""From a request to a view: the token, the role, the size limit and the body.

A view's annotations say the rest. Its `body`, `form` or `query` argument is validated as the
pydantic model that it is annotated with, and the OpenAPI description is made from the same.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, get_type_hints

from django.conf import settings
from django.http import HttpRequest
from django.http.response import HttpResponseBase
from pydantic import BaseModel, ValidationError

from graderstudio.accounts.models import User
from graderstudio.accounts.tokens import user_for_token
from graderstudio.api.errors import ApiError, json_response
from graderstudio.common.errors import RefusedError
from graderstudio.common.storable import storable
from graderstudio.engine.problems import DefinitionError, explain
from graderstudio.engine.strict_json import parse_json
from graderstudio.formats import limits
from graderstudio.formats.errors import FileError

ANYONE = "anyone"
FORM_OVERHEAD = 64 * 1024
"""Bytes that an upload's form may hold besides the file."""


class Request(HttpRequest):
    """A request whose token has been accepted."""

    user: User


@dataclass(frozen=True)
class Operation:
    """One method on one path: its view, and the least role that may use it."""

    method: str
    path: str
    view: Callable[..., BaseModel | HttpResponseBase]
    role: str
    summary: str
    status: int = 200

    @cached_property
    def shapes(self) -> dict[str, type[BaseModel]]:
        """The model of each of `body`, `form`, `query` and `return` that the view has."""
        hints = get_type_hints(self.view).items()
        return {name: hint for name, hint in hints if issubclass(hint, BaseModel)}

    def respond(self, request: HttpRequest, ids: dict[str, str]) -> HttpResponseBase:
        """Check the token, validate the input and call the view. `ids` come from the path."""
        if self.role != ANYONE:
            request.user = _authorised_user(request, self.role)
        returned = self.view(request, **ids, **self._validated_arguments(request))
        if isinstance(returned, BaseModel):
            return json_response(returned.model_dump(by_alias=True), self.status)
        return returned

    def _validated_arguments(self, request: HttpRequest) -> dict[str, BaseModel]:
        try:
            return {
                name: self.shapes[name].model_validate(read(request))
                for name, read in _READERS.items()
                if name in self.shapes
            }
        except ValidationError as error:
            raise ApiError.of(list(explain(error))) from None


@dataclass(frozen=True)
class Endpoint:
    """The Django view for one path."""

    operations: tuple[Operation, ...]
    csrf_exempt = True  # A cookie opens nothing here, so there is nothing to forge.

    def __call__(self, request: HttpRequest, **ids: str) -> HttpResponseBase:
        by_method = {operation.method: operation for operation in self.operations}
        if request.method not in by_method:
            refusal = ApiError(f"This route takes {' or '.join(by_method)}.", status=405).response()
            refusal["Allow"] = ", ".join(by_method)
            return refusal
        try:
            return by_method[request.method].respond(request, ids)
        except ApiError as error:
            return error.response()
        except (RefusedError, FileError, DefinitionError) as error:
            return ApiError(str(error)).response()


def _authorised_user(request: HttpRequest, role: str) -> User:
    """Return the token's owner, if they have the role. Otherwise raise a 401 or a 403."""
    scheme, _, secret = request.headers.get("Authorization", "").partition(" ")
    user = user_for_token(secret.strip()) if scheme.lower() == "bearer" else None
    if user is None:
        raise ApiError(
            "Send a working token as “Authorization: Bearer TOKEN”. Make one on your account "
            "page, or with “graderstudio token”. A key from OpenAI doesn't work here.",
            status=401,
        )
    if not user.has_role(role):
        raise ApiError(f"This needs the {role} role, which the token's owner lacks.", status=403)
    return user


def _check_size(request: HttpRequest, max_bytes: int, advice: str) -> None:
    length = request.headers.get("Content-Length", "")
    if not length.isdecimal():
        raise ApiError("Send a body, with its Content-Length.", status=411)
    if int(length) > max_bytes:
        message = f"The request is over the limit of {max_bytes // limits.MB} MB. {advice}"
        raise ApiError(message, status=413)


def _read_body(request: HttpRequest) -> Any:
    advice = "Upload the rows to /v1/files, and send the file's id."
    _check_size(request, settings.DATA_UPLOAD_MAX_MEMORY_SIZE, advice)
    try:
        return storable(parse_json(request.body.decode("utf-8-sig")))
    except ValueError as error:
        raise ApiError(f"The body isn't valid JSON: {error}.") from None
    except RecursionError:
        raise ApiError("The body nests too deeply.") from None


def _read_form(request: HttpRequest) -> Any:
    _check_size(request, limits.MAX_BYTES + FORM_OVERHEAD, "Split the file.")
    return storable(request.POST.dict()) | request.FILES.dict()


def _read_query(request: HttpRequest) -> Any:
    return storable({name: value for name, value in request.GET.items() if value})


_READERS = {"body": _read_body, "form": _read_form, "query": _read_query}
