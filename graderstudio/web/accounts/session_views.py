"""Joining, signing in and out, and replacing a forgotten password."""

from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth import views as auth_views
from django.contrib.auth.forms import AuthenticationForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from graderstudio.accounts import invitations, mail, passwords
from graderstudio.accounts.models import User
from graderstudio.accounts.throttling import RESET_REQUESTS
from graderstudio.common.errors import RefusedError
from graderstudio.web.accounts.forms import (
    ForgottenPasswordForm,
    JoinForm,
    NewPasswordForm,
    SignInForm,
)
from graderstudio.web.accounts.origins import origin_of, remember_browser


class SignInView(auth_views.LoginView):
    template_name = "accounts/sign_in.html"
    authentication_form = SignInForm
    redirect_authenticated_user = True
    extra_context = {"has_admin": invitations.has_admin}

    def form_valid(self, form: AuthenticationForm) -> HttpResponse:
        return remember_browser(super().form_valid(form), form.cleaned_data["username"])


sign_in = SignInView.as_view()
sign_out = auth_views.LogoutView.as_view()


@never_cache
@sensitive_post_parameters("password")
def join(request: HttpRequest, secret: str) -> HttpResponse:
    """Make an account from an invitation's link, and sign in to it."""
    invitation = invitations.find_invitation(secret)
    if invitation is None:
        advice = "If you have an account already, sign in. If not, ask an admin for a new link."
        return _expired_link_page(request, f"It works only once, and only for a week. {advice}")
    form = JoinForm(request.POST or None, invited_email=invitation.email)
    if form.is_valid():
        user = invitations.accept(invitation=invitation, **form.cleaned_data)
        return _sign_in_and_go_home(request, user)
    return render(request, "accounts/join.html", {"form": form, "invitation": invitation})


def forgotten_password(request: HttpRequest) -> HttpResponse:
    """E-mail a reset link. The page is the same whether or not the address has an account."""
    form = ForgottenPasswordForm(request.POST or None)
    context = {"form": form, "can_mail": mail.can_send_links()}
    if mail.can_send_links() and form.is_valid():
        try:
            _mail_reset_link(request, form.cleaned_data["email"])
            context["asked_for"] = form.cleaned_data["email"]
        except RefusedError as refusal:
            form.add_error(None, str(refusal))
    return render(request, "accounts/forgotten_password.html", context)


def _mail_reset_link(request: HttpRequest, email: str) -> None:
    RESET_REQUESTS.admit(email=email, origin=origin_of(request, email))
    user = User.objects.people().filter(email=email, is_active=True).first()
    if user:
        secret = passwords.create_reset_link(user=user)
        mail.send_reset_link(to=user.email, path=reverse("password-reset", args=[secret]))


@never_cache
@sensitive_post_parameters("password")
def reset_password(request: HttpRequest, secret: str) -> HttpResponse:
    link = passwords.find_reset_link(secret)
    if link is None:
        return _expired_link_page(
            request, "It works only once, and only for a day. Ask for a new one."
        )
    form = NewPasswordForm(request.POST or None)
    if form.is_valid():
        user = passwords.reset_password(link=link, password=form.cleaned_data["password"])
        messages.success(request, "Your password has been changed.")
        return _sign_in_and_go_home(request, user)
    return render(request, "accounts/reset_password.html", {"form": form, "person": link.user})


def _sign_in_and_go_home(request: HttpRequest, user: User) -> HttpResponse:
    login(request, user)
    return remember_browser(redirect("home"), user.email)


def _expired_link_page(request: HttpRequest, text: str) -> HttpResponse:
    context = {"title": "This link has expired", "text": text}
    return render(request, "error.html", context, status=404)
