from functools import partial

import pytest

from graderstudio.accounts import invitations, passwords, people, tokens
from graderstudio.accounts.models import User
from tests.support.accounts import count_allowed_at_once, is_signed_in, session_of, try_password

DEMOTE = partial(people.change_role, role="editor")


def test_a_new_role_applies_to_open_sessions_and_tokens(admin, ada):
    session = session_of(ada)
    token = tokens.create_token(user=ada, name="CI")
    admin.post(f"/settings/people/{ada.pk}/", {"role": "viewer"})
    assert session.get("/datasets/new/").status_code == 403
    assert tokens.user_for_token(token).role == "viewer"


def test_deactivation_ends_sessions_tokens_and_links_for_good(admin, ada):
    busy = session_of(ada)
    idle = session_of(ada)
    token = tokens.create_token(user=ada, name="CI")
    link = passwords.create_reset_link(user=ada)
    admin.post(f"/settings/people/{ada.pk}/deactivate/")
    assert not is_signed_in(busy)
    assert tokens.user_for_token(token) is None
    assert try_password().status_code == 200

    admin.post(f"/settings/people/{ada.pk}/reactivate/")
    assert not is_signed_in(idle)
    assert tokens.user_for_token(token) is None
    assert passwords.find_reset_link(link) is None
    assert try_password().status_code == 302


@pytest.mark.parametrize("remove", [DEMOTE, people.deactivate])
def test_a_former_admins_links_stop_working(person, remove):
    stays = person("admin")
    leaves = person("admin", "Leaver")

    def make_links():
        invitation = invitations.invite(role="admin", invited_by=leaves)
        return invitation, passwords.create_reset_link(user=stays, made_by=leaves)

    def found(invitation, reset):
        return [invitations.find_invitation(invitation), passwords.find_reset_link(reset)]

    before = make_links()
    assert all(found(*before))
    remove(person=leaves)
    from_a_request_under_way = make_links()
    assert not any(found(*from_a_request_under_way))
    people.reactivate(person=leaves)
    people.change_role(person=leaves, role="admin")
    assert not any(found(*before))


@pytest.mark.parametrize("action", ["", "deactivate/"])
def test_the_last_active_admin_stays(admin, person, action):
    people.deactivate(person=person("admin", "Gone"))
    page = admin.post(f"/settings/people/{admin.user.pk}/{action}", {"role": "viewer"}, follow=True)
    assert "is the only admin" in page.text
    assert list(User.objects.active_admins()) == [admin.user]


def test_an_admin_who_stands_down_lands_on_a_page_they_may_see(admin, person):
    person("admin", "Next")
    page = admin.post(f"/settings/people/{admin.user.pk}/", {"role": "viewer"}, follow=True)
    assert "now has the viewer role" in page.text


@pytest.mark.django_db(transaction=True)
def test_admins_removed_at_the_same_moment_leave_one(person):
    removals = [
        partial(remove, person=person("admin", f"Admin{number}"))
        for number, remove in enumerate([DEMOTE, people.deactivate] * 3)
    ]
    assert count_allowed_at_once(*removals) == 5
    assert User.objects.active_admins().count() == 1


def test_a_person_changes_their_own_name_and_nothing_else(editor):
    assert "required" in editor.post("/settings/account/name/", {"name": " "}).text
    editor.post("/settings/account/name/", {"name": "Eddie", "role": "admin"})
    assert User.objects.values_list("name", "role").get() == ("Eddie", "editor")
