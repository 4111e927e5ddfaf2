import re

import pytest
from django.core.management import call_command
from django.test import Client
from django.utils import timezone

from graderstudio.accounts import mail, passwords, people
from graderstudio.accounts.models import ResetLink
from tests.support.accounts import NEW_PASSWORD, PASSWORD, is_signed_in, session_of, try_password


def ask(email="ada@example.com", **request):
    """Ask for a reset link, and wait until any e-mail has been sent."""
    page = Client().post("/password/", {"email": email}, **request)
    mail.background.submit(lambda: None).result()
    return page


def test_changing_a_password_needs_the_old_one_and_ends_other_sessions(ada):
    here = session_of(ada)
    elsewhere = session_of(ada)
    fields = {"current": PASSWORD, "password": NEW_PASSWORD}
    refused = here.post("/settings/account/password/", fields | {"current": "a guess"})
    assert "your current password" in refused.text
    assert is_signed_in(elsewhere)
    here.post("/settings/account/password/", fields)
    assert is_signed_in(here)
    assert not is_signed_in(elsewhere)
    assert [try_password(each).status_code for each in (PASSWORD, NEW_PASSWORD)] == [200, 302]


def test_an_admins_link_sets_a_password_once(admin, ada, client):
    elsewhere = session_of(ada)
    link, spare = (
        admin.post(f"/settings/people/{ada.pk}/reset-link/").context["link"] for _ in range(2)
    )
    assert link.split("/")[-2] not in str(ResetLink.objects.values())
    assert "too common" in client.post(link, {"password": "password"}).text
    client.post(link, {"password": NEW_PASSWORD})
    assert is_signed_in(client)
    assert not is_signed_in(elsewhere)
    assert try_password(NEW_PASSWORD).status_code == 302
    assert [Client().get(each).status_code for each in (link, spare)] == [404, 404]


def test_a_link_expires(ada):
    secret = passwords.create_reset_link(user=ada)
    ResetLink.objects.update(expires_at=timezone.now())
    assert passwords.find_reset_link(secret) is None


def test_the_mailed_link_works_and_ignores_the_host_header(ada, can_mail, mailoutbox, client):
    ask("ADA@example.com", headers={"Host": "elsewhere.example"})
    (message,) = mailoutbox
    assert message.to == [ada.email]
    link = re.search(r"https://graders\.example\.com/password/\S+", message.body)[0]
    ask()  # Anyone can ask, so asking again mustn't void the first.
    client.post(link, {"password": NEW_PASSWORD})
    assert is_signed_in(client)


def test_answers_and_limits_are_the_same_for_every_address(ada, person, can_mail, mailoutbox):
    people.deactivate(person=person("viewer", "Gone"))

    def answers(email):
        pages = [ask(email).text.replace(email, "") for _ in range(4)]
        return [re.sub(r'token" value="\w+"', "", page) for page in pages]

    known = answers(ada.email)
    assert known == answers("nobody@example.com") == answers("gone@example.com")
    assert "Check your e-mail" in known[2]
    assert "Wait 15 minutes" in known[3]
    assert [message.to for message in mailoutbox] == [[ada.email]] * 3


@pytest.mark.parametrize("missing", ["PUBLIC_URL", "EMAIL_ENABLED"])
def test_without_mail_it_says_to_ask_an_admin(ada, can_mail, settings, mailoutbox, missing):
    setattr(settings, missing, "")
    assert "Ask an admin" in ask().text
    assert mailoutbox == []
    assert not ResetLink.objects.exists()


def test_a_password_can_be_replaced_from_the_command_line(ada, monkeypatch):
    session = session_of(ada)
    secret = passwords.create_reset_link(user=ada)
    monkeypatch.setattr("getpass.getpass", lambda prompt: NEW_PASSWORD)
    call_command("changepassword", ada.email)
    assert try_password(NEW_PASSWORD).status_code == 302
    assert not is_signed_in(session)
    assert passwords.find_reset_link(secret) is None
