import re
from datetime import timedelta
from io import StringIO

import pytest
from django.core.management import CommandError, call_command
from django.db.models import F

from graderstudio.accounts import people
from graderstudio.accounts.invitations import invite_first_admin
from graderstudio.accounts.models import Token, User
from graderstudio.accounts.tokens import create_token, program_account, user_for_token


def printed_token(*arguments):
    output = StringIO()
    call_command("token", *arguments, stdout=output)
    return output.getvalue().strip()


def test_a_token_is_shown_once_and_only_its_owner_revokes_it(editor, signed_in):
    shown = editor.post("/settings/account/tokens/", {"token_name": "Nightly"})
    secret = shown.context["secret"]
    assert secret in shown.text
    assert "no-store" in shown["Cache-Control"]
    assert secret not in str(Token.objects.values()) + editor.get("/settings/account/").text
    revoke = f"/settings/account/tokens/{Token.objects.get().pk}/"
    assert signed_in("viewer").post(revoke).status_code == 404
    assert user_for_token(secret) == editor.user
    editor.post(revoke)
    assert user_for_token(secret) is None


@pytest.mark.parametrize("secret", ["", "gs_", "\x00", "\ud800"])
def test_other_text_is_nobodys_token(ada, secret):
    create_token(user=ada, name="CI")
    assert user_for_token(secret) is None


def test_an_inactive_users_token_is_refused(ada):
    secret = create_token(user=ada, name="CI")
    User.objects.update(is_active=False)
    assert user_for_token(secret) is None


def test_use_is_noted_at_most_once_a_minute(ada, django_assert_num_queries):
    secret = create_token(user=ada, name="CI")
    user_for_token(secret)
    first = Token.objects.get().last_used_at
    with django_assert_num_queries(1):
        user_for_token(secret)
    Token.objects.update(last_used_at=F("last_used_at") - timedelta(minutes=1))
    user_for_token(secret)
    assert Token.objects.get().last_used_at > first


def test_the_command_prints_only_a_token_on_a_new_data_folder(studio):
    done = studio.command("token")
    assert done.returncode == 0, done.stderr
    assert re.fullmatch(r"gs_[\w-]{43}\n", done.stdout)


def test_the_account_for_programs_is_an_editor_that_cannot_sign_in(db):
    (owner,) = {user_for_token(printed_token()) for _ in range(2)}
    assert owner.role == "editor"
    assert owner.has_usable_password() is False
    assert invite_first_admin()


def test_admins_revoke_its_tokens_and_cannot_change_it(admin):
    secret = printed_token("--name", "Release check")
    assert "Release check" in admin.get("/settings/people/").text
    for action in ("", "deactivate/", "reset-link/"):
        url = f"/settings/people/{program_account().pk}/{action}"
        assert admin.post(url, {"role": "admin"}).status_code == 404
    admin.post(f"/settings/tokens/{Token.objects.get().pk}/")
    assert user_for_token(secret) is None


def test_the_command_makes_a_token_for_an_active_person(ada):
    assert user_for_token(printed_token("--user", "ADA@example.com")) == ada
    people.deactivate(person=ada)
    program_account()
    causes = {ada.email: "deactivated", "bo@example.com": "No account", "": "No account"}
    for email, cause in causes.items():
        with pytest.raises(CommandError, match=cause) as refusal:
            printed_token("--user", email)
        assert refusal.value.returncode == 2
