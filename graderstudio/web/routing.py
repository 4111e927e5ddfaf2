"""Builds routes, each of which names who may use it and with which methods.

An area's `urls.py` lists its routes with `page`, `form` and `action`. In each, `role` is the least
role that may use the route, or `ANYONE` if no sign-in is needed.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.contrib import messages
from django.contrib.auth.views import redirect_to_login
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse, HttpResponseNotAllowed
from django.http.response import HttpResponseBase
from django.shortcuts import render
from django.urls import URLPattern, path

from graderstudio.accounts.models import Role
from graderstudio.common.errors import RefusedError
from graderstudio.formats.errors import FileError
from graderstudio.web.http import go_back, previous_page

View = Callable[..., HttpResponseBase]

ANYONE = "anyone"
VIEWER = Role.VIEWER
REVIEWER = Role.REVIEWER
EDITOR = Role.EDITOR
ADMIN = Role.ADMIN

VERSION = "graders/<int:pk>/versions/<int:number>/"
"""The start of each route that is about one version of a grader."""


def page(route: str, view: View, role: str, name: str) -> URLPattern:
    """A route that is only read: GET and HEAD."""
    return path(route, Guard(view, role, ("GET", "HEAD")), name=name)


def form(route: str, view: View, role: str, name: str) -> URLPattern:
    """A route that shows a form and receives it: GET, HEAD and POST."""
    return path(route, Guard(view, role, ("GET", "HEAD", "POST")), name=name)


def action(route: str, view: View, role: str, name: str) -> URLPattern:
    """A route that only does something: POST."""
    return path(route, Guard(view, role, ("POST",)), name=name)


@dataclass(frozen=True)
class Guard:
    """Wraps a view, to check the user's role and the method before it is called.

    A `RefusedError` or `FileError` that the view raises is shown to the user, so views needn't
    catch them.
    """

    view: View
    role: str
    methods: tuple[str, ...]

    def __call__(self, request: HttpRequest, **arguments: Any) -> HttpResponseBase:
        if self.role != ANYONE:
            if not request.user.is_authenticated:
                return _ask_to_sign_in(request)
            if not request.user.has_role(self.role):
                raise PermissionDenied(
                    f"This needs the {self.role} role. An admin can give it to you."
                )
        if request.method not in self.methods:
            return HttpResponseNotAllowed(self.methods)
        try:
            return self.view(request, **arguments)
        except (RefusedError, FileError) as refusal:
            return _show_refusal(request, str(refusal))


def _is_from_script(request: HttpRequest) -> bool:
    return "HX-Request" in request.headers


def _ask_to_sign_in(request: HttpRequest) -> HttpResponse:
    """Redirect to the sign-in page.

    A script gets a 401 instead, so that the page and what is typed in it stay put.
    """
    if _is_from_script(request):
        return HttpResponse(status=401)
    if request.method in ("GET", "HEAD"):
        return redirect_to_login(request.get_full_path())
    # A redirect can't repeat a POST, so come back to the page that sent it.
    return redirect_to_login(previous_page(request))


def _show_refusal(request: HttpRequest, message: str) -> HttpResponse:
    """Show the message as an alert for a script, an error page, or on the page that sent a POST."""
    if _is_from_script(request):
        return render(request, "parts/alert.html", {"level": "error", "text": message}, status=422)
    if request.method != "POST":
        return render(
            request, "error.html", {"title": "That didn't work", "text": message}, status=422
        )
    messages.error(request, message)
    return go_back(request)
