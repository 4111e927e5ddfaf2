"""Errors in OpenAI's shape, whatever raised them."""

from collections.abc import Callable

from django.http import HttpRequest, HttpResponse
from pydantic import BaseModel

from graderstudio.db.fields import dump_json
from graderstudio.engine.problems import Problem

_CODES = {
    400: "invalid_value",
    401: "invalid_api_key",
    403: "insufficient_permissions",
    404: "not_found",
    405: "method_not_allowed",
    411: "length_required",
    413: "request_too_large",
}
_ERROR_PAGE_MESSAGES = {
    400: "The request couldn't be read, or its address isn't one of GRADERSTUDIO_HOSTS.",
    404: "There is no such route. /v1/openapi.json lists them.",
}
_SERVER_ERROR = "Something went wrong on our side. The server's log has the details for an admin."
_MAX_PROBLEMS_SHOWN = 10


class ErrorDetail(BaseModel):
    message: str
    type: str
    param: str | None
    code: str | None


class ErrorBody(BaseModel):
    error: ErrorDetail


class ApiError(Exception):
    """An error to answer the request with. `param` names the part of the request at fault."""

    def __init__(self, message: str, *, status: int = 400, param: str | None = None) -> None:
        super().__init__(message)
        self.status = status
        self.param = param

    @classmethod
    def of(cls, problems: list[Problem], within: tuple[str | int, ...] = ()) -> "ApiError":
        """Return a 400 that lists the problems. Their paths start at `within` in the request."""
        located = [
            Problem((*within, *problem.path), problem.message)
            for problem in problems[:_MAX_PROBLEMS_SHOWN]
        ]
        return cls(" ".join(map(str, located)), param=located[0].place or None)

    def response(self) -> HttpResponse:
        detail = {
            "message": str(self),
            "type": "server_error" if self.status >= 500 else "invalid_request_error",
            "param": self.param,
            "code": _CODES.get(self.status),
        }
        return json_response({"error": detail}, self.status)


def json_response(value: object, status: int = 200) -> HttpResponse:
    return HttpResponse(dump_json(value), content_type="application/json", status=status)


Handler = Callable[[HttpRequest], HttpResponse]


def errors_as_json(get_response: Handler) -> Handler:
    """Middleware that replaces HTML error pages under /v1/ with JSON errors.

    Django makes such pages before it reaches a view, or after one has failed.
    """

    def replace_pages(request: HttpRequest) -> HttpResponse:
        response = get_response(request)
        status = response.status_code
        is_error_page = status >= 400 and "html" in response.get("Content-Type", "")
        if is_error_page and f"{request.path}/".startswith("/v1/"):
            message = _ERROR_PAGE_MESSAGES.get(status, _SERVER_ERROR)
            return ApiError(message, status=status).response()
        return response

    return replace_pages
