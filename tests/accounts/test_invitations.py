import socket

import pytest
from django.test import Client
from django.utils import timezone

from graderstudio.accounts import invitations
from graderstudio.accounts.models import Invitation, User
from graderstudio.common.errors import RefusedError
from tests.support.accounts import PASSWORD

ACCOUNT = {"name": "Bo", "email": "other@example.com", "password": PASSWORD}


def invite(admin, email="Bo@Example.com", role="reviewer", **request):
    return admin.post("/settings/people/invite/", {"email": email, "role": role}, **request)


@pytest.mark.parametrize(
    ("sent_to", "joins_as"), [("Bo@Example.com", "bo@example.com"), ("", "other@example.com")]
)
def test_an_invitation_gives_its_role_and_its_address(admin, sent_to, joins_as):
    shown = invite(admin, sent_to)
    link = shown.context["link"]
    assert link in shown.text
    assert "no-store" in shown["Cache-Control"]
    assert link.split("/")[-2] not in admin.get("/settings/people/").text
    user = Client().post(link, ACCOUNT | {"role": "admin"}, follow=True).context["user"]
    assert user.email == joins_as
    assert user.role == "reviewer"
    assert Client().get(link).status_code == 404


def test_withdrawn_replaced_and_old_invitations_stop_working(admin, client):
    replaced = invite(admin, role="admin")
    withdrawn = invite(admin)
    admin.post(f"/settings/invitations/{Invitation.objects.get().pk}/")
    old = invite(admin, "cy@example.com")
    Invitation.objects.update(expires_at=timezone.now())
    for shown in (replaced, withdrawn, old):
        assert client.get(shown.context["link"]).status_code == 404


def test_an_address_gets_only_one_account(admin, ada):
    assert "Ada already has an account" in invite(admin, "ADA@example.com").text
    invitation = invitations.find_invitation(invitations.invite(role="viewer"))
    with pytest.raises(RefusedError, match="already has an account"):
        invitations.accept(invitation=invitation, name="A", email=ada.email, password=PASSWORD)
    assert Invitation.objects.count() == 1
    assert User.objects.count() == 2


def test_the_mailed_link_ignores_the_host_header(admin, can_mail, mailoutbox):
    shown = invite(admin, headers={"Host": "elsewhere.example"})
    (message,) = mailoutbox
    assert message.to == ["bo@example.com"]
    assert shown.context["link"].startswith("https://graders.example.com/join/")
    assert shown.context["link"] in message.body.splitlines()


def test_without_a_public_address_nothing_is_mailed(admin, can_mail, settings, mailoutbox):
    settings.PUBLIC_URL = ""
    assert "GRADERSTUDIO_URL" in invite(admin).text
    assert mailoutbox == []


def test_a_failed_send_still_shows_the_link(admin, can_mail, settings, client):
    with socket.socket() as not_listening:
        not_listening.bind(("127.0.0.1", 0))
        settings.EMAIL_BACKEND = "django.core.mail.backends.smtp.EmailBackend"
        settings.EMAIL_HOST, settings.EMAIL_PORT = not_listening.getsockname()
        shown = invite(admin)
    assert "No e-mail was sent" in shown.text
    assert client.get(shown.context["link"]).status_code == 200
