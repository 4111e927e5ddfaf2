from functools import partial

import pytest
from django.test import Client
from django.utils import timezone

from graderstudio.accounts.models import Attempt
from graderstudio.accounts.throttling import PASSWORDS
from graderstudio.web.accounts.origins import COOKIE, client_address
from tests.support.accounts import PASSWORD, count_allowed_at_once, session_of, try_password

REFUSAL = "Too many tries. Wait 5 minutes"


def guess(times, client=None, **options):
    """Try a wrong password several times, and return whether each try was throttled."""
    client = client or Client()
    return [REFUSAL in try_password("a guess", client=client, **options).text for _ in range(times)]


def test_after_five_wrong_passwords_even_the_right_one_waits(ada):
    assert guess(7, email="ADA@example.com") == [False] * 5 + [True] * 2
    assert REFUSAL in try_password().text
    assert Attempt.objects.count() == 5, "refused tries must not lengthen the wait"
    Attempt.objects.update(expires_at=timezone.now())
    assert try_password().status_code == 302
    assert not Attempt.objects.exists()


def test_an_address_with_no_account_is_treated_alike(db):
    assert guess(6, email="nobody@example.com") == [False] * 5 + [True]


def test_an_empty_password_does_not_clear_the_count(ada):
    guess(5)
    try_password("")
    assert guess(1) == [True]


def test_one_stranger_cannot_lock_a_person_out(ada):
    guess(40, REMOTE_ADDR="192.0.2.1")
    assert try_password(REMOTE_ADDR="192.0.2.2").status_code == 302


def test_many_strangers_are_stopped_and_a_known_browser_is_not(ada):
    known = Client()
    forged = Client()
    try_password(client=known)
    known.post("/sign-out/")
    forged.cookies[COOKIE] = known.cookies[COOKIE].value.split(":")[0]
    for number in range(6):
        guess(5, REMOTE_ADDR=f"192.0.2.{number}")
    assert REFUSAL in try_password(client=forged).text
    assert try_password(client=known).status_code == 302


def test_one_client_cannot_try_every_account_even_with_one_of_its_own(ada, client):
    try_password(client=client)
    client.post("/sign-out/")
    refused = [guess(1, email=f"{number}@example.com", client=client)[0] for number in range(31)]
    assert refused == [False] * 30 + [True]


def test_the_current_password_cannot_be_guessed_from_an_open_session(ada):
    change = partial(session_of(ada).post, "/settings/account/password/")
    for _ in range(5):
        change({"current": "a guess"})
    assert REFUSAL in change({"current": PASSWORD}).text


@pytest.mark.django_db(transaction=True)
def test_tries_that_arrive_together_cannot_pass_the_limit():
    admit = partial(PASSWORDS.admit, email="ada@example.com", origin="192.0.2.1")
    assert count_allowed_at_once(*[admit] * 12) == Attempt.objects.count() <= 5


@pytest.mark.parametrize(
    ("behind_proxy", "forwarded", "address"),
    [
        (False, "192.0.2.9", "127.0.0.1"),
        (True, "198.51.100.1, 192.0.2.9", "192.0.2.9"),
        (True, "192.0.2.9:50123", "192.0.2.9"),
        (True, "::ffff:192.0.2.9", "192.0.2.9"),
        (True, "2001:db8::1:2", "2001:db8::/64"),
        (True, "[2001:db8::3]:50123", "2001:db8::/64"),
        (True, "unknown", "127.0.0.1"),
        (True, "", "127.0.0.1"),
    ],
)
def test_whose_address_counts(rf, settings, behind_proxy, forwarded, address):
    settings.BEHIND_PROXY = behind_proxy
    assert client_address(rf.get("/", headers={"X-Forwarded-For": forwarded})) == address
