"""Forms for signing in, joining, one's own account, and managing people."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.contrib.auth.forms import AuthenticationForm
from django.contrib.auth.password_validation import validate_password
from django.http import HttpRequest

from graderstudio.accounts.invitations import ADDRESS_TAKEN
from graderstudio.accounts.models import Role, User
from graderstudio.accounts.throttling import KNOWN_BROWSER, PASSWORDS
from graderstudio.accounts.tokens import LONGEST_NAME
from graderstudio.common.errors import RefusedError
from graderstudio.web.accounts.origins import origin_of

ROLE_CHOICES = [
    (Role.VIEWER, "Viewer: reads graders, datasets and results"),
    (Role.REVIEWER, "Reviewer: also labels rows and comments"),
    (Role.EDITOR, "Editor: also writes graders, adds datasets and starts runs"),
    (Role.ADMIN, "Admin: also manages people and model connections"),
]


class EmailField(forms.EmailField):
    """An e-mail address, which is cleaned to lower case."""

    def __init__(self, *, label: str = "E-mail", **options: Any) -> None:
        super().__init__(label=label, max_length=254, **options)

    def clean(self, value: Any) -> Any:
        return super().clean(value.lower() if value else value)


def _new_password_field(label: str) -> forms.CharField:
    return forms.CharField(
        label=label,
        strip=False,
        help_text="At least 8 characters.",
        validators=[validate_password],
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
    )


@contextmanager
def _password_attempt(email: str, origin: str) -> Iterator[None]:
    """Throttle the password check in the block. The attempt counts only if the block raises."""
    try:
        PASSWORDS.admit(email=email, origin=origin)
    except RefusedError as refusal:
        raise forms.ValidationError(str(refusal)) from None
    yield
    PASSWORDS.forgive(email=email, origin=origin)


class SignInForm(AuthenticationForm):
    request: HttpRequest
    username = EmailField(widget=forms.EmailInput({"autofocus": True, "autocomplete": "username"}))
    error_messages = {"invalid_login": "That e-mail and password don't match an account."}

    def clean(self) -> dict[str, Any]:
        if self.errors:  # No password will be checked, so there is nothing to count or forgive.
            return self.cleaned_data
        email = self.cleaned_data["username"]
        with _password_attempt(email, origin_of(self.request, email)):
            return super().clean()


class JoinForm(forms.Form):
    """The details of a new account, from someone who follows an invitation's link."""

    name = forms.CharField(
        label="Your name", max_length=100, widget=forms.TextInput({"autofocus": True})
    )
    email = EmailField(widget=forms.EmailInput({"autocomplete": "username"}))
    password = _new_password_field("Password")

    def __init__(self, data: Any, *, invited_email: str) -> None:
        super().__init__(data, initial={"email": invited_email})
        if invited_email:
            self.fields["email"].disabled = True
            self.fields["email"].help_text = "The invitation is for this address."

    def clean_email(self) -> Any:
        if User.objects.filter(email=self.cleaned_data["email"]).exists():
            raise forms.ValidationError(ADDRESS_TAKEN)
        return self.cleaned_data["email"]


class ForgottenPasswordForm(forms.Form):
    email = EmailField(widget=forms.EmailInput({"autofocus": True, "autocomplete": "username"}))


class NewPasswordForm(forms.Form):
    password = _new_password_field("New password")


class ChangePasswordForm(NewPasswordForm):
    current = forms.CharField(
        label="Current password",
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "current-password"}),
    )
    field_order = ["current", "password"]

    def __init__(self, data: Any, *, user: User) -> None:
        super().__init__(data)
        self.user = user

    def clean_current(self) -> None:
        with _password_attempt(self.user.email, KNOWN_BROWSER):
            if not self.user.check_password(self.cleaned_data["current"]):
                raise forms.ValidationError("That isn't your current password.")


class NameForm(forms.Form):
    name = forms.CharField(label="Your name", max_length=100)


class TokenForm(forms.Form):
    token_name = forms.CharField(
        label="What is it for?",
        max_length=LONGEST_NAME,
        widget=forms.TextInput({"placeholder": "Nightly checks"}),
    )


class RoleForm(forms.Form):
    role = forms.ChoiceField(choices=ROLE_CHOICES, initial=Role.EDITOR, widget=forms.RadioSelect)


class InvitationForm(RoleForm):
    email = EmailField(
        required=False,
        help_text="The account will have this address. Leave it empty to let them choose.",
        widget=forms.EmailInput({"autofocus": True, "autocomplete": "off"}),
    )
    field_order = ["email", "role"]

    def clean_email(self) -> Any:
        email = self.cleaned_data["email"]
        person = User.objects.people().filter(email=email).first()
        if person:
            advice = "change their role" if person.is_active else "reactivate them"
            raise forms.ValidationError(f"{person} already has an account. You can {advice}.")
        return email
