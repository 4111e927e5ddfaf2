"""The model connections that an admin sets up."""

from dataclasses import asdict

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.debug import sensitive_post_parameters

from graderstudio.common.errors import RefusedError
from graderstudio.common.wording import count
from graderstudio.connections import services
from graderstudio.connections.models import CachedReply, Connection
from graderstudio.connections.selectors import available_connections
from graderstudio.providers.presets import PRESETS
from graderstudio.web.http import Request, number_in
from graderstudio.web.installation.forms import ConnectionForm


def index(request: Request) -> HttpResponse:
    cached = CachedReply.objects.count() if request.user.is_admin else 0
    context = {"connections": available_connections(), "cached": cached}
    return render(request, "connections/index.html", context)


@sensitive_post_parameters("key")
def edit(request: Request, pk: int | None = None) -> HttpResponse:
    """Edit a connection or, without `pk`, add one."""
    connection = get_object_or_404(Connection, pk=pk) if pk else _new_connection()
    form = ConnectionForm(request.POST or None, instance=connection)
    if form.is_valid():
        return _save(request, form.instance)
    presets = {key: asdict(preset) for key, preset in PRESETS.items()}
    return render(request, "connections/edit.html", {"form": form, "presets": presets})


def _save(request: Request, connection: Connection) -> HttpResponse:
    """Save the connection, and tell the admin whether it works."""
    probe = services.save_connection(connection=connection)
    if not probe.ok:
        messages.warning(request, f"Saved, but it doesn't work yet. {probe.message}")
    elif connection.is_default and not connection.default_model:
        messages.warning(request, "Saved. Now choose a default model, so that rubrics can run.")
        return redirect("connection", connection.pk)
    else:
        messages.success(request, f"Saved. {probe.message}")
    return redirect("connections")


@sensitive_post_parameters("key")
def test(request: Request) -> HttpResponse:
    """Try what is typed in the form, without saving it."""
    saved = Connection.objects.filter(pk=number_in(request.POST, "connection")).first()
    form = ConnectionForm(request.POST, instance=saved)
    if not form.is_valid():
        first_field, errors = next(iter(form.errors.items()))
        raise RefusedError(f"{form[first_field].label}: {errors[0]}")
    probe = services.try_connection(form.instance)
    return render(request, "connections/probe.html", {"probe": probe})


def delete(request: Request, pk: int) -> HttpResponse:
    connection = get_object_or_404(Connection, pk=pk)
    connection.delete()
    messages.success(request, f"{connection} and its key were removed.")
    return redirect("connections")


def empty_cache(request: Request) -> HttpResponse:
    forgotten = count(services.empty_cache(), "reply", "replies")
    messages.success(request, f"Forgot {forgotten}. Models will be asked afresh.")
    return redirect("connections")


def _new_connection() -> Connection:
    preset = PRESETS["openai"]
    return Connection(
        preset="openai",
        name=preset.label,
        base_url=preset.base_url,
        embedding_model=preset.embedding_model,
        calls_at_once=8,
    )
