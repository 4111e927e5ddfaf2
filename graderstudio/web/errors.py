"""Error pages, in the same plain words as the rest."""

from django.http import HttpRequest, HttpResponse
from django.template.loader import render_to_string


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    causes = {
        "DisallowedHost": "This address isn't allowed. An admin can add it to GRADERSTUDIO_HOSTS.",
        "RequestDataTooBig": "That is too much to paste. Save it as a file and upload that.",
    }
    text = causes.get(type(exception).__name__, "The request couldn't be understood.")
    return _page(400, "That didn't work", text)


def forbidden(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _page(403, "You can't do that", str(exception) or "Ask an admin for access.")


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _page(404, "There is nothing here", "The link may be mistyped, expired or withdrawn.")


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    """The page for a failed CSRF check."""
    text = "Go back, reload the page and try again. What you typed will still be there."
    return _page(403, "That page was out of date", text)


def server_error(request: HttpRequest) -> HttpResponse:
    text = "It is our fault, not yours. The server's log has the details for an admin."
    return _page(500, "Something went wrong", text)


def _page(status: int, title: str, text: str) -> HttpResponse:
    """Render an error page without the request, whose session or database may be what failed."""
    return HttpResponse(
        render_to_string("error.html", {"title": title, "text": text}), status=status
    )
