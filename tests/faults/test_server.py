"""The whole of `graderstudio serve`: killed, and used by many people at once."""

from concurrent.futures import ThreadPoolExecutor
from functools import partial

import httpx
from django.conf import settings
from django.test import Client
from django.urls import reverse

from graderstudio.accounts.models import User
from tests.faults.rig import AT_ONCE, assert_ends_whole, judged_run

PEOPLE = 10
LABELS_EACH = 12
REPLIES_PER_LABEL = 4


def test_a_killed_server_finishes_its_run_when_started_again(rig, judge):
    server = rig.server()
    run = rig.send(judged_run())
    judge.hold_after(27)
    rig.kill(server)
    rig.server()
    assert_ends_whole(run, judge, paid_twice=AT_ONCE)


def session_of(email):
    client = Client()
    client.force_login(User.objects.create(email=email, name=email, role="reviewer"))
    return client.cookies[settings.SESSION_COOKIE_NAME].value


def label_rows(url, judge, session):
    """Each label lets the run go a little further, so that the two write at the same time."""
    token = "x" * 32
    cookies = {settings.SESSION_COOKIE_NAME: session, settings.CSRF_COOKIE_NAME: token}
    with httpx.Client(cookies=cookies, headers={"X-CSRFToken": token}, timeout=60) as browser:
        for row in range(1, LABELS_EACH + 1):
            judge.allow(REPLIES_PER_LABEL)
            assert browser.post(url, data={"row": row, "value": row % 2}).status_code == 302


def test_ten_people_labelling_during_a_run_lose_no_label(rig, judge):
    server = rig.server()
    run = rig.send(judged_run(PEOPLE * LABELS_EACH * REPLIES_PER_LABEL + 20))
    question = run.dataset.questions.create(name="Correct?", kind="pass_fail")
    emails = [f"person{number}@example.com" for number in range(PEOPLE)]
    sessions = [session_of(email) for email in emails]
    judge.hold_after(0)

    url = rig.url + reverse("label", args=[question.pk])
    with ThreadPoolExecutor(PEOPLE) as people:
        list(people.map(partial(label_rows, url, judge), sessions))
    assert sorted(question.labels.values_list("rater", "position", "value")) == [
        (email, position, (position + 1) % 2) for email in emails for position in range(LABELS_EACH)
    ]
    assert_ends_whole(run, judge)
    assert "locked" not in server.log.read_text()
