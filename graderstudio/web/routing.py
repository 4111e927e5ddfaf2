"""Every route names who may use it, and with which methods."""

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
VIEWER, REVIEWER, EDITOR, ADMIN = Role.VIEWER, Role.REVIEWER, Role.EDITOR, Role.ADMIN

VERSION = "graders/<int:pk>/versions/<int:number>/"
"""The start of each route that is about one version of a grader."""


def page(route: str, view: View, role: str, name: str) -> URLPattern:
    return path(route, Guard(view, role, ("GET", "HEAD")), name=name)


def form(route: str, view: View, role: str, name: str) -> URLPattern:
    return path(route, Guard(view, role, ("GET", "HEAD", "POST")), name=name)


def action(route: str, view: View, role: str, name: str) -> URLPattern:
    return path(route, Guard(view, role, ("POST",)), name=name)


@dataclass(frozen=True)
class Guard:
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
            return _explain(request, str(refusal))


def _is_from_script(request: HttpRequest) -> bool:
    return "HX-Request" in request.headers


def _ask_to_sign_in(request: HttpRequest) -> HttpResponse:
    """A script gets a status to act on, so that the page and what is typed in it stay put."""
    if _is_from_script(request):
        return HttpResponse(status=401)
    is_page = request.method in ("GET", "HEAD")
    return redirect_to_login(request.get_full_path() if is_page else previous_page(request))


def _explain(request: HttpRequest, message: str) -> HttpResponse:
    if _is_from_script(request):
        return render(request, "parts/alert.html", {"level": "error", "text": message}, status=422)
    if request.method != "POST":
        return render(
            request, "error.html", {"title": "That didn't work", "text": message}, status=422
        )
    messages.error(request, message)
    return go_back(request)
