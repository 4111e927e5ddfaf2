"""The team, as an admin manages it."""

from django.conf import settings
from django.contrib import messages
from django.db.models.functions import Lower
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache

from graderstudio.accounts import invitations, mail, passwords, people
from graderstudio.accounts.models import Invitation, Role, Token, User
from graderstudio.web.accounts.forms import InvitationForm, RoleForm
from graderstudio.web.http import Request


def index(request: Request) -> HttpResponse:
    context = {
        "people": User.objects.people().order_by("-is_active", Lower("name")),
        "invitations": invitations.open_invitations().select_related("invited_by").order_by("-pk"),
        "program_tokens": Token.objects.filter(user__is_program=True),
    }
    return render(request, "accounts/people.html", context)


@never_cache
def invite(request: Request) -> HttpResponse:
    form = InvitationForm(request.POST or None)
    if not form.is_valid():
        return render(request, "accounts/invite.html", {"form": form})
    email = form.cleaned_data["email"]
    role = form.cleaned_data["role"]
    secret = invitations.invite(role=role, email=email, invited_by=request.user)
    path = reverse("join", args=[secret])
    if email and settings.EMAIL_ENABLED:
        _mail_invitation(request, email, role, path)
    context = {"email": email, "role": role, "link": _link_to_copy(request, path)}
    return render(request, "accounts/new_invitation.html", context)


def _mail_invitation(request: Request, email: str, role: str, path: str) -> None:
    """E-mail the invitation's link, and tell the admin whether it was sent."""
    if not mail.can_send_links():
        cause = "GRADERSTUDIO_URL isn't set on the server"
    elif mail.send_invitation(to=email, path=path, role=role, invited_by=request.user):
        messages.success(request, f"The link was e-mailed to {email}.")
        return
    else:
        cause = "the mail server didn't take it (the server's log says why)"
    messages.warning(request, f"No e-mail was sent, because {cause}. Send the link yourself.")


def withdraw_invitation(request: Request, pk: int) -> HttpResponse:
    get_object_or_404(Invitation, pk=pk).delete()
    messages.success(request, "The invitation's link no longer works.")
    return redirect("people")


def detail(request: Request, pk: int) -> HttpResponse:
    """A person's page, where their role is changed."""
    person = _find_person(pk)
    form = RoleForm(request.POST or None, initial={"role": person.role})
    if not form.is_valid():
        return render(request, "accounts/person.html", {"person": person, "form": form})
    role = form.cleaned_data["role"]
    people.change_role(person=person, role=role)
    messages.success(request, f"{person} now has the {role} role.")
    gave_up_admin = person == request.user and role != Role.ADMIN
    return redirect("account" if gave_up_admin else "people")


def deactivate(request: Request, pk: int) -> HttpResponse:
    person = _find_person(pk)
    people.deactivate(person=person)
    if person == request.user:
        return redirect("sign-in")
    messages.success(request, f"{person} has been deactivated and signed out.")
    return redirect("people")


def reactivate(request: Request, pk: int) -> HttpResponse:
    person = _find_person(pk)
    people.reactivate(person=person)
    messages.success(request, f"{person} can sign in again.")
    return redirect("people")


@never_cache
def create_reset_link(request: Request, pk: int) -> HttpResponse:
    person = _find_person(pk)
    secret = passwords.create_reset_link(user=person, made_by=request.user)
    link = _link_to_copy(request, reverse("password-reset", args=[secret]))
    return render(request, "accounts/new_reset_link.html", {"person": person, "link": link})


def revoke_program_token(request: Request, pk: int) -> HttpResponse:
    token = get_object_or_404(Token, pk=pk, user__is_program=True)
    token.delete()
    messages.success(request, f"“{token}” no longer works.")
    return redirect("people")


def _find_person(pk: int) -> User:
    return get_object_or_404(User.objects.people(), pk=pk)


def _link_to_copy(request: Request, path: str) -> str:
    """Return the path as a full URL.

    It is shown only to the admin who asked, so without a `PUBLIC_URL` the address that they are
    using will do.
    """
    return request.build_absolute_uri(settings.PUBLIC_URL + path)
