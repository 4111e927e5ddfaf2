"""One's own name, password and API tokens."""

from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.forms import Form
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from graderstudio.accounts import passwords, tokens
from graderstudio.web.accounts.forms import ChangePasswordForm, NameForm, TokenForm
from graderstudio.web.http import Request


def show(request: Request, **invalid_forms: Form) -> HttpResponse:
    """The account page.

    A form in `invalid_forms` is shown, with its errors, in place of the blank one.
    """
    forms = {
        "name_form": NameForm(initial={"name": request.user.name}),
        "password_form": ChangePasswordForm(None, user=request.user),
        "token_form": TokenForm(),
    }
    return render(request, "accounts/account.html", forms | invalid_forms)


def rename(request: Request) -> HttpResponse:
    form = NameForm(request.POST)
    if not form.is_valid():
        return show(request, name_form=form)
    request.user.name = form.cleaned_data["name"]
    request.user.save(update_fields=["name"])
    messages.success(request, "Your name has been saved.")
    return redirect("account")


@sensitive_post_parameters("current", "password")
def change_password(request: Request) -> HttpResponse:
    form = ChangePasswordForm(request.POST, user=request.user)
    if not form.is_valid():
        return show(request, password_form=form)
    passwords.set_password(user=request.user, password=form.cleaned_data["password"])
    update_session_auth_hash(request, request.user)
    messages.success(request, "Your password has been changed, and you are signed out elsewhere.")
    return redirect("account")


@never_cache
def create_token(request: Request) -> HttpResponse:
    form = TokenForm(request.POST)
    if not form.is_valid():
        return show(request, token_form=form)
    name = form.cleaned_data["token_name"]
    secret = tokens.create_token(user=request.user, name=name)
    return render(request, "accounts/new_token.html", {"name": name, "secret": secret})


def revoke_token(request: Request, pk: int) -> HttpResponse:
    token = get_object_or_404(request.user.tokens, pk=pk)
    token.delete()
    messages.success(request, f"“{token}” no longer works.")
    return redirect("account")
