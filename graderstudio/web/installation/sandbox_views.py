"""Whether graders may run code on a machine that can't isolate it."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render

from graderstudio.connections.models import Preferences
from graderstudio.connections.sandboxing import why_code_is_off
from graderstudio.engine.sandbox import isolation_problem
from graderstudio.web.http import Request


def sandbox(request: Request) -> HttpResponse:
    if request.method == "POST":
        preferences = Preferences.current()
        preferences.allow_unisolated_code = request.POST.get("allow") == "yes"
        preferences.save()
        messages.success(request, "Saved.")
        return redirect("sandbox")
    context = {"problem": isolation_problem(), "is_off": bool(why_code_is_off())}
    return render(request, "settings/sandbox.html", context)
